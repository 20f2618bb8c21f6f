import { listNames } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import { partsForDeploy, partsWithoutInputs } from "./component-inputs.js";
import { type Components, requireTypes } from "./components.js";
import { checkDeployOrder, type Replica } from "./deploy-order.js";
import type { Draft } from "./draft.js";
import { type Gap, type Hidden, maySupply } from "./gaps.js";
import { type Override, Overrider, reportDisjointSelectors } from "./overrides.js";
import { checkTopology, environmentPlacement, topologyPlacements } from "./placement.js";
import { below, type Planner } from "./planner.js";
import { type Environment, type PlannedPolicy, type Policies, unreadPaths } from "./policies.js";
import { checkReplication, replicate } from "./replication.js";
import { Roster } from "./roster.js";
import type { Step } from "./workflow.js";

export interface DeployRequest {
  readonly step: Step;
  readonly policies: readonly string[];
  /** Where the step lists the policy at an index. */
  placeOf(index: number): Place;
  readonly includesTerraform: boolean;
  /** What the step itself hides, such as policies that come at run time or from its template. */
  readonly hidden: Hidden | undefined;
}

/** The components that are left after the overrides. Those that lack a `type` are in the gap instead. */
interface Typed {
  readonly drafts: readonly Draft[];
  readonly hidden: Hidden | undefined;
}

interface Found {
  readonly environment: Environment;
  readonly hidden: Hidden | undefined;
}

interface Outcome {
  readonly replicas: readonly Replica[];
  readonly hidden: Hidden | undefined;
}

function supplying(gaps: readonly Gap[], component: string): Gap | undefined {
  return gaps.find((gap) => maySupply(gap) && gap.components.has(component));
}

/** Makes the deliveries of the steps that take policies: `deploy`, and those that deploy an environment. */
export class Deployer {
  private readonly overrider: Overrider;
  private readonly rosters = new Map<boolean, Roster>();
  /** By the overrides and replications listed, which many steps have in common. */
  private readonly outcomes = new Map<string, Outcome>();

  constructor(
    private readonly planner: Planner,
    private readonly components: Components,
    private readonly policies: Policies,
  ) {
    this.overrider = new Overrider(planner, () => {
      const overrides = policies.all.flatMap(({ override, environments = [] }): readonly Override[] =>
        override ? [override] : environments,
      );
      const named = overrides.flatMap(({ entries }) => entries.flatMap(({ patch }) => patch.name || []));
      return [...components.byName.keys(), ...named];
    });
  }

  deploy(request: DeployRequest): void {
    const { planner, components } = this;
    const { step } = request;
    const listed = request.policies.flatMap((name, index) => this.listed(request, name, index) ?? []);
    planner.spend(listed.length / 4);
    const hidden = [request.hidden ?? [], listed.flatMap((policy) => this.hiddenBy(policy) ?? [])].flat();
    if (listed.length < request.policies.length)
      hidden.push({ because: "lists an unknown policy", hides: "properties" });

    const changing = listed.filter(({ type }) => type === "override" || type === "replication");
    const key = JSON.stringify([request.includesTerraform, hidden.length === 0, changing.map(({ name }) => name)]);
    let outcome = this.outcomes.get(key);
    if (!outcome) {
      outcome = this.outcomeOf(changing, request.includesTerraform, hidden.length === 0);
      this.outcomes.set(key, outcome);
      if (hidden.length === 0 && !outcome.hidden)
        checkDeployOrder(planner, step.name, outcome.replicas, components.byName);
    }
    const gaps = this.record(step, [...hidden, outcome.hidden], outcome.replicas);

    const topologies = listed.filter(({ type }) => type === "topology");
    for (const topology of topologies) checkTopology(planner, topology);
    const placements = topologyPlacements(planner, topologies, planner.scope.application.namespace);
    for (const { draft, key: replicaKey } of outcome.replicas) {
      const [parts, gap] = [partsForDeploy(planner, draft), supplying(gaps, draft.name)];
      for (const placement of placements) components.deliver(step, parts, placement, gap, replicaKey);
      if (placements.length === 0) components.deliver(undefined, parts, components.home, gap, replicaKey);
    }
  }

