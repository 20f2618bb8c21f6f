// Tells whether an input that is known only at run time has the same source before and after an update.
import { groupBy } from "../../base/collections.js";
import { type Data, dataAt, isDataObject, UNKNOWN_REST, Unknown } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import type { Input } from "../../oam/application.js";
import type { Plan, Use } from "../../plan/delivery.js";
import { outputRoot } from "../../plan/step-order.js";
import { unknownInput } from "../../plan/use.js";
import type { Step } from "../../plan/workflow.js";
import { isSame } from "./changes.js";

/** One step or component that offers an output. */
interface Source {
  readonly name: string;
  /** All that was written to make the value. */
  readonly recipe: Data;
  /** The outputs that it takes in turn. */
  readonly inputs: readonly Pick<Input, "from">[];
}

/** What an update of the same Application cannot change. */
const STEADY = new Set(["context.name", "context.appName", "context.namespace"]);

/** What decides what a step does, less its name. */
export function recipeOf({ spec }: Step): Data {
  return [spec.type, spec.properties ?? {}, spec.if ?? "", spec.inputs ?? []];
}

function sourcesOf({ workflow, deliveries }: Plan): Map<string, Source[]> {
  const made = groupBy(deliveries, ({ by }) => by);
  const sources = workflow.inRunOrder.flatMap((step): Source[] => {
    const own = made.get(step) ?? [];
    const outputs = [...step.outputs, ...own.flatMap((delivery) => delivery.outputs)];
    if (outputs.length === 0) return [];
    const inputsOf = (uses: readonly Use[]): Source["inputs"] => uses.flatMap((use) => use.inputs);
    const sourceOf = (name: string, valueFrom: string, makers: typeof own, settings: Data): Source => {
      const uses = makers.flatMap(({ component, traits }) => [component, ...traits]);
      const places = makers.map(({ cluster, namespace, replicaKey }) => [cluster, namespace, replicaKey]);
      return {
        name,
        recipe: [name, valueFrom, settings, places, uses.map((use) => [use.type, use.name, use.properties ?? {}])],
        inputs: [...(step.spec.inputs ?? []), ...inputsOf(uses)],
      };
    };
    return [
      ...step.outputs.map(({ name, valueFrom }) => sourceOf(name, valueFrom, own, recipeOf(step))),
      ...own.flatMap((each) => each.outputs.map(({ name, valueFrom }) => sourceOf(name, valueFrom, [each], step.runs))),
    ];
  });
  return groupBy(sources, ({ name }) => outputRoot(name));
}

function renamed(value: Data, reason: string): Data {
  if (value instanceof Unknown) return new Unknown(reason, value.present);
  if (Array.isArray(value)) return value.map((item) => renamed(item, reason));
  if (!isDataObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, renamed(part, reason)]));
}

export class Sources {
  private readonly before = lazy(() => sourcesOf(this.oldPlan));
  private readonly after = lazy(() => sourcesOf(this.plan));
  private readonly verdicts = new Map<string, boolean>();
  /** A value that no output declares is a variable or a parameter, which any step may decide. */
  private readonly hasSameSteps = lazy(() => {
    const [before, after] = [this.oldPlan, this.plan].map(({ workflow }) => workflow.all.map(recipeOf));
    return isSame(before, after) === true;
  });

  constructor(
    private readonly oldPlan: Plan,
    private readonly plan: Plan,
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
    if (olds.length + sources.length === 0) return root === "context" ? STEADY.has(from) : this.hasSameSteps();
    const [before, after] = [olds, sources].map((all) => all.map(({ recipe }) => recipe));
    return (
      isSame(before, after) === true &&
      sources.every(({ inputs }) => inputs.every((each) => this.isUnchanged(each.from)))
    );
  }

  /** A use's properties, in which two unknown values have the same reason only if they have the same source. */
  propertiesOf(use: Use, isNew: boolean): Data {
    const { properties = {} } = use.withValues(({ from, path }) => {
      const { reason } = unknownInput(from);
      const landed = dataAt(use.properties, path) ?? null;
      return renamed(landed, isNew && !this.isUnchanged(from) ? `${reason} after this update` : reason);
    });
    return properties[UNKNOWN_REST] ?? properties;
  }
}
