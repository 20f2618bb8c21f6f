// Reads from the syntax tree of a step's template what the step does to components.
import type { Expression, SourceFile } from "../cue/syntax/ast.js";
import { SourceError } from "../cue/syntax/source-error.js";
import { fieldName, fieldsNamed, type Node, walk } from "../cue/syntax/walk.js";
import type { Definition } from "../oam/definition.js";
import { bindingsOf, oncePerDefinition, syntaxOf } from "../oam/syntax.js";
import { type Argument, CallReader, type Term } from "./call-arguments.js";
import type { Gap } from "./gaps.js";

export type Role =
  "deploy" | "environment" | "environment-terraform" | "environment-reference" | "all" | "may-apply" | "none";

/** The arguments of provider calls that decide what is deployed. */
const ARGUMENTS = ["policies", "inlinePolicies", "ignoreTerraformComponent", "env", "policy", "exceptions"] as const;

export type ArgumentName = (typeof ARGUMENTS)[number];

export interface StepTraits {
  readonly role: Role;
  /** What the template passes to the call that gives it its role. */
  readonly arguments: Readonly<Partial<Record<ArgumentName, Argument>>>;
  /** What is hidden by a step of the role `may-apply`, or by the inline policies of a `deploy` call. */
  readonly hides: Gap["hides"];
  /** For the role `may-apply`, the names of the components that it applies, if it picks each by name. */
  readonly targets?: readonly Argument[];
  /** It may set workflow variables, which inputs can read like outputs. */
  readonly setsVariables: boolean;
}

/** By the definition in a `vela/` package, or by the `#do` of a call that is written out. */
const ROLE_OF_CALL: ReadonlyMap<string, Role> = new Map([
  ["#Deploy", "deploy"],
  ["deploy", "deploy"],
  ["#ApplyEnvBindApp", "environment"],
  ["#DeployCloudResource", "environment-terraform"],
  ["#ShareCloudResource", "environment-reference"],
  ["#ApplyApplication", "all"],
  ["#ApplyApplicationInParallel", "all"],
  ["#ApplyRemaining", "all"],
  ["#ApplyComponent", "may-apply"],
  ["component-apply", "may-apply"],
  ["#RenderComponent", "may-apply"],
  ["component-render", "may-apply"],
  ["#ApplyComponentRemaining", "may-apply"],
  ["#ApplyComponentsToEnv", "may-apply"],
]);

interface Call {
  readonly name: string;
  /** The value that holds the call and its arguments. */
  readonly holder: Term;
}

/** The name of the call that an expression is: `op.#Deploy`, or a struct with `#do`. */
function calledBy(node: Node, reader: CallReader): string | undefined {
  if (node.type === "selector") return reader.providerOf(node);
  const action = node.type === "struct" ? fieldsNamed(node.declarations, "#do")[0]?.value : undefined;
  return action?.type === "literal" ? String(action.value) : undefined;
}

function callsIn({ declarations }: SourceFile, reader: CallReader): Call[] {
  const calls: Call[] = [];
  // A call's arguments may be in any declaration of the field that holds it, or in the struct that embeds it.
  const holders = new Map<Node, Term>();
  walk([{ type: "struct", declarations, start: 0, end: 0 }], (node) => {
    const name = calledBy(node, reader);
    const holder = holders.get(node) ?? { expression: node as Expression, path: [] };
    if (name !== undefined) calls.push({ name, holder });
    if (node.type === "binary" && node.operator === "&") holders.set(node.left, holder).set(node.right, holder);
    if (node.type !== "struct") return;
    for (const each of node.declarations) {
      if (each.type === "embedding") holders.set(each.expression, holder);
      const label = each.type === "field" ? fieldName(each) : undefined;
      if (each.type === "field" && label !== undefined) holders.set(each.value, { expression: node, path: [label] });
    }
  });
  return calls;
}

/** Where an inline policy holds the properties of a component. Those that only add traits supply no parameter. */
const INLINE_PROPERTIES = ["inlinePolicies", 0, "properties", "components", 0, "properties"];

function traitsOfCalls(calls: readonly Call[], reader: CallReader): Omit<StepTraits, "setsVariables"> {
  const role = calls.length === 1 ? (ROLE_OF_CALL.get(calls[0].name) as Role) : "may-apply";
  if (role !== "may-apply") {
    const { holder } = calls[0];
    // A call that lacks its main argument here is completed where the template refers to it.
    const passed = ARGUMENTS.map((name) => [
      name,
      reader.argument(holder, name) ?? (name === "policies" || name === "env" ? "computed" : undefined),
    ]);
    return {
      role,
      arguments: Object.fromEntries(passed),
      hides: reader.mayWrite(holder, INLINE_PROPERTIES) ? "properties" : "changes",
    };
  }
  const components = calls.map(({ name, holder }) =>
    ROLE_OF_CALL.get(name) === "all" ? { isAsWritten: true, name: undefined } : reader.component(holder),
  );
  // A rendered component is applied by other calls, which may change it.
  const isAltering = calls.some(({ name, holder }) => /render/i.test(name) || reader.mayWrite(holder, ["patch"]));
  const targets = components.flatMap(({ name }) => name ?? []);
  return {
    role,
    arguments: {},
    hides: components.some(({ isAsWritten }) => !isAsWritten) ? "properties" : isAltering ? "changes" : "destination",
    targets: targets.length === calls.length ? targets : undefined,
  };
}

const UNREAD: StepTraits = { role: "may-apply", arguments: {}, hides: "changes", setsVariables: false };

const traitsOf = oncePerDefinition((definition): StepTraits => {
  const file = syntaxOf(definition);
  if (file instanceof SourceError) return UNREAD;
  const reader = new CallReader(bindingsOf(definition));
  const calls = callsIn(file, reader);
  const setsVariables = calls.some(({ name }) => name === "#DoVar" || name === "var");
  const applying = calls.filter(({ name }) => ROLE_OF_CALL.has(name));
  return { ...(applying.length > 0 ? traitsOfCalls(applying, reader) : { ...UNREAD, role: "none" }), setsVariables };
});

function passingOn(role: Role, names: readonly ArgumentName[]): StepTraits {
  return { ...UNREAD, role, arguments: Object.fromEntries(names.map((name) => [name, { parameter: [name] }])) };
}

/** KubeVela generates steps of these two types itself, so their meaning is fixed. */
const GENERATED: ReadonlyMap<string, StepTraits> = new Map([
  ["deploy", passingOn("deploy", ["policies", "ignoreTerraformComponent"])],
  ["deploy2env", passingOn("environment", ["env", "policy"])],
]);

export function stepTraits(type: string, definition: Definition | undefined): StepTraits {
  return GENERATED.get(type) ?? (definition ? traitsOf(definition) : UNREAD);
}
