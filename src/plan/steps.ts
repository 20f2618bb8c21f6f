import { type Data, type DataObject, isDataObject, Unknown } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Place, RuleCode } from "../diagnostics/problem.js";
import type { Component } from "../oam/application.js";
import { isRun } from "../oam/workflow-run.js";
import { landFromRoot, partsForApply } from "./component-inputs.js";
import { type Components, requireTypes } from "./components.js";
import { BUILT_IN_STEPS, requireDefinition } from "./definitions.js";
import type { Use } from "./delivery.js";
import { DEPLOY, Deployments, type DeploySpec } from "./deployments.js";
import { Draft } from "./draft.js";
import { checkOutputs } from "./expressions.js";
import { decode, type Shape } from "./go-shape.js";
import { type AimedInput, aim, keyedInputs, landInputs, reportAstray } from "./inputs.js";
import type { Placement } from "./placement.js";
import { below, type Planner } from "./planner.js";
import type { Policies } from "./policies.js";
import { stepTraits } from "./step-role.js";
import { durationHelp } from "./step-settings.js";
import { PlannedUse, unknownInput } from "./use.js";
import type { Step } from "./workflow.js";

type Target = { cluster?: string; namespace?: string };
type ApplySpec = Target & { component?: string };

const TARGET = { cluster: "string", namespace: "string" } as const;
const APPLY_COMPONENT: Shape = { fields: { component: "string", ...TARGET } };
const BUILTIN_APPLY: Shape = { fields: { value: "object", ...TARGET } };
const SUSPEND: Shape = { fields: { duration: "string", message: "string" } };
const GROUP: Shape = { fields: {} };
const TYPED = { type: "string", properties: "object" } as const;
const INLINE_COMPONENT: Shape = { fields: { name: "string", ...TYPED, traits: { list: { fields: TYPED } } } };

/** Plays the steps of a workflow through, and collects what they deliver. */
export class Steps {
  /** The steps that a definition runs. */
  readonly uses: Use[] = [];
  /** Some step may offer values that it does not declare. */
  hasUnknownOutputs = false;
  /** The `apply-component` steps that name no component of the Application. */
  private readonly aimless: Step[] = [];
  private readonly deployments: Deployments;

  constructor(
    private readonly planner: Planner,
    private readonly components: Components,
    private readonly policies: Policies,
  ) {
    this.deployments = new Deployments(planner, components, policies);
  }

  run(steps: readonly Step[]): void {
    // Before any step runs, KubeVela loads the Policy objects that top-level `deploy` steps list.
    for (const { spec, group, isGenerated } of steps) {
      if (spec.type !== "deploy" || group || isGenerated) continue;
      for (const name of decode<DeploySpec>(spec.properties, DEPLOY).value.policies ?? [])
        this.policies.loadExternal(name);
    }
    for (const step of steps) {
      if (isRun(this.planner.scope.application)) this.runAlone(step);
      else if (step.spec.type === "apply-component") this.applyComponent(step);
      else if (BUILT_IN_STEPS.includes(step.spec.type)) this.runBuiltIn(step);
      else this.runDefined(step);
    }
    // A step that names no component was probably meant for a component that no other step applies.
    const components = new Set(this.aimless.length > 0 ? this.components.unapplied().map(({ name }) => name) : []);
    for (const step of this.aimless) {
      this.planner.gaps.inStep(step, {
        because: "names no component of the Application",
        hides: "properties",
        components,
      });
    }
    this.deployments.finish();
  }

  private report(step: Step, rule: RuleCode, place: Place, message: string, help: string | undefined): void {
    this.planner.report(rule, place, `step ${quote(step.name)}: ${message}`, help, step.spec.type);
  }

  /** The step's properties as `shape`, with its faults reported under the two rules. */
  private read<T>(step: Step, properties: DataObject | undefined, shape: Shape, wrong: RuleCode, unknown: RuleCode) {
    const { value, faults } = decode<T>(properties, shape);
    for (const { path, message, help, isUnknownField } of faults) {
      const place = { ...below(step.item, "properties", ...path), atKey: isUnknownField };
      this.report(step, isUnknownField ? unknown : wrong, place, message, help);
    }
    return { value, faults };
  }

