// Turns the faults of objects into problems: each at the user's line, and each cause once.
import { remedyOf } from "../../base/advice.js";
import { dataAt, formatPath } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import { quote } from "../../base/shape.js";
import type { Problem, RuleCode } from "../../diagnostics/problem.js";
import type { Fault } from "../../kubernetes/index.js";
import type { Plan, Use } from "../../plan/delivery.js";
import { below } from "../../plan/planner.js";
import { placeKey } from "../finding.js";
import type { Scope } from "../scope.js";
import { problemOf } from "../subject.js";
import { titleOf } from "./applied.js";
import { type Cause, type Inquiry, Tracer } from "./trace.js";

/** A fault, and what it amounts to for this Application. */
export interface Charge extends Inquiry {
  readonly fault: Pick<Fault, "path" | "related" | "inKey" | "message" | "help">;
  readonly rule: RuleCode;
  /** What the API server would do, up to the name of the object. */
  readonly verdict: string;
  /** Why it may deploy all the same. This makes it a warning. */
  readonly doubt?: string;
  /** Follows the fault's own help. */
  readonly advice?: string;
}

const APPLICATION_NAME = placeKey({ path: ["metadata", "name"] });

export class Report {
  private readonly byCause = new Map<string, Problem>();
  private readonly tracer: () => Tracer;

  constructor(
    plan: Plan,
    private readonly scope: Scope,
  ) {
    this.tracer = lazy(() => new Tracer(plan, scope));
  }

  get problems(): Problem[] {
    return [...this.byCause.values()];
  }

  add(problem: Problem, cause: string = `${placeKey(problem.place)} ${problem.message}`): void {
    const key = `${problem.rule} ${cause}`;
    const earlier = this.byCause.get(key);
    if (!earlier || (earlier.isDoubtful && !problem.isDoubtful)) this.byCause.set(key, problem);
  }

  /** Says what was not checked. Nothing is at fault, so nothing is traced. */
  note({ maker: { use }, object }: Charge["rendered"], { path, message, help }: Charge["fault"]): void {
    const field = path[0] === "kind" ? "" : `${formatPath(path)}: `.replace(/^: /, "");
    const problem = problemOf(
      use,
      "not-checked",
      below(use.place, "type"),
      `${titleOf(object)}: ${field}${message}`,
      help,
    );
    this.add(problem, `${object.kind} ${message}`);
  }

  charge(charge: Charge): void {
    const { rendered, fault, rule, verdict, doubt, advice } = charge;
    const cause = this.tracer().causeOf(charge);
    // Kubernetes completes a `generateName`, which is all that such an Application has for a name.
    if (placeKey(cause.place) === APPLICATION_NAME && /[-.]$/.test(this.scope.application.name)) return;
    const field = fault.path.length > 0 ? `${formatPath(fault.path)}: ` : "";
    const message = `${verdict} ${titleOf(rendered.object)}: ${field}${fault.message}${doubt ? ` (${doubt})` : ""}`;
    const help = [this.blame(cause, charge), fault.help, advice].filter(Boolean).join("; ") || undefined;
    const place = rendered.object.kind === "Secret" ? { ...cause.place, isSecret: true } : cause.place;
    const problem = { ...problemOf(cause.use, rule, place, message, help), isDoubtful: doubt !== undefined };
    this.add(problem, this.keyOf(cause, charge));
  }

  /** One value is one cause, however many fields it spoils. A map or list may lack several things. */
  private keyOf({ use, place, relation }: Cause, { rendered, fault }: Charge): string {
    const field = `${rendered.object.kind} ${formatPath(fault.path)}`;
    if (relation === "definition") return `${use.kind} ${use.type} ${field}`;
    const isOneValue =
      relation === "copied" || (relation === "derived" && dataAt(rendered.object, fault.path) !== undefined);
    return isOneValue
      ? placeKey(place)
      : `${placeKey(place)} ${field} ${relation === "unknown" ? titleOf(rendered.object) : ""}`;
  }

  /** It also keeps a help such as "quote it" from being taken as a fix for a value that it does not speak of. */
  private blame(
    { use, relation, removed }: Cause,
    { rendered, old, fault: { path, help } }: Charge,
  ): string | undefined {
    if (removed !== undefined) return `the change comes from removing ${quote(removed)}`;
    if (relation === "definition" && old)
      return `no property causes this change, so it comes from ${this.definitionOf(use)}`;
    if (relation === "definition" && dataAt(rendered.object, path) === undefined) {
      return `no property that is set fills this field, so one is missing, or the fault is in ${this.definitionOf(use)}`;
    }
    if (relation === "definition") return `no property causes this, so the fault is in ${this.definitionOf(use)}`;
    if (relation === "copied" || remedyOf(help) === undefined) return undefined;
    return "the field is made from what is written here";
  }

  private definitionOf(use: Use): string {
    const file = this.scope.resolve(use)?.origin?.file;
    return `the definition ${quote(use.type)}${file ? ` (${file})` : ""}`;
  }
}
