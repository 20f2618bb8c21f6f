import { type Data, type DataObject, isDataObject, type Path } from "../base/data.js";
import { lazy } from "../base/lazy.js";
import { quote, type ShapeFault, wrongKind } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import { textAt } from "../oam/definition.js";
import { reportUnknownType, requireDefinition } from "./definitions.js";
import type { Use } from "./delivery.js";
import { maySupply } from "./gaps.js";
import { decode } from "./go-shape.js";
import { entriesOf, type Override } from "./overrides.js";
import { type Placement, topologyPlacements } from "./placement.js";
import { below, type Planner } from "./planner.js";
import {
  type BuiltInPolicy,
  type EnvBindingSpec,
  type EnvironmentSpec,
  type OverrideSpec,
  POLICY_SHAPES,
} from "./policy-shapes.js";
import { PlannedUse } from "./use.js";

export interface Environment extends Override {
  readonly spec: EnvironmentSpec;
  readonly item: Place;
}

export interface PlannedPolicy {
  readonly name: string;
  readonly type: string;
  readonly item: Place;
  /** The properties that fit the Go shape of a built-in policy. */
  readonly spec: unknown;
  readonly faults: readonly ShapeFault[];
  readonly properties: DataObject | undefined;
  readonly override?: Override;
  readonly environments?: readonly Environment[];
  isListed: boolean;
}

/** Decoded strictly, and only once a step lists them. */
const FOR_DEPLOY = new Set(["override", "topology", "replication"]);
const NO_FAULTS: readonly ShapeFault[] = [];

/** The faults for which KubeVela would refuse a policy that a step lists. A lack of `properties` is one at the root. */
export function unreadPaths({ type, properties, faults }: PlannedPolicy): Path[] {
  if (!properties) return [[]];
  return faults.filter(({ isUnknownField }) => !isUnknownField || FOR_DEPLOY.has(type)).map(({ path }) => path);
}

function isLookedUpByName(type: string): boolean {
  return FOR_DEPLOY.has(type) || type === "env-binding";
}

/** The policies of an Application, and the Policy objects that its steps bring in. */
export class Policies {
  readonly all: PlannedPolicy[] = [];
  /** Those that a definition renders. */
  readonly uses: Use[] = [];
  private readonly byName = new Map<string, PlannedPolicy>();

  constructor(private readonly planner: Planner) {
    for (const [index, { name, type, properties }] of (planner.scope.application.spec.policies ?? []).entries()) {
      this.add(name || `${type}-auto-gen-${index}`, type, properties, { path: ["spec", "policies", index] });
    }
  }

  named(name: string): PlannedPolicy | undefined {
    return this.byName.get(name);
  }

  /** The policies that a step's properties name under `policies`, or as the `topology` of `export-data`. */
  listedIn(properties: DataObject | undefined): PlannedPolicy[] {
    const names = Array.isArray(properties?.policies) ? properties.policies : [properties?.topology];
    return names.flatMap((name) => (typeof name === "string" && this.byName.get(name)) || []);
  }

  ofType(type: string): PlannedPolicy[] {
    return this.all.filter((policy) => policy.type === type);
  }

  /** The Application's own policies that KubeVela reads in Go. */
  builtIn(): BuiltInPolicy[] {
    const isBuiltIn = (policy: PlannedPolicy): policy is PlannedPolicy & BuiltInPolicy =>
      POLICY_SHAPES.has(policy.type) && !policy.item.object;
    return this.all.filter(isBuiltIn);
  }

  /** What a step that picks its policies in an unknown way may read. */
  readonly readByDeploy = lazy((): Data[] =>
    this.all.flatMap(({ name, type, properties = {} }) => (isLookedUpByName(type) ? [[name, type, properties]] : [])),
  );

  placementsOf(names: readonly string[]): Placement[] | { missing: string } {
    const missing = names.find((name) => !this.byName.has(name));
    if (missing !== undefined) return { missing };
    const topologies = names.flatMap((name) => this.byName.get(name) ?? []).filter(({ type }) => type === "topology");
    return topologyPlacements(this.planner, topologies, "");
  }

  /** Brings in the Policy object of this name, unless the Application has such a policy itself. */
  loadExternal(name: string): void {
    if (this.byName.has(name)) return;
    const { catalog, application } = this.planner.scope;
    const object = { kind: "Policy", name, namespace: application.namespace };
    const resource = catalog.external("Policy", name, application.namespace);
    if (!resource) this.planner.absent.push(object);
    else {
      const properties = resource.properties ?? undefined;
      const item = { path: [], object };
      if (properties === undefined || isDataObject(properties)) {
        this.add(name, textAt(resource, "type") ?? "", properties, item);
      } else {
        const { path, message, help } = wrongKind(["properties"], "object", properties);
        this.planner.report("invalid-policy", below(item, ...path), `policy ${quote(name)}: ${message}`, help);
        this.add(name, textAt(resource, "type") ?? "", undefined, item, false);
      }
    }
  }

