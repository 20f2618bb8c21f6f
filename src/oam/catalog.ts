import { groupBy } from "../base/collections.js";
import type { DataObject } from "../base/data.js";
import type { ObjectRef } from "../diagnostics/problem.js";
import { CRD, isCrd, isNamedAfter } from "./catalog-crd.js";
import { CatalogEntry, compareVersions, type LoadedResource, revisionOf, SCHEMA_KEY } from "./catalog-entry.js";
import {
  DEFINITION_KINDS,
  type Definition,
  type DefinitionKind,
  type DefinitionOrigin,
  definitionKindOf,
  RESOURCE_KINDS,
  textAt,
} from "./definition.js";

const DEFAULT_SYSTEM_NAMESPACE = "vela-system";
const REVISION = "DefinitionRevision";
const NONE: readonly CatalogEntry[] = [];

/** Names an object that a catalog has a use for. Other projects have kinds called Workflow, Policy and Package too. */
function usefulRef(resource: DataObject): ObjectRef | undefined {
  const kind = textAt(resource, "kind");
  const name = textAt(resource, "metadata", "name");
  if (!kind || !name) return undefined;
  const group = textAt(resource, "apiVersion")?.split("/")[0];
  const isUseful =
    definitionKindOf(kind) || kind === REVISION
      ? group === "core.oam.dev" || group === undefined
      : ((kind === "Workflow" || kind === "Policy") && group === "core.oam.dev") ||
        isCrd(resource) ||
        (kind === "Package" && group === "cue.oam.dev") ||
        (kind === "ConfigMap" && textAt(resource, "data", SCHEMA_KEY) !== undefined);
  return isUseful ? { kind, name, namespace: textAt(resource, "metadata", "namespace") } : undefined;
}

/** The higher layer, then the higher version, then the later one. A lower layer is never loaded. */
function winner(entries: readonly CatalogEntry[]): CatalogEntry | undefined {
  if (entries.length < 2) return entries[0];
  const top = entries.reduce((highest, { layer }) => Math.max(highest, layer), Number.NEGATIVE_INFINITY);
  return entries
    .filter(({ layer }) => layer === top)
    .reduce((best, entry) => (compareVersions(entry.version, best.version) >= 0 ? entry : best));
}

/** The definitions and other objects that Applications refer to, found as KubeVela finds them. */
export class Catalog {
  readonly systemNamespace: string;
  /** By kind, then by `namespace/name`. Files may hold several versions of one object. */
  private readonly kinds = new Map<string, Map<string, CatalogEntry[]>>();
  /** Made when first needed, since a cluster may have a thousand CRDs to search. */
  private crdsByGroup: Map<string, CatalogEntry[]> | undefined;
  private parent: Catalog | undefined;

  constructor(options: { systemNamespace?: string } = {}) {
    this.systemNamespace = options.systemNamespace ?? DEFAULT_SYSTEM_NAMESPACE;
  }

  /** Takes any object, and says whether it is of use. A higher `layer` wins; within one, the higher `spec.version`. */
  add(resource: DataObject, source: { origin?: DefinitionOrigin; layer?: number; fault?: string } = {}): boolean {
    const ref = usefulRef(resource);
    if (ref) this.addLazy(ref, source.layer ?? 0, () => ({ resource, origin: source.origin, fault: source.fault }));
    return ref !== undefined;
  }

  /** Adds an object whose file is parsed only if it is used. `header.kind` is the Kubernetes kind. */
  addLazy(header: ObjectRef, layer: number, load: () => LoadedResource): void {
    const objects = this.kinds.get(header.kind) ?? new Map<string, CatalogEntry[]>();
    this.kinds.set(header.kind, objects);
    if (header.kind === CRD) this.crdsByGroup = undefined;
    const namespace = this.namespaceOf(header);
    const versions = objects.get(`${namespace}/${header.name}`) ?? [];
    objects.set(`${namespace}/${header.name}`, versions);
    versions.push(new CatalogEntry(namespace, header.name, layer, load));
  }

  /** Replaces the object of that kind, namespace and name, as a cluster would. */
  put(resource: DataObject): void {
    const [kind = "", name = ""] = [textAt(resource, "kind"), textAt(resource, "metadata", "name")];
    this.remove({ kind, name, namespace: textAt(resource, "metadata", "namespace") });
    this.add(resource);
  }