  private aimedInputs({ spec, item }: Step): AimedInput[] {
    return keyedInputs(spec.inputs, item).flatMap((input) => aim(this.planner, input) ?? []);
  }

  private placement({ cluster, namespace }: Target, given?: DataObject): Placement {
    const { home } = this.components;
    const late = (value: Data | undefined): Unknown | undefined => (value instanceof Unknown ? value : undefined);
    return {
      cluster: late(given?.cluster) ?? (cluster || home.cluster),
      namespace: late(given?.namespace) ?? (namespace || home.namespace),
    };
  }

  private reportMissing(step: Step, parameter: string, help: string): void {
    const place = below(step.item, "properties");
    if (step.spec.properties) this.report(step, "missing-parameter", place, `missing parameters: ${parameter}`, help);
    else
      this.report(
        step,
        "step-without-properties",
        step.item,
        `no \`properties\`, though \`${parameter}\` is required`,
        help,
      );
  }

  private applyComponent(step: Step): void {
    const { planner, components } = this;
    let where = components.home;
    if (!step.applied) {
      const { properties } = step.spec;
      const { value, faults } = this.read<ApplySpec>(
        step,
        properties,
        APPLY_COMPONENT,
        "invalid-workflow",
        "unknown-parameter",
      );
      const draft = value.component === undefined ? undefined : components.byName.get(value.component);
      where = this.placement(value);
      step.applied = draft ? [draft] : properties ? [] : [...components.byName.values()];
      if (value.component === undefined) {
        const isOfWrongKind = faults.some(({ path, isUnknownField }) => path[0] === "component" && !isUnknownField);
        if (!isOfWrongKind)
          this.reportMissing(step, "component", "name the component to apply in `properties.component`");
      } else if (!draft) {
        const help =
          planner.suggest(value.component, () => components.byName.keys()) ?? "name one of `spec.components`";
        const place = below(step.item, "properties", "component");
        this.report(step, "unknown-reference", place, `no component is named ${quote(value.component)}`, help);
      }
      if (properties && !draft) {
        this.aimless.push(step);
        this.hasUnknownOutputs = true;
      }
    }
    const inputs = keyedInputs(step.spec.inputs, step.item);
    for (const draft of step.applied) {
      if (draft.links.outputs) checkOutputs(planner, draft.links.outputs, draft.item);
      components.deliver(step, partsForApply(planner, draft, inputs), where);
    }
  }

  private runBuiltIn(step: Step): void {
    const { type, properties } = step.spec;
    const shape = type === "suspend" ? SUSPEND : type === "step-group" ? GROUP : BUILTIN_APPLY;
    const wrong = "invalid-parameter";
    const { value } = this.read<Target & { duration?: string }>(step, properties, shape, wrong, "unknown-parameter");
    const fields = Object.keys((shape as { fields: object }).fields);
    const inputs = this.aimedInputs(step).filter((input) => {
      if (fields.includes(String(input.path[0]))) return true;
      const help =
        type === "step-group"
          ? "move it to the sub-step that needs it, since sub-steps inherit nothing"
          : (this.planner.suggest(String(input.path[0]), () => fields) ?? "remove `parameterKey` to only wait for it");
      reportAstray(this.planner, input, `lands at \`${input.key}\`, which \`${type}\` does not read`, help);
      return false;
    });
    if (type === "builtin-apply-component") this.applyInline(step, value, inputs);
    const help = value.duration && !inputs.some(({ key }) => key === "duration") && durationHelp(value.duration);
    if (help) {
      const place = below(step.item, "properties", "duration");
      this.report(step, "invalid-workflow", place, `${quote(value.duration ?? "")} is no duration`, help);
    }
  }

