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
  /**
   * - `destination`: whether and where they are applied, which is as they are written.
   * - `changes`: what else is done to them, though they get no parameter that they lack.
   * - `properties`: what properties they get, so what they lack is no fault.
   */
  readonly hides: "destination" | "changes" | "properties";
  /** What decides the outcome besides the step and the components, such as the policies that the step may read. */
  readonly causes: readonly Data[];
}

/** What a step hides. It affects every component unless it names some. */
export interface Hidden {
  /** What follows the step's name in the reason. */
  readonly because: string;
  readonly hides: Gap["hides"];
  readonly components?: ReadonlySet<string>;
  readonly place?: Place;
  readonly causes?: readonly Data[];
}

/** Whether a gap excuses the parameters that its components lack. */
export function maySupply({ hides }: Gap): boolean {
  return hides === "properties";
}

export class Gaps {
  readonly all: Gap[] = [];

  constructor(private readonly planner: Planner) {}

  /** The names of the Application's components. */
  readonly everyComponent = lazy(() => new Set(this.planner.scope.application.spec.components.map(({ name }) => name)));

  /** A step that never runs hides nothing from other steps, so its gap serves its own deliveries and is not kept. */
  inStep(step: Step, { because, hides, components, place, causes = [] }: Hidden): Gap {
    const gap = {
      place: place ?? step.item,
      reason: `step ${quote(step.name)} ${because}`,
      step,
      components: components ?? this.everyComponent(),
      hides,
      causes,
    };
    if (step.runs !== "never") this.all.push(gap);
    return gap;
  }

  inWorkflow(place: Place, reason: string): void {
    this.all.push({
      place,
      reason,
      step: undefined,
      components: this.everyComponent(),
      hides: "properties",
      causes: [],
    });
  }

  /** The gaps that affect a component. */
  of(component: string): Gap[] {
    this.planner.spend(this.all.length / 16);
    return this.all.filter(({ components }) => components.has(component));
  }

  report(): void {
    for (const { place, reason, step, components, hides } of this.all) {
      if (components.size === 0) continue;
      this.planner.spend(components.size / 16);
      const names = `${components.size === 1 ? "component" : "components"} ${listNames(components, 5)}`;
      const effect =
        hides === "properties"
          ? `missing parameters of ${names} are excused`
          : `what it does to ${names} was not checked`;
      this.planner.report("not-checked", place, `${reason}, so ${effect}`, undefined, step?.spec.type);
    }
  }
}
