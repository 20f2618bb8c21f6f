// Remembers which value each input brought, so that a finding about the value can say where it comes from.
import { type Data, merged, Unknown } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Problem } from "../diagnostics/problem.js";
import type { LandedInput, Use } from "../plan/delivery.js";
import type { Runs } from "../steps/condition.js";
import { inBrief } from "../steps/outputs.js";
import type { Variable } from "../steps/variables.js";
import { placeKey } from "./finding.js";

interface Arrival extends Variable {
  /** Whether the step that takes it is certain to run. */
  readonly isCertain: boolean;
}

function withOrigin(found: Problem, { output, giver, whyNull, isCertain }: Arrival): Problem {
  const problem = isCertain ? found : { ...found, isDoubtful: true };
  const origin = `\`valueFrom: ${inBrief(output.valueFrom)}\` of ${giver}`;
  if (whyNull === undefined)
    return { ...problem, message: `${problem.message} (it comes from ${origin})`, help: undefined };
  const message = `${problem.message} (output ${quote(output.name)} is null, because ${origin} gives nothing)`;
  return { ...problem, message, help: `mend that output: ${whyNull}` };
}

export class Arrivals {
  /** By the place of the input. */
  private readonly variables = new Map<string, Arrival>();

  /** @returns The value to put in the place of the input, unless nothing is known of it. */
  land({ from, place }: LandedInput, variable: Variable, runs: Runs): Data | undefined {
    const { value, whyNull } = variable;
    // A step that may not run is often guarded against just this null.
    if ((whyNull !== undefined && runs !== "always") || (value instanceof Unknown && !value.type)) return undefined;
    this.variables.set(placeKey(place), merged(variable, { isCertain: runs === "always" }));
    return value instanceof Unknown ? new Unknown(`input ${quote(from)}`, true, value.type) : value;
  }

  /** The problems of these uses, with the origin of each value that travelled to them. */
  explain(problems: readonly Problem[], uses: readonly Use[]): readonly Problem[] {
    if (this.variables.size === 0 || problems.length === 0) return problems;
    const arrived = uses.flatMap(({ inputs }) =>
      inputs.flatMap(({ place }) => this.variables.get(placeKey(place)) ?? []),
    );
    const lost = arrived.find(({ whyNull }) => whyNull !== undefined);
    return problems.map((problem) => {
      const { rule, place } = problem;
      const isFailure = rule === "render-failed" || rule === "step-failed" || rule === "step-may-fail";
      const landed = isFailure || rule === "invalid-parameter" ? this.variables.get(placeKey(place)) : undefined;
      const variable = landed ?? (isFailure ? lost : undefined);
      return variable ? withOrigin(problem, variable) : problem;
    });
  }
}
