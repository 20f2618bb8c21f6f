import { quote } from "../base/shape.js";
import type * as ast from "../cue/syntax/ast.js";
import { SourceError } from "../cue/syntax/source-error.js";
import { fieldsNamed } from "../cue/syntax/walk.js";
import type { Problem } from "../diagnostics/problem.js";
import type { Policy } from "../oam/application.js";
import type { Definition } from "../oam/definition.js";
import { oncePerDefinition, syntaxOf } from "../oam/syntax.js";
import { Template, templateOf } from "../oam/template.js";
import type { Gap } from "../plan/gaps.js";
import { isAboutAbsence } from "./excuses.js";
import type { Scope } from "./scope.js";

const SKIP_GLOBAL = "policy.oam.dev/skip-global";
const PARTS = ["components", "workflow", "policies", "labels", "annotations", "ctx"];

/** The field of `context` under which templates read what a policy may set besides the `spec`. */
const READ_AS: ReadonlyMap<string, string> = new Map([
  ["labels", "appLabels"],
  ["annotations", "appAnnotations"],
  ["ctx", "custom"],
]);

/** The declarations of a struct, with those in the bodies of its `if` and `for` clauses. */
function flattened(declarations: readonly ast.Declaration[]): ast.Declaration[] {
  return declarations.flatMap((each) => (each.type === "comprehension" ? flattened(each.body.declarations) : each));
}

/** The fields that a value may have: all of them, unless it is written out. */
function fieldsOf(value: ast.Expression): string[] {
  if (value.type !== "struct") return PARTS;
  return flattened(value.declarations).flatMap((each) => {
    if (each.type === "embedding") return fieldsOf(each.expression);
    if (each.type !== "field" || each.label.type === "pattern") return [];
    return each.label.type === "name" ? each.label.name : PARTS;
  });
}

/** The parts of an Application that a scoped policy's `output` may hold. */
const partsRewrittenBy = oncePerDefinition((definition): ReadonlySet<string> => {
  const file = syntaxOf(definition);
  const outputs = file instanceof SourceError ? [] : fieldsNamed(flattened(file.declarations), "output");
  return new Set(outputs.flatMap(({ value }) => fieldsOf(value)));
});

function rewritesSpec(parts: ReadonlySet<string>): boolean {
  return ["components", "workflow", "policies"].some((part) => parts.has(part));
}

export function readsContext(definition: Definition, field: string, scope: Scope): boolean {
  const template = templateOf(definition, scope);
  return template instanceof Template && template.readsContext(field);
}

/** Those that the Application lists, and the global ones, which apply unasked. */
function scopedPolicies(scope: Scope): Definition[] {
  const { application, catalog } = scope;
  const resolve = (type: string): Definition | [] => scope.resolve({ kind: "policy", type }) ?? [];
  const listed = (application.spec.policies ?? []).flatMap(({ type }) => resolve(type));
  const known = application.annotations[SKIP_GLOBAL] === "true" ? [] : catalog.names("PolicyDefinition");
  const global = known.flatMap(({ name }) => resolve(name)).filter(({ spec }) => spec.global === true);
  const policies = [...new Set([...listed, ...global])].filter(({ spec }) => spec.scope === "Application");
  return policies.length > 0 && scope.target.has("scopedPolicies") ? policies : [];
}

/** A gap for each scoped policy that may rewrite the components, or the policies and steps that deploy them. */
export function rewritingGaps(scope: Scope): Gap[] {
  const { spec, labels, annotations } = scope.application;
  const policies = spec.policies ?? [];
  return scopedPolicies(scope).flatMap((definition) => {
    if (!rewritesSpec(partsRewrittenBy(definition))) return [];
    const isListing = ({ type }: Policy): boolean => scope.resolve({ kind: "policy", type }) === definition;
    const index = policies.findIndex(isListing);
    const metadata = Object.entries({ appLabels: labels, appAnnotations: annotations });
    return {
      place: { path: index < 0 ? ["spec"] : ["spec", "policies", index] },
      reason: `the policy ${quote(definition.name)} rewrites the Application at run time`,
      step: undefined,
      components: new Set(spec.components.map(({ name }) => name)),
      hides: "changes",
      causes: [
        definition.template ?? "",
        policies.filter(isListing).map(({ properties = {} }) => properties),
        metadata.filter(([field]) => readsContext(definition, field, scope)),
      ],
    };
  });
}

function mayBeCured(problem: Problem, parts: ReadonlySet<string>, scope: Scope): boolean {
  const part = problem.place.object ? undefined : problem.place.path[1];
  if (problem.rule === "unknown-reference") return rewritesSpec(parts);
  if (parts.has(String(part))) return true;
  const isOfComponent = part === "components" || (part !== "workflow" && problem.place.path.includes("components"));
  // New policies may be overrides, and new steps may have inputs.
  if (isOfComponent && rewritesSpec(parts)) return true;
  const { type } = problem;
  if (type === undefined) return false;
  const kinds = ["component", "trait", "policy", "workflow-step"] as const;
  const fields = [...parts].flatMap((each) => READ_AS.get(each) ?? []);
  const definitions = kinds.flatMap((kind) => scope.resolve({ kind, type }) ?? []);
  return definitions.some((definition) => fields.some((field) => readsContext(definition, field, scope)));
}

function isExcusable(problem: Problem): boolean {
  return isAboutAbsence(problem) || problem.rule === "unknown-reference";
}

/** Application-scoped policies rewrite an Application at run time, so what they could supply becomes a note. */
export function excuseRewritten(problems: readonly Problem[], scope: Scope): readonly Problem[] {
  if (!problems.some(isExcusable)) return problems;
  const policies = scopedPolicies(scope);
  return problems.map((problem) => {
    // A policy's own parameters are read before it runs.
    const isCurable = isExcusable(problem) && !policies.some(({ name }) => name === problem.type?.split("@")[0]);
    const policy = isCurable && policies.find((each) => mayBeCured(problem, partsRewrittenBy(each), scope));
    if (!policy) return problem;
    const message = `${problem.message}, unless the policy ${quote(policy.name)} supplies that when it rewrites the Application`;
    return { ...problem, rule: "not-checked", message };
  });
}
