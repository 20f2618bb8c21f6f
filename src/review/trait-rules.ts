import { type Data, dataAt, isDataObject } from "../base/data.js";
import { listNames } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import type { Problem } from "../diagnostics/problem.js";
import { type Definition, textAt } from "../oam/definition.js";
import type { Delivery, Plan, Use } from "../plan/delivery.js";
import { below } from "../plan/planner.js";
import type { RenderedObject } from "../render/objects.js";
import type { Scope } from "./scope.js";

function listAt(definition: Definition, field: string): string[] {
  const list = definition.spec[field];
  return Array.isArray(list) ? list.filter((item) => typeof item === "string") : [];
}

/** Whether a rule such as `deployments.apps` or `*.apps` covers the resource `plural.group`. */
function covers(rule: string, resource: string): boolean {
  return rule === resource || (rule.startsWith("*.") && resource.slice(resource.indexOf(".")) === rule.slice(1));
}

const SET_TERM = /^(\S+)\s+(in|notin)\s*\((.*)\)$/;

function matchesLabels(selector: string, labels: Data | undefined): boolean {
  const label = (key: string): Data | undefined => dataAt(labels, [key.trim()]);
  return (selector.match(/(?:[^,(]|\([^)]*\))+/g) ?? []).every((text) => {
    const term = text.trim();
    const set = SET_TERM.exec(term);
    if (set) return set[3].split(",").some((value) => value.trim() === label(set[1])) === (set[2] === "in");
    const [key, operator, value] = term.split(/(!=|==?)/);
    if (operator) return (label(key) === value.trim()) === (operator !== "!=");
    return term.startsWith("!") ? label(term.slice(1)) === undefined : label(term) !== undefined;
  });
}

function conflicts(rule: string, other: Definition): boolean {
  if (rule.startsWith("labelSelector:")) {
    return matchesLabels(rule.slice("labelSelector:".length), dataAt(other.resource, ["metadata", "labels"]));
  }
  const resource = textAt(other.spec, "definitionRef", "name");
  return rule === "*" || rule === other.name || (resource !== undefined && covers(rule, resource));
}

function conflictProblems({ component, traits }: Delivery, scope: Scope): Problem[] {
  const uses = new Map<Definition, Use>();
  for (const trait of traits) {
    const definition = scope.resolve(trait);
    if (definition && !uses.has(definition)) uses.set(definition, trait);
  }
  const definitions = [...uses.keys()];
  const declares = (a: Definition, b: Definition): boolean =>
    listAt(a, "conflictsWith").some((rule) => conflicts(rule, b));
  const problems: Problem[] = [];
  for (const [index, later] of definitions.entries()) {
    const earlier = definitions.slice(0, index).find((each) => declares(each, later) || declares(later, each));
    if (!earlier) continue;
    const [declaring, other] = declares(later, earlier) ? [later, earlier] : [earlier, later];
    const { place, type } = uses.get(later) as Use;
    const message = `component ${quote(component.name)}: trait \`${declaring.name}\` declares a conflict with \`${other.name}\``;
    problems.push({ rule: "trait-conflict", place: below(place, "type"), message, help: "remove one of them", type });
  }
  return problems;
}

/** The lowercase names under which a rule may mean objects of this kind. The plural is Kubernetes' own guess. */
function resourceNames(object: Data | undefined): string[] | undefined {
  const [apiVersion, kind] = [textAt(object, "apiVersion"), textAt(object, "kind")?.toLowerCase()];
  if (!apiVersion || !kind) return undefined;
  const group = apiVersion.includes("/") ? `.${apiVersion.split("/")[0]}` : "";
  const plural = kind.replace(/([^aeiou])y$/, "$1ie").replace(/(s|x|ch|sh)$/, "$1e");
  return [`${plural}s${group}`, `${kind}${group}`, `${plural}s`, kind, ...(group ? [] : [`${plural}s.core`])];
}

function fits(rules: readonly string[], names: readonly string[]): boolean {
  return rules.some((rule) => rule === "*" || names.some((name) => covers(rule.toLowerCase(), name)));
}

const declaredNames = new WeakMap<Definition, readonly string[]>();

/** What a component definition says of its workload, which spares rendering in most cases. */
function namesOf(definition: Definition): readonly string[] {
  let names = declaredNames.get(definition);
  if (!names) {
    const workload = dataAt(definition.spec, ["workload"]);
    const stated = isDataObject(workload) ? (resourceNames(workload.definition) ?? []) : [];
    names = [definition.name, textAt(workload, "type") ?? "", ...stated];
    declaredNames.set(definition, names);
  }
  return names;
}

function workloadsOf(objects: readonly RenderedObject[]): Map<string, Data> {
  const workloads = new Map<string, Data>();
  for (const { step, component, object } of objects) {
    const role = dataAt(object, ["metadata", "labels", "app.oam.dev/resourceType"]);
    if (role === "WORKLOAD") workloads.set(`${step ?? ""}/${component}`, object);
  }
  return workloads;
}

/** Judges `conflictsWith` and `appliesToWorkloads`, which KubeVela declares and does not enforce. */
export function traitProblems(plan: Plan, scope: Scope, objects: () => readonly RenderedObject[]): Problem[] {
  const problems: Problem[] = [];
  const seen = new Set<readonly Use[]>();
  let workloads: Map<string, Data> | undefined;
  for (const delivery of plan.deliveries) {
    const { step, component, traits } = delivery;
    if (traits.length === 0 || seen.has(traits)) continue;
    seen.add(traits);
    if (traits.length > 1 && traits.some((trait) => scope.resolve(trait)?.spec.conflictsWith)) {
      problems.push(...conflictProblems(delivery, scope));
    }
    const host = scope.resolve(component);
    for (const trait of traits) {
      const definition = scope.resolve(trait);
      const rules = definition ? listAt(definition, "appliesToWorkloads") : [];
      if (!host || rules.length === 0 || fits(rules, namesOf(host))) continue;
      workloads ??= workloadsOf(objects());
      const workload = workloads.get(`${step ?? ""}/${component.name}`);
      const names = resourceNames(workload);
      if (!names || fits(rules, names)) continue;
      problems.push({
        rule: "trait-not-applicable",
        place: below(trait.place, "type"),
        message: `component ${quote(component.name)} renders a ${textAt(workload, "kind")}, which trait \`${trait.type}\` is not meant for`,
        help: `it applies to ${listNames(rules)}`,
        type: trait.type,
      });
    }
  }
  return problems;
}
