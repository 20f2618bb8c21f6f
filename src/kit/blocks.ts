// Runs a definition's callbacks, and turns their results into its template and its status blocks.
import { CONTEXTS } from "./context.js";
import { checkKeys, KitError, strictRecord } from "./error.js";
import { asHiddenFields, inFrame } from "./frames.js";
import { printFile } from "./printer.js";
import { given, referentOf, termOf } from "./reference.js";
import { parametersOf } from "./schema.js";
import { shapeOf, typeOf } from "./schema-syntax.js";
import { ANY_SHAPE } from "./shape.js";
import type { Spec } from "./spec.js";
import { spreadMembers, withLaterKeysWinning } from "./spreads.js";
import { Binding, type Expression, index, type Member, variable } from "./syntax.js";
import { asFields } from "./terms.js";

export type Kind = Exclude<keyof typeof CONTEXTS, "status">;
export type Callback = (scope: never) => unknown;

/** What KubeVela reads from a template. A step's fields are its own. */
const RESULTS: Partial<Record<Kind, readonly string[]>> = {
  component: ["output", "outputs"],
  trait: ["patch", "patchOutputs", "outputs", "errs"],
  policy: ["output", "outputs"],
};

/** Each callback has its own, so that a reference which outlives the callback is noticed. */
function inputs(): { parameter: Binding; context: Binding } {
  return { parameter: new Binding("parameter", { title: "`params`", isFixed: true }), context: new Binding("context") };
}

function labelsOf(members: readonly Member[]): string[] {
  return members.flatMap((member) => {
    if (member.type === "comprehension") return labelsOf(member.body);
    return member.type === "field" && typeof member.label === "string" ? [member.label] : [];
  });
}

function membersOf(result: unknown, name: string): Member[] {
  if (typeof result !== "object" || result === null || Array.isArray(result)) {
    throw new KitError(
      `\`${name}\` must return an object; an arrow function needs parentheses around it, as in () => ({...})`,
    );
  }
  return withLaterKeysWinning([spreadMembers(termOf(result, name))]);
}

/** KubeVela makes calls in the order of `@step`. Without it, CUE may put a conditional field after all the others. */
function numbered(members: readonly Member[], counter: { next: number } = { next: 1 }): Member[] {
  return members.map((member) => {
    if (member.type === "comprehension") return { ...member, body: numbered(member.body, counter) };
    return member.type === "field" ? { ...member, attribute: `@step(${counter.next++})` } : member;
  });
}

/** @returns The members of `template`, and the binding that KubeVela declares for them. */
export function templateOf(kind: Kind, parameters: Spec, callback: Callback = () => ({})): [Member[], Binding] {
  const { parameter, context } = inputs();
  const scope = strictRecord("what `template` is given", {
    params: given({ term: variable(parameter), shape: shapeOf(parameters), title: "params" }),
    context: given({ term: variable(context), shape: shapeOf(parametersOf(CONTEXTS[kind])), title: "context" }),
  });
  const [members, frame] = inFrame(() => membersOf(callback(scope as never), "template"));
  const labels = labelsOf(members);
  const allowed = RESULTS[kind] ?? labels.filter((label) => label !== "parameter" && label !== "context");
  checkKeys(`the template of a ${kind}`, Object.fromEntries(labels.map((label) => [label, true])), allowed);
  const declaration: Member = {
    type: "field",
    label: "parameter",
    value: typeOf(parameters, "params"),
    binding: parameter,
  };
  const isOrdered = kind === "workflow-step" && members.some(({ type }) => type === "comprehension");
  return [[declaration, ...asHiddenFields(frame), ...(isOrdered ? numbered(members) : members)], context];
}

/** `vela def` refuses some forms of expression here, but takes a reference to any. */
function resultField(label: string, result: unknown): Member[] {
  const { term } = referentOf(result, label);
  if (term.type !== "index" && term.type !== "raw" && term.type !== "unary") return asFields(label, term);
  const binding = new Binding("_result");
  return [...asHiddenFields([{ binding, value: term }]), ...asFields(label, variable(binding))];
}

export const STATUS_BLOCKS = {
  details: { block: "details", read: (result: unknown) => membersOf(result, "details") },
  health: { block: "healthPolicy", read: (result: unknown) => resultField("isHealth", result) },
  message: { block: "customStatus", read: (result: unknown) => resultField("message", result) },
};

/** A status block as a CUE string, since it is compiled alone and has its own imports. */
export function statusBlockOf(
  name: keyof typeof STATUS_BLOCKS,
  kind: Kind,
  parameters: Spec,
  callback: Callback,
): Expression {
  const { parameter, context } = inputs();
  const live = (title: string): unknown => given({ term: index(variable(context), title), shape: ANY_SHAPE, title });
  const scope = strictRecord(`what \`${name}\` of a ${kind} is given`, {
    ...(kind === "component" && { output: live("output") }),
    outputs: live("outputs"),
    params: given({ term: variable(parameter), shape: shapeOf(parameters), title: "params", isAsWritten: true }),
    context: given({ term: variable(context), shape: shapeOf(parametersOf(CONTEXTS.status)), title: "context" }),
  });
  const [members, frame] = inFrame(() => STATUS_BLOCKS[name].read(callback(scope as never)));
  const source = printFile([...asHiddenFields(frame), ...members], [parameter, context]).trimEnd();
  let fence = "#";
  while (source.includes(`\\${fence}`) || source.includes(`"""${fence}`)) fence += "#";
  return { type: "token", text: `${fence}"""\n${source.replace(/^(?=.)/gm, "\t")}\n\t"""${fence}` };
}