  /** A gap that names no components affects those that the step's overrides add too. */
  private record(step: Step, hidden: readonly (Hidden | undefined)[], deployed: readonly { draft: Draft }[]): Gap[] {
    const { gaps } = this.planner;
    const everyName = (): ReadonlySet<string> => {
      const added = deployed.map(({ draft }) => draft.name).filter((name) => !gaps.everyComponent().has(name));
      return added.length > 0 ? new Set([...gaps.everyComponent(), ...added]) : gaps.everyComponent();
    };
    return hidden.flatMap((each) =>
      each ? gaps.inStep(step, { ...each, components: each.components ?? everyName() }) : [],
    );
  }

  /** What the faults of a listed policy hide. Only overrides give components properties. */
  private hiddenBy(policy: PlannedPolicy): Hidden | undefined {
    const { name, type, item, properties = {}, override, spec } = policy;
    const isMisnamedOverride = spec === undefined && properties.components !== undefined && !this.isDefined(type);
    const paths = ["override", "topology", "replication"].includes(type) ? unreadPaths(policy) : [];
    if (paths.length === 0 && !isMisnamedOverride) return undefined;
    // A fault inside an entry with a name spoils only the components that the name matches.
    const patterns = paths.map(([field, index]) =>
      field === "components" && typeof index === "number" ? override?.entries[index].patch.name : undefined,
    );
    const isNarrow = patterns.length > 0 && patterns.every((pattern): pattern is string => Boolean(pattern));
    return {
      because: `lists the faulty policy ${quote(name)}`,
      place: item,
      hides: type === "override" || isMisnamedOverride ? "properties" : "changes",
      components: isNarrow ? new Set(patterns.flatMap((pattern) => this.overrider.namesMatching(pattern))) : undefined,
      causes: [properties],
    };
  }

  private isDefined(type: string): boolean {
    return this.planner.scope.resolve({ kind: "policy", type }) !== undefined;
  }

  /** The environment that a step names, in the named env-binding policy or else the first. */
  findEnvironment(step: Step, policyName: string | undefined, name: string): Found | undefined {
    const { planner, policies } = this;
    const bindings = (): string[] => policies.ofType("env-binding").map((each) => each.name);
    const policy = policyName ? policies.named(policyName) : policies.all.find(({ type }) => type === "env-binding");
    const report = (field: string, what: string, help: string | undefined): undefined => {
      const place = step.spec.properties?.[field] ? below(step.item, "properties", field) : step.item;
      planner.report("unknown-reference", place, `step ${quote(step.name)} ${what}`, help, step.spec.type);
    };
    planner.spend((policy?.environments?.length ?? 0) / 16);
    const found = policy?.environments?.findLast(({ spec }) => (spec.name ?? "") === name);
    const isFaulty = policy?.type === "env-binding" && unreadPaths(policy).length > 0;
    const because = isFaulty ? `uses the faulty policy ${quote(policy.name)}` : "names an unknown environment";
    const hidden: Hidden | undefined =
      found && !isFaulty ? undefined : { because, hides: "properties", causes: policies.readByDeploy() };
    if (found) return { environment: found, hidden };
    if (hidden) planner.gaps.inStep(step, hidden);
    if (isFaulty) return undefined;
    if (policy?.type !== "env-binding") {
      const what = `needs an \`env-binding\` policy${policyName ? ` named ${quote(policyName)}` : ""}, and there is none`;
      return report("policy", what, planner.suggest(policyName ?? "", bindings) ?? "add it to `spec.policies`");
    }
    const names = (policy.environments ?? []).map(({ spec }) => spec.name ?? "");
    const help = planner.suggest(name, () => names) ?? (names.length > 0 ? `it has ${listNames(names)}` : undefined);
    return report("env", `names the environment ${quote(name)}, which policy ${quote(policy.name)} lacks`, help);
  }

  deployEnvironment(step: Step, { environment, hidden }: Found, isTerraformOnly: boolean): void {
    const { planner, components } = this;
    const roster = this.roster(true);
    this.overrider.apply(environment, roster);
    const typed = this.typed(roster);
    const gaps = this.record(
      step,
      [hidden, typed.hidden],
      typed.drafts.map((draft) => ({ draft })),
    );
    const placement = environmentPlacement(planner, environment);
    for (const draft of typed.drafts) {
      requireTypes(planner, draft);
      if (isTerraformOnly && !this.isTerraform(draft)) continue;
      components.deliver(
        step,
        partsWithoutInputs(planner, draft, step.spec.type),
        placement,
        supplying(gaps, draft.name),
      );
    }
  }

