import { dataAt } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import { readWorkflow, type Workflow, type WorkflowStep } from "../oam/application.js";
import { reportUnknownType } from "./definitions.js";
import type { PlannedOutput, Use } from "./delivery.js";
import type { Draft } from "./draft.js";
import { plannedOutputs } from "./inputs.js";
import { below, type Planner } from "./planner.js";
import type { Policies } from "./policies.js";
import type { Role } from "./step-role.js";

export interface Step {
  readonly name: string;
  readonly spec: WorkflowStep;
  /** For a generated step, the component or policy that it stands for. */
  readonly item: Place;
  readonly isGenerated: boolean;
  readonly group?: Step;
  readonly subSteps: Step[];
  /** Whether it runs, judged only by the text of its `if` and its group's. An evaluation knows more. */
  readonly runs: "always" | "maybe" | "never";
  /** The step's own outputs. Those of the components that it applies are on its deliveries. */
  readonly outputs: readonly PlannedOutput[];
  /** The written step with its inputs landed, if a definition runs it. */
  use?: Use;
  /** What a step with a definition does to components. */
  role?: Role;
  /** The components whose inputs, outputs and `dependsOn` an `apply-component` step takes over. */
  applied?: readonly Draft[];
}

export interface WrittenWorkflow {
  /** The top-level steps. */
  readonly steps: readonly Step[];
  /** All steps, with each group followed by its sub-steps. */
  readonly all: readonly Step[];
  readonly mode: Workflow["mode"];
  readonly modePlace: Place;
  readonly isSequential: boolean;
}

export interface PlannedWorkflow extends WrittenWorkflow {
  /** All steps, each after those that it waits for. A group comes before its sub-steps. */
  readonly inRunOrder: readonly Step[];
  /** The steps that its `dependsOn` names, and that of the component that it applies. */
  dependenciesOf(step: Step): readonly Step[];
  /** Whether `step` starts only after `earlier` has ended. */
  comesAfter(step: Step, earlier: Step): boolean;
}

const WORKFLOW: Place = { path: ["spec", "workflow"] };
const MODE = below(WORKFLOW, "mode");

function runsOf({ if: condition = "" }: WorkflowStep, group: Step | undefined): Step["runs"] {
  const text = condition.trim();
  if (text === "false" || group?.runs === "never") return "never";
  return ["", "always", "true"].includes(text) ? (group?.runs ?? "always") : "maybe";
}

function writtenStep(name: string, spec: WorkflowStep, item: Place, group?: Step): Step {
  const outputs = plannedOutputs(spec.outputs, item);
  return { name, spec, item, isGenerated: false, group, subSteps: [], runs: runsOf(spec, group), outputs };
}

function writtenSteps(specs: readonly WorkflowStep[], workflow: Place): Step[] {
  return specs.map((spec, index) => {
    const step = writtenStep(spec.name || `step-${index}`, spec, below(workflow, "steps", index));
    for (const [at, sub] of (spec.type === "step-group" ? (spec.subSteps ?? []) : []).entries()) {
      step.subSteps.push(writtenStep(sub.name || `step-${index}-${at}`, sub, below(step.item, "subSteps", at), step));
    }
    return step;
  });
}

function generated(name: string, spec: WorkflowStep, item: Place, applied?: readonly Draft[]): Step {
  return { name, spec, item, isGenerated: true, subSteps: [], runs: "always", outputs: [], applied };
}

function generatedSteps(planner: Planner, policies: Policies, components: readonly Draft[]): Step[] {
  const overrides = policies.ofType("override");
  const names = overrides.map(({ name }) => name);
  const deploy = (listed: string[]): WorkflowStep => ({ type: "deploy", properties: { policies: listed } });
  const topologies = policies.ofType("topology");
  if (topologies.length > 0) {
    planner.spend(topologies.length * names.length);
    return topologies.map(({ name, item }) => generated(`deploy-${name}`, deploy([...names, name]), item));
  }
  const cause = overrides[0] ?? components.find(({ type }) => type === "ref-objects");
  if (cause) return [generated("deploy", deploy(names), cause.item)];
  const perEnvironment = policies.ofType("env-binding").flatMap(({ name: policy, environments = [] }) =>
    environments.map(({ spec: { name: env = "" }, item }) => {
      return generated(`deploy-${policy}-${env}`, { type: "deploy2env", properties: { policy, env } }, item);
    }),
  );
  if (perEnvironment.length > 0) return perEnvironment;
  return components.map((draft) => generated(draft.name, APPLY_COMPONENT, draft.item, [draft]));
}