  /** `builtin-apply-component` holds a whole component in `value`. */
  private applyInline(step: Step, target: Target, inputs: readonly AimedInput[]): void {
    const { planner } = this;
    const written = step.spec.properties?.value ?? undefined;
    const inside = inputs
      .filter(({ path }) => path[0] === "value")
      .map((input) => ({ ...input, path: input.path.slice(1) }));
    if (inside.some(({ path }) => path[0] !== "properties" && typeof path[1] !== "number")) {
      const message = "its component is not known before run time";
      if (planner.gaps.everyComponent().size === 0) this.report(step, "not-checked", step.item, message, undefined);
      planner.gaps.inStep(step, { because: "gets its component at run time", hides: "changes" });
    } else if (written === undefined) this.reportMissing(step, "value", "put a whole component in `properties.value`");
    else if (isDataObject(written)) {
      const { value, faults } = decode<Partial<Component>>(written, INLINE_COMPONENT);
      const item = below(step.item, "properties", "value");
      const wrong = faults.filter(({ isUnknownField }) => !isUnknownField);
      for (const { path, message, help } of wrong)
        this.report(step, "invalid-parameter", below(item, ...path), message, help);
      if (wrong.length > 0) return;
      const traits = value.traits?.map(({ type = "", properties }) => ({ type, properties }));
      const draft = Draft.written(
        { name: value.name ?? "", type: value.type ?? "", properties: value.properties, traits },
        item,
      );
      requireTypes(planner, draft);
      const late = Object.fromEntries(inputs.map(({ key, from }) => [key, unknownInput(from)]));
      this.components.deliver(step, landFromRoot(planner, draft.parts(planner), inside), this.placement(target, late));
    }
  }

  /** A WorkflowRun has no components and no policies, and its controller knows no versions of a definition. */
  private runAlone(step: Step): void {
    const { planner } = this;
    const { type, properties } = step.spec;
    if (type === "suspend" || type === "step-group") this.runBuiltIn(step);
    else if (type.includes("@") || BUILT_IN_STEPS.includes(type)) {
      const [rule, message, help]: [RuleCode, string, string] = type.includes("@")
        ? [
            "unknown-definition",
            "a WorkflowRun cannot name a version of a definition",
            "remove the `@` and the version",
          ]
        : ["idle-step", "a WorkflowRun has no components, so this step applies nothing", "use it in an Application"];
      this.report(step, rule, below(step.item, "type"), message, help);
    } else {
      const definition = requireDefinition(planner, "workflow-step", type, step.item);
      const written = PlannedUse.written("workflow-step", type, step.name, properties, step.item);
      if (!definition) return;
      step.use = landInputs(planner, written, this.aimedInputs(step));
      this.uses.push(step.use);
      this.hasUnknownOutputs ||= stepTraits(type, definition).setsVariables;
    }
  }

  private runDefined(step: Step): void {
    const { planner } = this;
    const { type, properties, subSteps = [] } = step.spec;
    let given = properties;
    let definition: ReturnType<typeof requireDefinition>;
    if (!step.isGenerated) {
      definition = requireDefinition(planner, "workflow-step", type, step.item);
      const written = PlannedUse.written("workflow-step", type, step.name, properties, step.item);
      const use = landInputs(planner, written, this.aimedInputs(step));
      if (definition) {
        step.use = use;
        this.uses.push(use);
      }
      given = use.properties;
    }
    // Only a `step-group` runs its sub-steps, yet KubeVela loads the definitions of any step's sub-steps.
    for (const [index, sub] of subSteps.entries()) {
      if (!BUILT_IN_STEPS.includes(sub.type)) {
        requireDefinition(planner, "workflow-step", sub.type, below(step.item, "subSteps", index));
      }
    }
    const traits = stepTraits(type, definition);
    step.role = traits.role;
    this.hasUnknownOutputs ||= traits.setsVariables;
    const isMisread = type === "deploy" && !step.isGenerated && this.checkDeploy(step);
    if (traits.role !== "none") this.deployments.run({ step, definition, traits, given, isMisread });
    if (traits.role === "none" || traits.role === "may-apply") {
      for (const policy of this.policies.listedIn(given)) policy.isListed = true;
    }
  }

  /** KubeVela decodes the properties of a top-level `deploy` step strictly. Returns whether that fails. */
  private checkDeploy(step: Step): boolean {
    const { properties } = step.spec;
    if (typeof properties?.parallelism === "number" && properties.parallelism < 1) {
      const place = below(step.item, "properties", "parallelism");
      this.report(step, "invalid-workflow", place, "`parallelism` must be at least 1", "remove it to use the default");
    }
    const { faults } = step.group
      ? { faults: [] }
      : this.read(step, properties, DEPLOY, "invalid-workflow", "invalid-workflow");
    return faults.some(({ path, isUnknownField }) => isUnknownField || path[0] === "policies");
  }
}
