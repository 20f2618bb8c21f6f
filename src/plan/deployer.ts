import { listNames } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import { partsForDeploy, partsWithoutInputs } from "./component-inputs.js";
import { type Components, requireTypes } from "./components.js";
import { checkDeployOrder, type Replica } from "./deploy-order.js";
import type { Draft } from "./draft.js";
import { type Override, Overrider } from "./overrides.js";
import { environmentPlacement, topologyPlacements } from "./placement.js";
import { below, type Planner } from "./planner.js";
import type { Environment, PlannedPolicy, Policies } from "./policies.js";
import type { ReplicationSpec } from "./policy-shapes.js";
import { Roster } from "./roster.js";
import type { Step } from "./workflow.js";

export interface DeployRequest {
  readonly step: Step;
  readonly policies: readonly string[];
  readonly includesTerraform: boolean;
  /** Some of the step's properties could not be read, or come at run time. */
  readonly isTentative: boolean;
  /** The step's template adds policies of its own, so who waits for whom is not known. */
  readonly hasOwnPolicies: boolean;
}

interface Outcome {
  readonly replicas: readonly Replica[];
  readonly isTentative: boolean;
}

/** Makes the deliveries of the steps that take policies: `deploy`, and those that deploy an environment. */
export class Deployer {
  /** A fault hides which policies some step lists, or what they say. */
  isIncomplete = false;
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
    const listed = request.policies.flatMap((name, index) => this.listed(request.step, name, index) ?? []);
    planner.spend(listed.length / 4);
    const isDamaged = listed.length < request.policies.length || listed.some((policy) => policy.isDamaged);
    const changing = listed.filter(({ type }) => type === "override" || type === "replication");
    const isChecked = !isDamaged && !request.isTentative && !request.hasOwnPolicies;
    const key = JSON.stringify([request.includesTerraform, isChecked, changing.map(({ name }) => name)]);
    let outcome = this.outcomes.get(key);
    if (!outcome) {
      outcome = this.outcomeOf(changing, request.includesTerraform, isChecked);
      this.outcomes.set(key, outcome);
      if (isChecked && !outcome.isTentative) {
        checkDeployOrder(planner, request.step.name, outcome.replicas, components.byName);
      }
    }
    this.isIncomplete ||= isDamaged || outcome.isTentative;
    const isTentative = request.isTentative || isDamaged || outcome.isTentative;
    const placements = topologyPlacements(
      planner,
      listed.filter(({ type }) => type === "topology"),
    );
    for (const { draft, key: replicaKey } of outcome.replicas) {
      const parts = partsForDeploy(planner, draft);
      for (const placement of placements) components.deliver(request.step, parts, placement, isTentative, replicaKey);
      if (placements.length === 0) components.deliver(undefined, parts, components.home, isTentative, replicaKey);
    }
  }

  /** The environment that a step names, in the named env-binding policy or else the first. */
  findEnvironment(step: Step, policyName: string | undefined, name: string): Environment | undefined {
    const { planner, policies } = this;
    const bindings = (): string[] => policies.ofType("env-binding").map((each) => each.name);
    const policy = policyName ? policies.named(policyName) : policies.all.find(({ type }) => type === "env-binding");
    const report = (field: string, what: string, help: string | undefined): undefined => {
      const place = step.spec.properties?.[field] ? below(step.item, "properties", field) : step.item;
      planner.report("unknown-reference", place, `step ${quote(step.name)} ${what}`, help, step.spec.type);
    };
    planner.spend((policy?.environments?.length ?? 0) / 16);
    const found = policy?.environments?.findLast(({ spec }) => (spec.name ?? "") === name);
    this.isIncomplete ||= !found || policy?.isDamaged === true;
    if (found || policy?.isDamaged) return found;
    if (policy?.type !== "env-binding") {
      const what = `needs an \`env-binding\` policy${policyName ? ` named ${quote(policyName)}` : ""}, and there is none`;
      return report("policy", what, planner.suggest(policyName ?? "", bindings) ?? "add it to `spec.policies`");
    }
    const names = (policy.environments ?? []).map(({ spec }) => spec.name ?? "");
    const help = planner.suggest(name, () => names) ?? (names.length > 0 ? `it has ${listNames(names)}` : undefined);
    return report("env", `names the environment ${quote(name)}, which policy ${quote(policy.name)} lacks`, help);
  }

  deployEnvironment(step: Step, environment: Environment, isTerraformOnly: boolean): void {
    const { planner, components } = this;
    const roster = this.roster(true);
    this.overrider.apply(environment, roster);
    const drafts = roster.drafts();
    const typed = drafts.filter((draft) => this.hasTypes(draft));
    this.isIncomplete ||= typed.length < drafts.length;
    const placement = environmentPlacement(planner, environment);
    for (const draft of typed) {
      requireTypes(planner, draft);
      if (isTerraformOnly && !this.isTerraform(draft)) continue;
      components.deliver(step, partsWithoutInputs(planner, draft, step.spec.type), placement, this.isIncomplete);
    }
  }

  finish(): void {
    if (!this.isIncomplete) this.overrider.reportIdle();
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

  private listed(step: Step, name: string, index: number): PlannedPolicy | undefined {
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
    const place = below(step.item, "properties", "policies", index);
    this.planner.report("unknown-reference", place, message, help, step.spec.type);
    return undefined;
  }

  private outcomeOf(policies: readonly PlannedPolicy[], includesTerraform: boolean, isChecked: boolean): Outcome {
    const roster = this.roster(includesTerraform);
    for (const { override } of policies) if (override) this.overrider.apply(override, roster);
    const drafts = roster.drafts();
    const typed = drafts.filter((draft) => this.hasTypes(draft));
    const isTentative = typed.length < drafts.length;
    const replicated = new Set<Draft>();
    const copies: Replica[] = [];
    for (const { type, spec, name, item } of policies) {
      if (type !== "replication") continue;
      const { keys = [], selector = [] } = spec as ReplicationSpec;
      const names = new Set(selector);
      const selected = typed.filter((draft) => names.has(draft.name));
      if (selected.length === 0 && isChecked && !isTentative) this.reportEmptyReplication(name, item, selector, typed);
      this.planner.spend(typed.length / 4 + selected.length * keys.length * 4);
      for (const draft of selected) {
        replicated.add(draft);
        for (const key of keys) copies.push({ draft, key });
      }
    }
    const single = typed.filter((draft) => !replicated.has(draft)).map((draft) => ({ draft, key: "" }));
    return { replicas: [...single, ...copies], isTentative };
  }

  private reportEmptyReplication(
    name: string,
    item: Place,
    selector: readonly string[],
    drafts: readonly Draft[],
  ): void {
    const names = drafts.map((draft) => draft.name);
    const help = this.planner.suggest(selector[0] ?? "", () => names) ?? "list the components to copy in `selector`";
    const place = selector.length > 0 ? below(item, "properties", "selector") : item;
    const message = `policy ${quote(name)} selects no deployed component to replicate`;
    this.planner.report("invalid-policy", place, message, help, "replication");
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
