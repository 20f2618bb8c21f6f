import { type Data, dataAt, merged } from "../base/data.js";
import { lazy } from "../base/lazy.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import { isRun, runContextFields } from "../oam/workflow-run.js";
import type { Draft, Links } from "./draft.js";
import { parseParameterKey } from "./parameter-key.js";
import { below, type Planner } from "./planner.js";
import { aliasOf } from "./step-settings.js";
import { COMES_AFTER, Event, follows, playEvents } from "./waiting.js";
import type { PlannedWorkflow, Step, WrittenWorkflow } from "./workflow.js";

const STEP_CONTEXT = [
  ...["name", "appName", "namespace", "appLabels", "appAnnotations", "appRevision", "appRevisionNum", "revision"],
  ...["publishVersion", "workflowName", "replicaKey", "cluster", "clusterVersion", "components", "custom"],
  ...["stepName", "stepSessionID", "spanID", "stepGroupName"],
];

/** Dots and brackets select inside an output. */
export function outputRoot(name: string): string {
  return name.split(/[.[]/, 1)[0];
}

/** The inputs, outputs and `dependsOn` of the step, and of the components that it applies. */
function linksOf({ spec, applied = [] }: Step): Links[] {
  return [spec, ...applied.map(({ links }) => links)];
}

function waits({ dependsOn, inputs }: Links): boolean {
  return Boolean(dependsOn?.length || inputs?.length);
}

/** Works out what each step waits for, and reports what will never come. */
class StepOrder {
  private readonly events: Event[] = [];
  private readonly spans = new Map<Step, { start: Event; end: Event }>();
  /** What `dependsOn` may name, and what `from` may. */
  private readonly finished = new Map<string, Event>();
  private readonly offered = new Map<string, Event>();
  private readonly named = new Map<string, Step>();
  private offeredByComponents: Map<string, string> | undefined;

  constructor(
    private readonly planner: Planner,
    private readonly workflow: WrittenWorkflow,
    private readonly components: ReadonlyMap<string, Draft>,
    private readonly hasUnknownOutputs: boolean,
  ) {}

  /** @returns The steps in the order in which they start, and last those that never do. */
  play(): Step[] {
    const { all, steps, isSequential, mode } = this.workflow;
    for (const step of all) this.declare(step);
    for (const step of all) {
      const { start, end } = this.span(step);
      if (step.group) {
        start.waitFor(this.span(step.group).start, { verb: "is part of" });
        this.span(step.group).end.waitFor(end, { verb: "includes" });
      }
      if ((step.spec.mode || mode?.subSteps) === "StepByStep") this.chain(step.subSteps);
      this.link(step, step.spec, step.item);
      // A step without properties is an error. We assume that it applies every component, but not that it waits as they do.
      if (step.isGenerated || step.spec.properties) {
        for (const draft of step.applied ?? []) this.link(step, draft.links, draft.item, draft);
      }
    }
    if (isSequential) this.chain(steps);
    const starting = new Map(all.map((step) => [this.span(step).start, step]));
    const played = playEvents(this.planner, steps[0].isGenerated ? "component" : "step", this.events);
    return [...new Set([...played.flatMap((event) => starting.get(event) ?? []), ...all])];
  }

  dependenciesOf(step: Step): Step[] {
    return linksOf(step).flatMap(({ dependsOn = [] }) => dependsOn.flatMap((name) => this.named.get(name) ?? []));
  }

  comesAfter(step: Step, earlier: Step): boolean {
    return follows(this.planner, this.span(step).start, this.span(earlier).end);
  }

  private span(step: Step): { start: Event; end: Event } {
    return this.spans.get(step) as { start: Event; end: Event };
  }

  private declare(step: Step): void {
    const [start, end] = [new Event(step.name), new Event(step.name)];
    end.waitFor(start);
    this.events.push(start, end);
    this.spans.set(step, { start, end });
    const provide = (names: Map<string, Event>, name: string): void => {
      if (!names.has(name)) this.events.push(names.set(name, new Event(undefined, true)).get(name) as Event);
      names.get(name)?.waitFor(end);
    };
    const alias = aliasOf(step);
    for (const name of alias && !this.finished.has(alias) ? [step.name, alias] : [step.name]) {
      provide(this.finished, name);
      this.named.set(name, step);
    }
    for (const { outputs = [] } of linksOf(step)) {
      for (const { name } of outputs) provide(this.offered, outputRoot(name));
    }
  }

  private chain(steps: readonly Step[]): void {
    for (let index = 1; index < steps.length; index++) {
      this.span(steps[index]).start.waitFor(this.span(steps[index - 1]).end, COMES_AFTER);
    }
  }

  private link(step: Step, { dependsOn = [], inputs = [] }: Links, item: Place, component?: Draft): void {
    const { start } = this.span(step);
    const subject = component ? `component ${quote(component.name)}` : `step ${quote(step.name)}`;
    const report = (place: Place, what: string, help: string | undefined): void =>
      this.planner.report("unknown-reference", place, `${subject} ${what}`, help, component?.type ?? step.spec.type);
    this.planner.spend(dependsOn.length + inputs.length);
    for (const [index, name] of dependsOn.entries()) {
      const place = below(item, "dependsOn", index);
      const event = this.finished.get(name);
      if (component && !this.components.has(name)) {
        const help = this.planner.suggest(name, () => this.components.keys());
        report(
          place,
          `depends on ${quote(name)}, which is no component`,
          help ?? "name a component of this Application",
        );
      } else if (event) start.waitFor(event, { verb: "depends on", place });
      else report(place, ...this.unknownDependency(name));
    }
    for (const [index, { from }] of inputs.entries()) {
      const place = below(item, "inputs", index, "from");
      const event = this.offered.get(outputRoot(from));
      if (readsItself(step, from, this.contextFields())) continue;
      if (event) start.waitFor(event, { verb: `needs ${quote(from)} from`, place });
      else if (!this.hasUnknownOutputs) report(place, ...this.unknownOutput(from));
    }
  }

  private contextFields(): readonly string[] {
    const { application } = this.planner.scope;
    return isRun(application) ? runContextFields(application) : STEP_CONTEXT;
  }

  private unknownDependency(name: string): [string, string] {
    if (this.components.has(name)) {
      const help = "name the step that applies it after the component, or use a top-level `apply-component` step";
      return [`would wait for ever: no step goes by the name of component ${quote(name)}`, help];
    }
    const help = this.planner.suggest(name, () => this.finished.keys()) ?? "name a step of this workflow";
    return [`would wait for ever: it depends on ${quote(name)}, which is no step`, help];
  }

  private unknownOutput(from: string): [string, string] {
    const what = `would wait for ever: no step has the output ${quote(from)}`;
    this.offeredByComponents ??= new Map(
      [...this.components.values()].flatMap(({ name, links }) =>
        (links.outputs ?? []).map((output) => [output.name, name]),
      ),
    );
    const owner = this.offeredByComponents.get(outputRoot(from));
    if (owner) return [what, `component ${quote(owner)} has it, but only an \`apply-component\` step passes it on`];
    const known = (): string[] => [...this.offered.keys(), ...this.contextFields().map((field) => `context.${field}`)];
    return [what, this.planner.suggest(from, known) ?? "declare it under `outputs` of a step or component"];
  }
}

/** `from` may also be a path into the step's own `context` or `parameter`. */
function readsItself(step: Step, from: string, contextFields: readonly string[]): boolean {
  if (!from.startsWith("context") && !from.startsWith("parameter")) return false;
  const path = parseParameterKey(from);
  if ("reason" in path) return false;
  const [root, ...rest] = path;
  if (root === "context") return rest.length === 0 || contextFields.includes(String(rest[0]));
  const parameter: Data = step.applied
    ? { cluster: "", ...step.spec.properties, value: step.applied[0]?.links as Data }
    : (step.spec.properties ?? {});
  return root === "parameter" && dataAt(parameter, rest) !== undefined;
}

/**
 * Orders the steps, and reports those that would wait for ever.
 * @param hasUnknownOutputs Whether some step may offer values that it does not declare.
 */
export function orderSteps(
  planner: Planner,
  workflow: WrittenWorkflow,
  components: ReadonlyMap<string, Draft>,
  hasUnknownOutputs: boolean,
): PlannedWorkflow {
  const { all, isSequential } = workflow;
  const played = lazy(() => {
    const order = new StepOrder(planner, workflow, components, hasUnknownOutputs);
    return { order, steps: order.play() };
  });
  const isAnyWaiting = all.some(({ spec, applied }) => waits(spec) || applied?.some(({ links }) => waits(links)));
  const position = ({ group, item }: Step): number => Number((group?.item ?? item).path.at(-1));
  return merged(workflow, {
    inRunOrder: isAnyWaiting ? played().steps : all,
    dependenciesOf: (step: Step) => (isAnyWaiting ? played().order.dependenciesOf(step) : []),
    comesAfter: (step: Step, earlier: Step) =>
      isSequential && !step.isGenerated && position(step) !== position(earlier)
        ? position(step) > position(earlier)
        : played().order.comesAfter(step, earlier),
  });
}
