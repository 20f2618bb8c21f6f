// Which steps of a workflow are certain to run, which may, and which never do.
import { lazy } from "../base/lazy.js";
import type { Target } from "../oam/releases.js";
import { aliasOf } from "../plan/step-settings.js";
import type { PlannedWorkflow, Step } from "../plan/workflow.js";
import { ConditionFault, type ConditionInputs, decideCondition, type Runs, type Standing } from "./condition.js";

const BY_DOUBT: readonly Runs[] = ["always", "maybe", "never"];

/** Each search for a near name reads every name, so only the first few faulty conditions get advice. */
const MAX_SUGGESTIONS = 50;

function leastOf(all: readonly Runs[]): Runs {
  return BY_DOUBT.findLast((runs) => all.includes(runs)) ?? "always";
}

/** Steps must be decided in the order in which they run. */
export class Schedule {
  private readonly decided = new Map<Step, Runs>();
  /** By name, and by the second name under which KubeVela keeps a status. */
  private readonly named = lazy(() => {
    const steps = new Map(this.workflow.all.map((step) => [step.name, step]));
    for (const step of this.workflow.all) {
      const alias = aliasOf(step);
      if (alias && !steps.has(alias)) steps.set(alias, step);
    }
    return steps;
  });
  private readonly turns = lazy(() => new Map(this.workflow.steps.map((step, turn) => [step, turn])));
  /** For a step that conditions ask about, the steps that are known to start after it has ended. */
  private readonly followers = new Map<Step, Set<Step>>();
  private suggestions = 0;

  constructor(
    private readonly workflow: PlannedWorkflow,
    private readonly target: Target,
  ) {}

  /** @param values What the step's `if` can read, besides `status`. */
  decide(
    step: Step,
    values: () => Pick<ConditionInputs, "inputs" | "context" | "parameter">,
  ): { runs: Runs; fault?: ConditionFault } {
    const { if: text = "", dependsOn = [] } = step.spec;
    let own: Runs | ConditionFault = "always";
    // Without an `if`, a step is skipped unless all that it depends on has succeeded.
    if (text === "") own = leastOf(dependsOn.map((name) => this.runsOf(this.named().get(name))));
    else if (text !== "always") {
      const given = {
        ...values(),
        standingOf: (name: string) => this.standing(name, step),
        stepNames: () => (this.suggestions++ < MAX_SUGGESTIONS ? this.named().keys() : []),
      };
      own = decideCondition(text, given, this.target);
    }
    const runs =
      own instanceof ConditionFault ? "never" : leastOf([own, step.group ? this.runsOf(step.group) : "always"]);
    this.decided.set(step, runs);
    return own instanceof ConditionFault ? { runs, fault: own } : { runs };
  }

  runsOf(step: Step | undefined): Runs {
    return (step && this.decided.get(step)) ?? "maybe";
  }

  private standing(name: string, step: Step): Standing | undefined {
    const other = this.named().get(name);
    if (!other) return undefined;
    const runs = this.runsOf(other);
    const position = this.positionOf(other, step);
    // Under its second name, a step keeps the first status that it had, which may not be its last.
    return { runs: position === "before" && name !== other.name ? "maybe" : runs, position };
  }

  /** Many conditions may ask about one early step, so this avoids walking back through the workflow for each. */
  private positionOf(other: Step, step: Step): Standing["position"] {
    const { workflow } = this;
    const turnOf = (each: Step): number => this.turns().get(each.group ?? each) as number;
    if (workflow.isSequential && turnOf(other) !== turnOf(step))
      return turnOf(other) < turnOf(step) ? "before" : "after";
    const known = this.followers.get(other) ?? new Set();
    const follows = workflow.dependenciesOf(step).some((each) => known.has(each)) || workflow.comesAfter(step, other);
    if (follows) this.followers.set(other, known.add(step));
    // In a DAG, even a step that waits has the status `pending`.
    return follows ? "before" : "beside";
  }
}