  /** Reports the override entries that did nothing, unless a gap hides a step in which they may act. */
  finish(): void {
    if (!this.planner.gaps.all.some(maySupply)) this.overrider.reportIdle();
  }

  private isTerraform({ type }: Draft): boolean {
    return this.planner.scope.resolve({ kind: "component", type })?.isTerraform === true;
  }

  private roster(includesTerraform: boolean): Roster {
    let roster = this.rosters.get(includesTerraform);
    if (!roster) {
      const drafts = [...this.components.byName.values()];
      roster = Roster.of(includesTerraform ? drafts : drafts.filter((draft) => !this.isTerraform(draft)));
      this.rosters.set(includesTerraform, roster);
    }
    return roster.fork();
  }

  private listed({ step, placeOf }: DeployRequest, name: string, index: number): PlannedPolicy | undefined {
    const policy = this.policies.named(name);
    if (policy) {
      policy.isListed = true;
      return policy;
    }
    const { catalog, application } = this.planner.scope;
    const help = catalog.external("Policy", name, application.namespace)
      ? "KubeVela loads a Policy object only if a top-level `deploy` step lists it"
      : (this.planner.suggest(name, () => this.policies.all.map((each) => each.name)) ??
        "add it to `spec.policies`, or check the file of its Policy object with the Application");
    const message = `step ${quote(step.name)} lists the policy ${quote(name)}, which ${step.group ? "it cannot find" : "does not exist"}`;
    this.planner.report("unknown-reference", placeOf(index), message, help, step.spec.type);
    return undefined;
  }

  private outcomeOf(policies: readonly PlannedPolicy[], includesTerraform: boolean, isChecked: boolean): Outcome {
    const roster = this.roster(includesTerraform);
    for (const { override } of policies) if (override) this.overrider.apply(override, roster);
    const { drafts: typed, hidden } = this.typed(roster);
    const isSure = isChecked && !hidden;
    if (isSure && typed.length === 0)
      reportDisjointSelectors(
        this.planner,
        policies.flatMap(({ override }) => override ?? []),
        this.components.byName,
      );
    const replications = policies.filter(({ type }) => type === "replication");
    if (isSure) for (const policy of replications) checkReplication(this.planner, policy, typed, this.overrider);
    return { replicas: replicate(this.planner, replications, typed), hidden };
  }

  private typed(roster: Roster): Typed {
    const all = roster.drafts();
    const untyped = all.filter((draft) => !this.hasTypes(draft));
    if (untyped.length === 0) return { drafts: all, hidden: undefined };
    // An entry that became a component without a type was meant for another component, and we cannot tell which.
    const components = untyped.some(({ type }) => type === "") ? undefined : new Set(untyped.map(({ name }) => name));
    const left = new Set(untyped);
    return {
      drafts: all.filter((draft) => !left.has(draft)),
      hidden: { because: "applies an override that lacks a `type`", hides: "properties", components },
    };
  }

  /** An entry that matches nothing is added as it is, so it may lack a type. So may a trait. */
  private hasTypes({ name, type, item, traits }: Draft): boolean {
    const { planner, components } = this;
    if (type === "" && components.byName.get(name)?.item !== item) {
      const written = components.byName.get(name);
      const cause =
        written && this.isTerraform(written) ? "`deploy` leaves out Terraform components" : "a selector left it out";
      const help = written
        ? `${cause} before this entry applies; remove the entry`
        : (planner.suggest(name, () => components.byName.keys()) ?? "correct the name, or add `type`");
      const message = `${quote(name)} matches no component, so it is added as a new one, which has no \`type\``;
      planner.report("invalid-policy", below(item, "name"), message, help, "override");
      return false;
    }
    const untyped = traits.find((trait) => trait.type === "" && trait.top.item.path.includes("properties"));
    if (untyped)
      planner.report("invalid-policy", untyped.top.item, "the trait has no `type`", "add `type`", "override");
    return !untyped;
  }
}