const APPLY_COMPONENT: WorkflowStep = { type: "apply-component" };

/** A generated step needs its definition too. That is not reported if no step definitions were given at all. */
function checkGeneratedType(planner: Planner, { spec: { type }, item }: Step): void {
  const { scope } = planner;
  if (type === "apply-component" || scope.resolve({ kind: "workflow-step", type })) return;
  if (!scope.catalog.holds("WorkflowStepDefinition")) return;
  const help = `KubeVela generates a \`${type}\` step for this; its definition is one of the built-in ones`;
  reportUnknownType(planner, "workflow-step", type, item, help);
}

function externalWorkflow(planner: Planner, name: string): { workflow: Workflow; place: Place } | undefined {
  const { catalog, application } = planner.scope;
  const { namespace } = application;
  const object = { kind: "Workflow", name, namespace };
  const resource = catalog.external("Workflow", name, namespace);
  if (!resource) {
    planner.absent.push(object);
    const inReach = (): string[] =>
      catalog.names("Workflow").flatMap((each) => ([namespace, ""].includes(each.namespace) ? each.name : []));
    const help = planner.suggest(name, inReach) ?? "create the Workflow object, or check its file with the Application";
    const message = `no Workflow ${quote(name)} in namespace ${quote(namespace)}`;
    planner.report("unknown-reference", below(WORKFLOW, "ref"), message, help);
    return undefined;
  }
  const place = { path: [], object };
  const { workflow, faults } = readWorkflow(resource);
  for (const { path, message, help, isUnknownField } of faults) {
    planner.report("invalid-workflow", { ...below(place, ...path), atKey: isUnknownField }, message, help);
  }
  if (dataAt(resource, ["spec", "steps"]) !== undefined) {
    const help = "move `steps` and `mode` to the top level";
    planner.report("invalid-workflow", { path: ["spec"], object, atKey: true }, "a Workflow has no `spec`", help);
    return undefined;
  }
  return workflow && { workflow, place };
}

/** The steps that KubeVela will run: those referred to, else those written, else those that it generates. */
export function planWorkflow(planner: Planner, policies: Policies, components: readonly Draft[]): WrittenWorkflow {
  const written = planner.scope.application.spec.workflow;
  let source: { workflow: Workflow; place: Place } | undefined = { workflow: written ?? {}, place: WORKFLOW };
  if (written?.ref) {
    if (written.steps) {
      const message = "a workflow cannot have both `ref` and `steps`";
      planner.report("invalid-workflow", below(WORKFLOW, "ref"), message, "remove one of them");
      if (written.steps.length === 0) source = undefined;
    } else source = externalWorkflow(planner, written.ref);
  }
  if (!source) planner.gaps.inWorkflow(below(WORKFLOW, "ref"), "the steps of the workflow are not known");
  let steps = source?.workflow.steps ? writtenSteps(source.workflow.steps, source.place) : [];
  if (source && steps.length === 0) {
    steps = generatedSteps(planner, policies, components);
    if (steps.length > 0) checkGeneratedType(planner, steps[0]);
  }
  const mode = written?.mode ?? source?.workflow.mode;
  return {
    steps,
    all: steps.some(({ subSteps }) => subSteps.length > 0) ? steps.flatMap((step) => [step, ...step.subSteps]) : steps,
    mode,
    modePlace: written?.mode || !mode || !source ? MODE : below(source.place, "mode"),
    isSequential: written !== undefined && mode?.steps !== "DAG",
  };
}
