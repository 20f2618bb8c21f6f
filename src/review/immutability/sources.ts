// Tells whether an input that is known only at run time has the same source before and after an update.
import { groupBy } from "../../base/collections.js";
import { type Data, dataAt, UNKNOWN_REST, Unknown } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import { type Delivery, type LandedInput, type PlannedOutput, type Use, usesOf } from "../../plan/delivery.js";
import { placeOf } from "../../plan/places.js";
import { outputRoot } from "../../plan/step-order.js";
import { unknownInput } from "../../plan/use.js";
import type { Step } from "../../plan/workflow.js";
import type { Version } from "../version.js";
import { isSame, mapLeaves } from "./changes.js";

/** One step or component that offers an output. */
interface Source {
  readonly name: string;
  /** All that was written to make the value. */
  readonly recipe: Data;
  /** The outputs that it takes in turn. */
  readonly inputs: readonly LandedInput[];
}

/** What an update of the same Application cannot change. */
const STEADY = ["context.name", "context.appName", "context.namespace"];

/** A review gives these the values of a first deployment, yet they change with each update. */
const FLEETING = ["context.appRevision", "context.appRevisionNum", "context.stepSessionID"];

const afterUpdate = ({ reason, present }: Unknown): Unknown => new Unknown(`${reason} after this update`, present);

/** What decides what a step does, less its name. */
export function recipeOf({ spec }: Step): Data {
  return [spec.type, spec.properties ?? {}, spec.if ?? "", spec.inputs ?? []];
}

function sourcesOf({ plan, scope }: Version): Map<string, Source[]> {
  const made = groupBy(plan.deliveries, ({ by }) => by);
  const sourceOf = ({ name, valueFrom }: PlannedOutput, step: Step, makers: readonly Delivery[]): Source => {
    const uses = [step.use ?? [], makers.flatMap(usesOf)].flat();
    const written = uses.map((use) => [scope.resolve(use)?.template ?? null, use.properties ?? {}]);
    return {
      name,
      recipe: [name, valueFrom, recipeOf(step), makers.map(placeOf), written],
      inputs: uses.flatMap((use) => use.inputs),
    };
  };
  const sources = plan.workflow.inRunOrder.flatMap((step) => {
    const own = made.get(step) ?? [];
    return [
      ...step.outputs.map((output) => sourceOf(output, step, own)),
      ...own.flatMap((delivery) => delivery.outputs.map((output) => sourceOf(output, step, [delivery]))),
    ];
  });
  return groupBy(sources, ({ name }) => outputRoot(name));
}

export class Sources {
  private readonly before = lazy(() => sourcesOf(this.old));
  private readonly after = lazy(() => sourcesOf(this.version));
  private readonly verdicts = new Map<string, boolean>();
  /** A value that no output declares is a variable or a parameter, which any step may decide. */
  private readonly hasSameSteps = lazy(() => {
    const [before, after] = [this.old, this.version].map(({ plan }) => plan.workflow.all.map(recipeOf));
    return isSame(before, after) === true;
  });

  constructor(
    private readonly old: Version,
    private readonly version: Version,
  ) {}

  /** Whether nothing that feeds an input was edited. What a cluster or a server answers is taken to stay. */
  isUnchanged(from: string): boolean {
    let verdict = this.verdicts.get(from);
    if (verdict === undefined) {
      // Inputs that wait for each other are reported by the planner.
      this.verdicts.set(from, true);
      verdict = this.compare(from);
      this.verdicts.set(from, verdict);
    }
    return verdict;
  }

  private compare(from: string): boolean {
    const root = outputRoot(from);
    const [olds, sources] = [this.before().get(root) ?? [], this.after().get(root) ?? []];
    if (olds.length + sources.length === 0) return root === "context" ? STEADY.includes(from) : this.hasSameSteps();
    const [before, after] = [olds, sources].map((all) => all.map(({ recipe }) => recipe));
    return (
      isSame(before, after) === true &&
      sources.every(({ inputs }) => inputs.every((each) => this.isUnchanged(each.from)))
    );
  }

  /** A scalar that uses of the new version render. If unknown, it differs from before once they have an edited source. */
  rendered(value: Data, uses: readonly Use[]): Data {
    const isEdited = (): boolean => uses.some(({ inputs }) => inputs.some(({ from }) => !this.isUnchanged(from)));
    return value instanceof Unknown && isEdited() ? afterUpdate(value) : value;
  }

  /** A use's properties, in which two unknown values have the same reason only if they have the same source. */
  propertiesOf(use: Use, isNew: boolean): Data {
    const { properties = {} } = use.withValues(({ from, path }) => {
      const unknown = unknownInput(from);
      const landed = FLEETING.includes(from) ? unknown : (dataAt(use.properties, path) ?? null);
      const { reason } = isNew && !this.isUnchanged(from) ? afterUpdate(unknown) : unknown;
      return mapLeaves(landed, (leaf) => (leaf instanceof Unknown ? new Unknown(reason, leaf.present) : leaf));
    });
    return properties[UNKNOWN_REST] ?? properties;
  }
}
