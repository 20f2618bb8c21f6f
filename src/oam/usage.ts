// What an Application refers to: types of definitions, and Workflow and Policy objects.
// It reads what is written, whatever its shape, since a broken Application needs its definitions too.
import { type Data, type DataObject, dataAt, isDataObject } from "../base/data.js";
import type { ObjectRef, Place } from "../diagnostics/problem.js";
import type { Catalog } from "./catalog.js";
import { revisionOf } from "./catalog-entry.js";
import { type Definition, type DefinitionKind, definitionKindOf, textAt, withoutVersion } from "./definition.js";

export interface TypeReference {
  readonly kind: Exclude<DefinitionKind, "workload">;
  /** As written, with any `@version`. */
  readonly type: string;
  /** The item that holds the `type`. For a step that KubeVela generates, the item that causes it. */
  readonly place: Place;
  /**
   * KubeVela needs the definition, but the user has not asked for one more use of it: the step is generated, or an
   * override selects components by this type or switches this trait off.
   */
  readonly isIncidental: boolean;
}

export interface ObjectReference {
  readonly kind: "Workflow" | "Policy";
  readonly name: string;
  readonly place: Place;
}

export const isExternalKind = (kind: string): kind is ObjectReference["kind"] =>
  kind === "Workflow" || kind === "Policy";

const below = ({ object, path }: Place, ...keys: (string | number)[]): Place =>
  object ? { object, path: [...path, ...keys] } : { path: [...path, ...keys] };

type Item = readonly [item: DataObject, place: Place];

function itemsAt([parent, place]: Item, ...keys: string[]): Item[] {
  const list = dataAt(parent, keys);
  const items: Item[] = [];
  if (!Array.isArray(list)) return items;
  for (const [index, item] of list.entries()) if (isDataObject(item)) items.push([item, below(place, ...keys, index)]);
  return items;
}

export class References {
  readonly types: TypeReference[] = [];
  readonly objects: ObjectReference[] = [];

  constructor(
    spec: Data | undefined,
    private readonly namespace: string,
    private readonly catalog: Catalog,
  ) {
    const root: Item = [isDataObject(spec) ? spec : {}, { path: ["spec"] }];
    const [components, policies] = [itemsAt(root, "components"), itemsAt(root, "policies")];
    for (const component of components) this.addComponent(component, false);
    for (const policy of policies) this.addPolicy(policy);

    const ref = textAt(spec, "workflow", "ref");
    const workflow = ref && this.addObject("Workflow", ref, below(root[1], "workflow", "ref"));
    const steps = workflow ? itemsAt(workflow, "steps") : itemsAt(root, "workflow", "steps");
    const loaded = new Set(policies.map(([{ name }]) => name));
    for (const step of steps) {
      for (const each of [step, ...itemsAt(step, "subSteps")]) this.addStep(each);
      if (step[0].type === "deploy") this.addListedPolicies(step, loaded);
    }
    if (steps.length === 0 && (workflow || !ref)) this.addGeneratedStep(components, policies);
  }

  private addType(kind: TypeReference["kind"], [{ type }, place]: Item, isIncidental: boolean): void {
    if (typeof type === "string" && type !== "") this.types.push({ kind, type, place, isIncidental });
  }

  private addObject(kind: ObjectReference["kind"], name: string, place: Place): Item | undefined {
    this.objects.push({ kind, name, place });
    const resource = this.catalog.external(kind, name, this.namespace);
    return resource && [resource, { path: [], object: { kind, name, namespace: this.namespace } }];
  }

  private addComponent(component: Item, isPatch: boolean): void {
    this.addType("component", component, isPatch && !component[0].name);
    for (const trait of itemsAt(component, "traits"))
      this.addType("trait", trait, isPatch && trait[0].disable === true);
  }

  private addPolicy(policy: Item): void {
    this.addType("policy", policy, false);
    const { type } = policy[0];
    const environments = type === "env-binding" ? itemsAt(policy, "properties", "envs") : [];
    const patches =
      type === "override"
        ? itemsAt(policy, "properties", "components")
        : environments.flatMap((environment) => itemsAt(environment, "patch", "components"));
    for (const patch of patches) this.addComponent(patch, true);
  }

  private addStep(step: Item): void {
    this.addType("workflow-step", step, false);
    for (const policy of itemsAt(step, "properties", "inlinePolicies")) this.addPolicy(policy);
  }

  /** KubeVela loads the Policy objects that top-level `deploy` steps list, unless the Application has their names. */
  private addListedPolicies([step, place]: Item, loaded: Set<Data>): void {
    const names = dataAt(step, ["properties", "policies"]);
    for (const [index, name] of (Array.isArray(names) ? names : []).entries()) {
      if (typeof name !== "string" || loaded.has(name)) continue;
      loaded.add(name);
      const policy = this.addObject("Policy", name, below(place, "properties", "policies", index));
      if (policy) this.addPolicy(policy);
    }
  }

  private addGeneratedStep(components: readonly Item[], policies: readonly Item[]): void {
    const deploy =
      policies.find(([{ type }]) => type === "topology" || type === "override") ??
      components.find(([{ type }]) => type === "ref-objects");
    const cause = deploy ?? policies.find(([{ type }]) => type === "env-binding");
    if (cause) this.addType("workflow-step", [{ type: deploy ? "deploy" : "deploy2env" }, cause[1]], true);
  }
}

export interface Usage {
  readonly kind: TypeReference["kind"] | ObjectReference["kind"];
  readonly place: Place;
  /** What follows the `@` of a pinned type, such as `v1.2`. */
  readonly version?: string;
}

/** Where an Application uses a definition, a Workflow or a Policy. A namesake in a nearer namespace hides a definition. */
export function usagesOf(target: Required<ObjectRef>, application: DataObject, catalog: Catalog): Usage[] {
  const namespace = textAt(application, "metadata", "namespace") ?? "default";
  const searched = isExternalKind(target.kind) ? [namespace] : catalog.searchOrder(namespace);
  if (!searched.includes(target.namespace)) return [];
  const { types, objects } = new References(application.spec, namespace, catalog);
  if (isExternalKind(target.kind))
    return objects.filter(({ kind, name }) => kind === target.kind && name === target.name);

  const targetKind = definitionKindOf(target.kind);
  const nearer = searched.slice(0, searched.indexOf(target.namespace));
  const autoUpdate = textAt(application, "metadata", "annotations", "app.oam.dev/autoUpdate") === "true";
  const isNotHidden = (found: Definition): boolean =>
    !nearer.includes((revisionOf.get(found) ?? found).namespace ?? catalog.systemNamespace);
  const meansTarget = ({ kind, type }: TypeReference): boolean => {
    const found = catalog.resolve(kind, type, namespace, autoUpdate);
    // A component's type falls back on a WorkloadDefinition, which so hides nothing.
    if (found?.kind === "workload") return targetKind === kind || (targetKind === "workload" && isNotHidden(found));
    return kind === targetKind && (!found || isNotHidden(found));
  };
  return types
    .filter((reference) => withoutVersion(reference.type) === target.name && meansTarget(reference))
    .map(({ kind, type, place }) => ({ kind, place, version: type.split("@")[1] }));
}