  /** Removes every version of an object, or only those of one `layer`. */
  remove(ref: ObjectRef, layer?: number): void {
    const [objects, key] = [this.kinds.get(ref.kind), `${this.namespaceOf(ref)}/${ref.name}`];
    const left = objects?.get(key)?.filter((entry) => layer !== undefined && entry.layer !== layer) ?? [];
    if (ref.kind === CRD) this.crdsByGroup = undefined;
    if (left.length > 0) objects?.set(key, left);
    else objects?.delete(key);
  }

  /** A cheap view in which these objects win, leaving this catalog as it is. */
  with(resources: readonly DataObject[]): Catalog {
    const view = new Catalog({ systemNamespace: this.systemNamespace });
    view.parent = this;
    for (const resource of resources) view.add(resource, { layer: Number.POSITIVE_INFINITY });
    return view;
  }

  /** The definition that `type` means to an Application in `namespace`. */
  resolve(kind: DefinitionKind, type: string, namespace: string, autoUpdate: boolean = false): Definition | undefined {
    const pin = type.indexOf("@v");
    for (const where of this.searchOrder(namespace)) {
      const found =
        pin > 0
          ? this.pinned(kind, type.slice(0, pin), type.slice(pin + 2), where, autoUpdate)
          : winner(this.entries(RESOURCE_KINDS[kind], where, type))?.definition(kind);
      if (found) return found;
    }
    return kind === "component" && pin < 0 ? this.resolve("workload", type, namespace) : undefined;
  }

  /** The objects that `resolve` looks for. */
  candidates(kind: DefinitionKind, type: string, namespace: string): ObjectRef[] {
    const pin = type.indexOf("@v");
    const wanted = [{ kind: RESOURCE_KINDS[kind], name: pin > 0 ? type.slice(0, pin) : type }];
    if (pin > 0) wanted.push({ kind: REVISION, name: type.replace("@v", "-v") });
    else if (kind === "component") wanted.push({ kind: RESOURCE_KINDS.workload, name: type });
    return wanted.flatMap((ref) => this.searchOrder(namespace).map((where) => ({ ...ref, namespace: where })));
  }

  /** The namespaces in which an Application's definitions are looked for, in order. */
  searchOrder(namespace: string): string[] {
    const order = namespace === this.systemNamespace ? [namespace] : [namespace, this.systemNamespace];
    if (!order.includes(DEFAULT_SYSTEM_NAMESPACE)) order.push(DEFAULT_SYSTEM_NAMESPACE);
    return order;
  }

  /** Every live definition, of every namespace. */
  definitions(): Definition[] {
    return DEFINITION_KINDS.flatMap((kind) => this.live(RESOURCE_KINDS[kind]).map((entry) => entry.definition(kind)));
  }

  /** The definitions that share a kind, namespace and name in the layer that wins, in the order of their adding. */
  namesakes(): Definition[][] {
    return DEFINITION_KINDS.flatMap((kind) =>
      [...(this.kinds.get(RESOURCE_KINDS[kind])?.values() ?? [])].flatMap((entries) => {
        const highest = entries.reduce((most, { layer }) => Math.max(most, layer), Number.NEGATIVE_INFINITY);
        const top = entries.filter(({ layer }) => layer === highest);
        return top.length > 1 ? [top.map((entry) => entry.definition(kind))] : [];
      }),
    );
  }

  /** Whether it has any object of a Kubernetes kind. */
  holds(resourceKind: string): boolean {
    return Boolean(this.kinds.get(resourceKind)?.size || this.parent?.holds(resourceKind));
  }

  /** The names of the objects of a Kubernetes kind, none of which is loaded for this. */
  names(resourceKind: string): { name: string; namespace: string }[] {
    return this.all(resourceKind).map(({ name, namespace }) => ({ name, namespace }));
  }

  /** What may follow `name@v` for an Application in `namespace`, lowest first. */
  versions(kind: DefinitionKind, name: string, namespace: string): string[] {
    const versions = this.searchOrder(namespace).flatMap((where) => this.versionsIn(kind, name, where));
    return [...new Set(versions)].sort(compareVersions);
  }

  /** A stored DefinitionRevision's definition, as opposed to one that a file would become. */
  revision(kind: DefinitionKind, revisionName: string, namespace: string): Definition | undefined {
    return winner(this.entries(REVISION, namespace, revisionName))?.revision(kind);
  }