  /** Reports what depends on whether a step lists a policy. */
  finish(): void {
    const isKnown = !this.planner.gaps.all.some(maySupply);
    for (const policy of this.all) {
      for (const fault of policy.faults) this.reportFault(policy, fault);
      const { name, type, item, isListed } = policy;
      if (isListed || !isKnown || !FOR_DEPLOY.has(type) || this.byName.get(name) !== policy) continue;
      const message = `no step lists the ${type} policy ${quote(name)}, so it does nothing`;
      const help = `add \`${name}\` to \`policies\` of a \`deploy\` step`;
      this.planner.report(type === "override" ? "unused-override" : "unused-policy", item, message, help, type);
    }
  }

  private reportFault({ name, type, item, isListed }: PlannedPolicy, fault: ShapeFault): void {
    const isRefused = FOR_DEPLOY.has(type)
      ? isListed || (type === "override" && !fault.isUnknownField)
      : !fault.isUnknownField && (!item.object || type === "env-binding");
    const rule = isRefused ? "invalid-policy" : fault.isUnknownField ? "unknown-parameter" : "ignored-policy-setting";
    const place = { ...below(item, "properties", ...fault.path), atKey: fault.isUnknownField };
    this.planner.report(rule, place, `policy ${quote(name)}: ${fault.message}`, fault.help, type);
  }

  private add(name: string, type: string, properties: DataObject | undefined, item: Place, reportsLack = true): void {
    const { planner } = this;
    const shape = POLICY_SHAPES.get(type);
    const definition = shape ? undefined : requireDefinition(planner, "policy", type, item);
    const needsProperties = shape ? type !== "debug" : definition !== undefined && !textAt(definition.spec, "scope");
    if (!properties && needsProperties && reportsLack) {
      const help = "add them; `properties: {}` is enough if none is needed";
      planner.report("invalid-policy", item, `policy ${quote(name)} has no \`properties\``, help, type);
    } else if (definition) this.uses.push(PlannedUse.written("policy", type, name, properties, item));

    const decoded = shape && decode<OverrideSpec & EnvBindingSpec>(properties, shape);
    const place = below(item, "properties");
    for (const { path, message, help } of decoded?.idle ?? NO_FAULTS) {
      planner.report("ignored-policy-setting", below(place, ...path), `policy ${quote(name)}: ${message}`, help, type);
    }
    const faults = decoded?.faults ?? NO_FAULTS;
    const policy: PlannedPolicy = {
      name,
      type,
      item,
      spec: decoded?.value,
      faults,
      properties,
      override: decoded && type === "override" ? this.readOverride(decoded.value, place) : undefined,
      environments: decoded?.value.envs?.map((spec, index) => readEnvironment(spec, below(place, "envs", index))),
      isListed: false,
    };
    this.checkName(policy);
    this.all.push(policy);
    this.byName.set(name, policy);
  }

  /** Policies that are found by type alone work whatever they are called. */
  private checkName({ name, type, item }: PlannedPolicy): void {
    const earlier = this.byName.get(name);
    if (!earlier) return;
    const isSameObject = earlier.type === type && !POLICY_SHAPES.has(type);
    if (!isSameObject && !isLookedUpByName(type) && !isLookedUpByName(earlier.type)) return;
    const message = `two policies are named ${quote(name)}, and the later hides the earlier`;
    this.planner.report("duplicate-name", below(item, "name"), message, "rename one of them", type);
  }

  private readOverride({ components, selector }: OverrideSpec, place: Place): Override {
    const entries = entriesOf(components, place);
    for (const { patch, item } of entries) {
      this.requireLiteralType("component", patch.type, item);
      for (const [index, trait] of (patch.traits ?? []).entries()) {
        this.requireLiteralType("trait", trait.type, below(item, "traits", index));
      }
    }
    return { entries, selector, selectorPlace: below(place, "selector") };
  }

  /** KubeVela looks up the types in an override under their literal names, whether or not a step lists it. */
  private requireLiteralType(kind: "component" | "trait", type: string | undefined, item: Place): void {
    if (!type) return;
    if (type.includes("@")) {
      const help = `an override cannot name a version; ${kind === "component" ? "leave out `type`" : "leave it out"}`;
      reportUnknownType(this.planner, kind, type, below(item, "type"), help);
    } else requireDefinition(this.planner, kind, type, item);
  }
}

function readEnvironment(spec: EnvironmentSpec, item: Place): Environment {
  return {
    spec,
    item,
    entries: entriesOf(spec.patch?.components, below(item, "patch")),
    // The step's CUE turns a selector without `components` into an empty list.
    selector: spec.selector && (spec.selector.components ?? []),
    selectorPlace: below(item, "selector", "components"),
  };
}
