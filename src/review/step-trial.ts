// Plays one step that a definition runs, and says what would go wrong.
import { type DataObject, dataAt, firstUnknown, formatPath, merged, Unknown } from "../base/data.js";
import { type Flaw, locateConflict } from "../cue/eval/export.js";
import type { Vertex } from "../cue/eval/vertex.js";
import type { Problem } from "../diagnostics/problem.js";
import type { Definition } from "../oam/definition.js";
import { MissingFunction } from "../oam/providers/index.js";
import { type Mention, mentionsOf } from "../oam/providers/mentions.js";
import type { Effect } from "../oam/providers/signature.js";
import { isRun } from "../oam/workflow-run.js";
import type { LandedInput, Use } from "../plan/delivery.js";
import { below } from "../plan/planner.js";
import type { Step } from "../plan/workflow.js";
import { contextOf } from "../render/context.js";
import type { RenderedObject } from "../render/objects.js";
import { dataOfPart, regularFields } from "../render/part.js";
import { pathOf } from "../steps/answers.js";
import type { Runs } from "../steps/condition.js";
import { labelFields, stepFields } from "../steps/context.js";
import { stepObject } from "../steps/objects.js";
import type { Stop } from "../steps/played.js";
import { runStep, type StepRun } from "../steps/run.js";
import { lackingInRuns } from "../steps/run-limits.js";
import { droppedMapProblem } from "./object-shape.js";
import { FILL_IN_PLACEHOLDER, withoutPlaceholders } from "./objects/placeholders.js";
import { type Finding, inspect, isFault } from "./parameters/inspection.js";
import type { Scope } from "./scope.js";
import { problemOf } from "./subject.js";
import { type Instance, Trial } from "./trial.js";
import { unusedStepParameters } from "./unused-parameters.js";

/** How the workflow comes to a step. */
export interface Occasion {
  readonly runs: Runs;
  /** Whether it, or its group, ends a wait by itself. */
  readonly hasTimeout: boolean;
  readonly groupName: string | Unknown | undefined;
  /** Absent if only the step's objects are wanted. */
  readonly step?: Step;
}

export interface StepOutcome {
  readonly problems: readonly Problem[];
  readonly objects: readonly RenderedObject[];
  /** The evaluated template, if the step comes to its end. */
  readonly root?: Vertex;
}

const CERTAIN: Occasion = { runs: "always", hasTimeout: false, groupName: new Unknown("context.stepGroupName") };

function countWith(effects: readonly Effect[], mentions: readonly Mention[]): number {
  return mentions.filter(({ from, member }) => effects.includes(from.find(member)?.effect as Effect)).length;
}

function faultsOfProperties(use: Use, root: Vertex): Finding[] {
  const findings: Finding[] = [];
  inspect(root.find("parameter") as Vertex, use.properties ?? {}, [], findings);
  return findings.filter(isFault);
}

/** The properties with null for each input whose value is unknown, as when its `valueFrom` finds nothing. */
function withNullInputs(use: Use): DataObject | undefined {
  const values = new Map(use.inputs.map((input) => [input, dataAt(use.properties, input.path)]));
  const isUnknown = (input: LandedInput): boolean => values.get(input) instanceof Unknown;
  if (!use.inputs.some(isUnknown)) return undefined;
  return use.withValues((input) => (isUnknown(input) ? null : values.get(input))).properties;
}

/** Whether a step came to its end with nothing left undone for want of a value. */
function isWhole({ root, stop, hasMetUnknown, foreignCall, losses }: StepRun): boolean {
  if (stop || hasMetUnknown || foreignCall || losses.length > 0 || root.error) return false;
  const flaws: Flaw[] = [];
  for (const [label, part] of regularFields(root)) if (label !== "parameter") dataOfPart(part, flaws);
  return flaws.length === 0;
}

/** A step that never runs breaks nothing, and has nothing left to check. */
function ifItRan(problem: Problem): Problem[] {
  return problem.rule === "not-checked" ? [] : [{ ...problem, isDoubtful: true }];
}