  /** A Workflow or Policy object. One that names no namespace is applied with the Application, so it is in reach. */
  external(kind: "Workflow" | "Policy", name: string, namespace: string): DataObject | undefined {
    return winner([...this.entries(kind, "", name), ...this.entries(kind, namespace, name)])?.resource;
  }

  /** The CUE texts of a Package object: the same array until it changes. */
  packageFiles(importPath: string): readonly string[] | undefined {
    return winner(this.live("Package").filter(({ resource }) => textAt(resource, "spec", "path") === importPath))
      ?.files;
  }

  /** From the definition's schema ConfigMap: the same object until it changes. */
  parameterSchema(definition: Definition): DataObject | undefined {
    const { name, namespace = this.systemNamespace } = revisionOf.get(definition) ?? definition;
    return winner(this.entries("ConfigMap", namespace, `${definition.kind.replace("-", "")}-schema-${name}`))?.schema;
  }

  /** The CustomResourceDefinition of a kind. Only CRDs of its group are loaded, the likeliest first. */
  crd(group: string, kind: string): LoadedResource | undefined {
    const inGroup = this.crdsIn(group);
    const likely = inGroup.filter(({ name }) => isNamedAfter(name, kind));
    for (const entry of [...likely, ...inGroup]) {
      if (winner(this.entries(CRD, "", entry.name)) !== entry) continue;
      const defined = textAt(entry.resource, "spec", "names", "kind");
      // A CRD that cannot be read is known by its name alone.
      if (defined === kind || (defined === undefined && likely.includes(entry))) return entry.source;
    }
    return undefined;
  }

  private crdsIn(group: string): readonly CatalogEntry[] {
    const all = (): CatalogEntry[] => [...(this.kinds.get(CRD)?.values() ?? [])].flat();
    this.crdsByGroup ??= groupBy(all(), ({ name }) => name.slice(name.indexOf(".") + 1));
    const own = this.crdsByGroup.get(group) ?? NONE;
    return this.parent ? [...this.parent.crdsIn(group), ...own] : own;
  }

  private namespaceOf(ref: ObjectRef): string {
    if (ref.kind === CRD) return "";
    return ref.namespace || (ref.kind === "Workflow" || ref.kind === "Policy" ? "" : this.systemNamespace);
  }

  private entries(kind: string, namespace: string, name: string): readonly CatalogEntry[] {
    const own = this.kinds.get(kind)?.get(`${namespace}/${name}`) ?? NONE;
    const inherited = this.parent?.entries(kind, namespace, name) ?? NONE;
    return inherited.length === 0 ? own : own.length === 0 ? inherited : [...inherited, ...own];
  }

  private all(kind: string): CatalogEntry[] {
    return [...(this.parent?.all(kind) ?? NONE), ...[...(this.kinds.get(kind)?.values() ?? [])].flat()];
  }

  private live(kind: string): CatalogEntry[] {
    return this.all(kind).filter((entry) => winner(this.entries(kind, entry.namespace, entry.name)) === entry);
  }

  private versionsIn(kind: DefinitionKind, name: string, namespace: string): string[] {
    const prefix = `${name}-v`;
    const stored = this.all(REVISION).filter(
      (entry) => entry.namespace === namespace && entry.name.startsWith(prefix) && entry.revision(kind)?.name === name,
    );
    const written = this.entries(RESOURCE_KINDS[kind], namespace, name).map((entry) => entry.revisionName);
    return [...stored.map((entry) => entry.name), ...written].map((revision) => revision.slice(prefix.length));
  }

  private pinned(
    kind: DefinitionKind,
    name: string,
    version: string,
    namespace: string,
    autoUpdate: boolean,
  ): Definition | undefined {
    const revisionName = `${name}-v${version}`;
    const written = (): readonly CatalogEntry[] =>
      this.entries(RESOURCE_KINDS[kind], namespace, name).filter((entry) => entry.revisionName === revisionName);
    const exact = this.revision(kind, revisionName, namespace) ?? winner(written())?.definition(kind);
    if (exact || !autoUpdate) return exact;
    const inRange = this.versionsIn(kind, name, namespace).filter((other) => other.startsWith(`${version}.`));
    const highest = inRange.sort(compareVersions).at(-1);
    return highest === undefined ? undefined : this.pinned(kind, name, highest, namespace, false);
  }
}
