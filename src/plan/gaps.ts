// The one record of what a plan cannot tell.
import type { Data } from "../base/data.js";
import { lazy } from "../base/lazy.js";
import { listNames } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import type { Planner } from "./planner.js";
import type { Step } from "./workflow.js";

/** A fault or a run-time value that hides what happens to some components. All others are judged in full. */
export interface Gap {
  readonly place: Place;
  /** A clause, such as `step "go" gets its policies at run time`. */
  readonly reason: string;
  /** The step that it is in. A gap without a step hides the whole workflow. */
  readonly step: Step | undefined;
  /** The names of the components that it affects. */
  readonly components: ReadonlySet<string>;
  /** Whether it may give them properties, so that what they lack is no fault. Otherwise they are judged as planned. */
  readonly maySupply: boolean;
  /** What decides the outcome besides the step and the components, such as the policies that the step may read. */
  readonly causes: readonly Data[];
}

/** What a step hides. It affects every component unless it names some. */
export interface Hidden {
  /** What follows the step's name in the reason. */
  readonly because: string;
  readonly maySupply: boolean;
  readonly components?: ReadonlySet<string>;
  readonly place?: Place;
  readonly causes?: readonly Data[];
}

export class Gaps {
  readonly all: Gap[] = [];

  constructor(private readonly planner: Planner) {}

  /** The names of the Application's components. */
  readonly everyComponent = lazy(() => new Set(this.planner.scope.application.spec.components.map(({ name }) => name)));

  /** A step that never runs hides nothing from other steps, so its gap serves its own deliveries and is not kept. */
  inStep(step: Step, { because, maySupply, components, place, causes = [] }: Hidden): Gap {
    const gap = {
      place: place ?? step.item,
      reason: `step ${quote(step.name)} ${because}`,
      step,
      components: components ?? this.everyComponent(),
      maySupply,
      causes,
    };
    if (step.runs !== "never") this.all.push(gap);
    return gap;
  }

  inWorkflow(place: Place, reason: string): void {
    this.all.push({ place, reason, step: undefined, components: this.everyComponent(), maySupply: true, causes: [] });
  }

  /** The gaps that affect a component. */
  of(component: string): Gap[] {
    this.planner.spend(this.all.length / 16);
    return this.all.filter(({ components }) => components.has(component));
  }

  report(): void {
    for (const { place, reason, step, components, maySupply } of this.all) {
      if (components.size === 0) continue;
      this.planner.spend(components.size / 16);
      const names = `${components.size === 1 ? "component" : "components"} ${listNames(components, 5)}`;
      const effect = maySupply
        ? `missing parameters of ${names} are excused`
        : `what it does to ${names} was not checked`;
      this.planner.report("not-checked", place, `${reason}, so ${effect}`, undefined, step?.spec.type);
    }
  }
}