class StepTrial {
  private readonly trial: Trial;
  private readonly problems: Problem[];

  constructor(
    private readonly use: Use,
    private readonly scope: Scope,
    private readonly occasion: Occasion,
  ) {
    this.trial = new Trial(scope);
    this.problems = this.trial.problems;
  }

  outcome(): StepOutcome {
    const { use, scope, problems } = this;
    if (this.reportLackInRun()) return { problems, objects: [] };
    const fields = merged(stepFields(scope, use.name, this.occasion.groupName), labelFields(scope));
    const instance = this.trial.instantiate(use, fields);
    const run =
      instance &&
      (instance.fits ? this.play(instance) : (this.playWithoutSome(instance) ?? this.playWithNulls(instance)));
    if (this.occasion.runs === "never") return { problems: problems.flatMap(ifItRan), objects: [] };
    if (!instance || !run) return { problems, objects: [] };
    const { template } = instance;
    const runWith = (properties: DataObject): StepRun =>
      runStep(template.instantiate(properties, contextOf(template, scope, fields)), scope);
    const mentions = mentionsOf(scope.resolve(use) as Definition);
    const { root, stop, applied, hasMetUnknown } = run;
    const mayLeaveEarly = hasMetUnknown && countWith(["break"], mentions) > 0;
    const isCertain = this.occasion.runs === "always" && !mayLeaveEarly;
    if (stop) this.reportStop(stop, isCertain, runWith);
    else this.reportLosses(run);
    const { step } = this.occasion;
    if (step && !stop && run.losses.length === 0)
      problems.push(...unusedStepParameters(use, step, instance.root, run, scope, runWith));
    this.noteUnchecked(run, mentions);
    for (const { object, path, isPatch } of applied) {
      const dropped = !isPatch && droppedMapProblem(["label"], object, `the object at \`${formatPath(path)}\``, use);
      if (dropped) problems.push(dropped);
    }
    const objects = applied.map((each) => stepObject(scope.application, use, each, isCertain));
    return { problems, objects, root: stop || root.error || locateConflict(root) ? undefined : root };
  }

  /** A template that the controller of WorkflowRuns cannot compile, or finds no call in, counts as a success there. */
  private reportLackInRun(): boolean {
    const { use, scope } = this;
    const lacking = isRun(scope.application) && lackingInRuns(scope.resolve(use) as Definition);
    if (!lacking) return false;
    const message = `a WorkflowRun does not have ${lacking}, so the step would succeed without doing its work`;
    const help = `\`${use.type}\` works only in an Application`;
    this.problems.push(problemOf(use, "idle-step", below(use.place, "type"), message, help));
    return true;
  }

  private play({ root }: Instance): StepRun | undefined {
    return this.occasion.runs === "never" ? undefined : runStep(root, this.scope);
  }

  /** KubeVela does not make a step concrete as a whole, so a step runs without the parameters that it has no use for. */
  private playWithoutSome({ template, root }: Instance): StepRun | undefined {
    const { use, problems } = this;
    const at = problems.findIndex(({ rule }) => rule === "missing-parameter");
    const missing = at < 0 ? [] : faultsOfProperties(use, root);
    if (missing.length === 0 || missing.some(({ type }) => type !== "missing")) return undefined;
    const run = runStep(root, this.scope);
    const isNamed = template.readsAllParameters || missing.some(({ path }) => template.readsParameter([path[0]]));
    if (isNamed && !isWhole(run)) return undefined;
    const { message, place, type } = problems[at];
    const help = "the step runs all the same; give them any value, or make them optional in the definition";
    problems[at] = {
      rule: "unread-parameter",
      place,
      type,
      help,
      message: `${message}, which its template does not read`,
    };
    return run;
  }

