// The values that name something: a type, or a component, policy, step, output or Workflow.
import { RESOURCE_KINDS } from "../oam/definition.js";
import { BUILT_IN_STEPS } from "../plan/definitions.js";
import { POLICY_SHAPES } from "../plan/policy-shapes.js";
import { addressesOf, type Draft, type Meaning, STEP_ROUTES, type UseKind } from "./meaning.js";
import { childOf, type Node, select, type Token, textOf } from "./outline.js";

type NameKind = "component" | "policy" | "step" | "output" | "Workflow";

export type Reference = { readonly types: UseKind } | { readonly names: NameKind };

const SELECTOR = "policy.properties.rules[].selector";

const NAMED_AT: Readonly<Record<NameKind, readonly string[]>> = {
  component: [
    "component.dependsOn[]",
    "workflow-step(apply-component).properties.component",
    "workflow-step(builtin-apply-component).properties.component",
    "policy(override).properties.selector[]",
    "policy(replication).properties.selector[]",
    "policy(env-binding).properties.envs[].selector.components[]",
    `${SELECTOR}.componentNames[]`,
  ],
  policy: ["workflow-step(deploy).properties.policies[]", "workflow-step(deploy2env).properties.policy"],
  step: ["workflow-step.dependsOn[]"],
  output: ["component.inputs[].from", "workflow-step.inputs[].from"],
  Workflow: [".spec.workflow.ref", ".spec.workflowRef"],
};

export function referenceOf(meaning: Meaning): Reference | undefined {
  const { use, route } = meaning;
  if (use && route === ".type") return { types: use.kind };
  if (use?.isPatch && route === ".name") return { names: "component" };
  const addresses = addressesOf(meaning);
  if (addresses.includes(`${SELECTOR}.componentTypes[]`)) return { types: "component" };
  if (addresses.includes(`${SELECTOR}.traitTypes[]`)) return { types: "trait" };
  const names = (Object.keys(NAMED_AT) as NameKind[]).find((kind) =>
    NAMED_AT[kind].some((at) => addresses.includes(at)),
  );
  return names && { names };
}

export function typesInReach({ catalog, namespace }: Draft, kind: UseKind): string[] {
  const searched = catalog.searchOrder(namespace);
  const defined = catalog.names(RESOURCE_KINDS[kind]).filter((each) => searched.includes(each.namespace));
  const builtIn = kind === "workflow-step" ? BUILT_IN_STEPS : kind === "policy" ? POLICY_SHAPES.keys() : [];
  return [...new Set([...defined.map(({ name }) => name), ...builtIn])].sort();
}

/** Something that has a name: an item of this document, or else an object of its own. */
export interface Named {
  readonly name: string;
  /** Such as "component of type webservice". */
  readonly what: string;
  readonly declaration?: { readonly item: Node; readonly token: Token };
  readonly object?: "Policy" | "Workflow";
}

function itemsOf(root: Node, kind: NameKind): Node[] {
  if (kind === "component") return select(root, ".spec.components[]");
  if (kind === "policy") return select(root, ".spec.policies[]");
  if (kind === "Workflow") return [];
  const steps = STEP_ROUTES.flatMap((route) => select(root, route)).flatMap((step) => [
    step,
    ...select(step, "subSteps[]"),
  ]);
  return kind === "step"
    ? steps
    : [...itemsOf(root, "component"), ...steps].flatMap((each) => select(each, "outputs[]"));
}

export function namedInReach({ outline, catalog, namespace }: Draft, kind: NameKind): Named[] {
  const written = itemsOf(outline.root, kind).flatMap((item): Named[] => {
    const token = childOf(item, "name")?.value;
    const maker = kind === "output" ? item.parent?.parent : undefined;
    const detail = maker ? textOf(maker, "name") : textOf(item, "type");
    const what = detail === undefined ? kind : `${kind} of ${maker ? "" : "type "}${detail}`;
    return token?.text ? [{ name: token.text, what, declaration: { item, token } }] : [];
  });
  const object = kind === "policy" ? "Policy" : kind === "Workflow" ? kind : undefined;
  const external = object ? catalog.names(object).filter(({ name }) => catalog.external(object, name, namespace)) : [];
  return [...written, ...external.map(({ name }): Named => ({ name, what: `${object} object`, object }))];
}