  /** A template that asks `parameter.x != _|_` takes the null of an output without a value for an absent property. */
  private playWithNulls(instance: Instance): StepRun | undefined {
    const { use, problems } = this;
    const nulls = use.inputs.filter(({ path }) => dataAt(use.properties, path) === null);
    const isAtNull = ({ path }: Finding): boolean => nulls.some((input) => formatPath(input.path) === formatPath(path));
    if (nulls.length === 0 || !faultsOfProperties(use, instance.root).every(isAtNull)) return undefined;
    const run = this.play(instance);
    if (!run || run.stop) return undefined;
    for (const [at, problem] of problems.entries())
      if (problem.rule === "invalid-parameter") problems[at] = { ...problem, isDoubtful: true };
    return run;
  }

  private reportStop({ cause, fault }: Stop, isCertain: boolean, runWith: (properties: DataObject) => StepRun): void {
    const { use } = this;
    const isMeant =
      cause === "break" || (cause !== "fault" && !isCertain) || (cause === "wait" && this.occasion.hasTimeout);
    if (isMeant) return;
    const withNulls = isCertain ? withNullInputs(use) : undefined;
    const isAvoidable = withNulls !== undefined && !runWith(withNulls).stop;
    const outcome = cause === "wait" ? "it would wait for ever" : isCertain ? "it would fail" : "it fails if it runs";
    const verdict = isAvoidable ? `unless its input is null, ${outcome}` : outcome;
    const rule = isCertain && !isAvoidable ? "step-failed" : "step-may-fail";
    const [place, message] = [use.originOf(fault.parameter ?? []), `${verdict}: ${fault.message}`];
    const filledIn = this.scope.settings.mayHoldPlaceholders && withoutPlaceholders(use.properties ?? null);
    if (filledIn && filledIn !== use.properties && !runWith(filledIn as DataObject).stop) {
      this.problems.push(problemOf(use, "unexpanded-placeholder", place, message, FILL_IN_PLACEHOLDER));
    } else this.problems.push(problemOf(use, rule, place, message, fault.help));
  }

  /** A condition that cannot be evaluated acts as a false one, which is worth a word only if no call is left. */
  private reportLosses({ losses, calls, foreignCall, hasMetUnknown }: StepRun): void {
    const isIdle = calls.length === 0 && !foreignCall && !hasMetUnknown;
    const loss = losses.find(({ error }) => error instanceof MissingFunction) ?? (isIdle ? losses[0] : undefined);
    if (!loss) return;
    const { labels, error } = loss;
    const where = labels.length > 0 ? ` at \`${formatPath(pathOf(labels))}\`` : "";
    const message = `KubeVela would call it a success, though it ${isIdle ? "does nothing" : "skips a call"}${where}: ${error.message}`;
    const help = error instanceof MissingFunction ? `in the definition: ${error.help()}` : undefined;
    this.problems.push(problemOf(this.use, "idle-step", below(this.use.place, "type"), message, help));
  }

  private noteUnchecked(
    { applied, calls, hasMetUnknown, foreignCall, stop }: StepRun,
    mentions: readonly Mention[],
  ): void {
    const note = (message: string): void => {
      this.problems.push(problemOf(this.use, "not-checked", this.use.place, message));
    };
    if (foreignCall)
      note(
        `its call at \`${formatPath(pathOf(foreignCall))}\` is of no function that KubeVela ships, and was not checked`,
      );
    const effects: Effect[] = ["apply", "apply-each"];
    const sources = new Set(
      calls.flatMap(({ called, source }) => (effects.includes(called.effect as Effect) ? source : [])),
    );
    const gap = applied.map(({ object }) => firstUnknown(object)).find(Boolean);
    if (hasMetUnknown && !stop && sources.size < countWith(effects, mentions))
      note("run-time values decide which objects it applies, so not all of them were checked");
    else if (gap) this.trial.noteUnknown(this.use, gap);
  }
}

/** Evaluates one step, and makes no call. It must run inside `withBudget`. */
export function tryStep(use: Use, scope: Scope, occasion: Occasion = CERTAIN): StepOutcome {
  return new StepTrial(use, scope, occasion).outcome();
}
