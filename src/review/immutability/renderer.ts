// Evaluates templates for the questions that properties alone cannot answer.
import { type Data, type DataObject, dataAt, isDataObject, Unknown } from "../../base/data.js";
import { Budget, LimitError } from "../../base/limits.js";
import { toData } from "../../cue/eval/export.js";
import { select } from "../../cue/eval/lookup.js";
import { withBudget } from "../../cue/eval/run.js";
import { Vertex } from "../../cue/eval/vertex.js";
import { textAt } from "../../oam/definition.js";
import { Template, templateOf } from "../../oam/template.js";
import { type Delivery, type Use, usesOf } from "../../plan/delivery.js";
import { componentFields, contextOf } from "../../render/context.js";
import { readsContext } from "../scoped-policies.js";
import { Trial } from "../trial.js";
import type { Version } from "../version.js";

export interface Rendered {
  /** What tells the object from others of its kind, unless its `metadata` has a name. */
  readonly name: string;
  readonly data: Data;
  readonly isWorkload?: boolean;
}

const PLACEMENT = ["cluster", "namespace", "replicaKey"] as const;

/** One use goes to many places, and its defaults are worked out once for them all. */
const ANY_PLACEMENT = {
  cluster: new Unknown("context.cluster", true),
  namespace: new Unknown("context.namespace", true),
  replicaKey: "",
};

/** These evaluations come on top of the review's own. They have a budget apart, so that they refuse no Application. */
export class Renderer {
  /** The limit that ended the evaluations, if one did. */
  limit: LimitError | undefined;
  private readonly budget: Budget;
  private readonly evaluated = new Map<Use, DataObject | undefined>();
  private readonly workloads = new Map<Delivery, string | undefined>();
  private readonly numbers = new Map<Use, number>();

  constructor(steps: number) {
    this.budget = new Budget(steps);
  }

  private run<T>(evaluate: () => T): T | undefined {
    this.budget.release();
    try {
      return this.limit ? undefined : withBudget(this.budget, evaluate);
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.limit = error;
      return undefined;
    }
  }

  /** A use's properties with the defaults filled in. A parameter that is missing or wrong is null. */
  parameters(use: Use, properties: Data, { scope }: Version): DataObject | undefined {
    if (this.evaluated.has(use)) return this.evaluated.get(use);
    const definition = scope.resolve(use);
    const template = definition && templateOf(definition, scope);
    const data = this.run(() => {
      if (!(template instanceof Template && isDataObject(properties))) return undefined;
      const context = contextOf(template, scope, componentFields(use.name, properties, ANY_PLACEMENT));
      const parameter = select(template.instantiate(properties, context), "parameter");
      return parameter instanceof Vertex ? toData(parameter, []) : undefined;
    });
    return this.evaluated.set(use, isDataObject(data) ? data : undefined).get(use);
  }

  /** The objects of a delivery, the workload first. There are none if it does not render. */
  objects(delivery: Delivery, { scope }: Version): Rendered[] {
    const trial = this.run(() => new Trial(scope).deliver(delivery));
    const outputs = trial?.isRendered ? trial.assembly.outputs : [];
    return outputs.map(({ name, data }) => ({
      name: name ?? delivery.component.name,
      data,
      isWorkload: name === undefined,
    }));
  }

  /** Equal for deliveries that no template can tell apart, such as those of one component to many clusters. */
  keyOf(delivery: Delivery, { scope }: Version): string {
    const { numbers } = this;
    const uses = usesOf(delivery);
    for (const use of uses) if (!numbers.has(use)) numbers.set(use, numbers.size);
    const definitions = uses.flatMap((use) => scope.resolve(use) ?? []);
    const read = PLACEMENT.filter((field) => definitions.some((each) => readsContext(each, field, scope)));
    return JSON.stringify([uses.map((use) => numbers.get(use)), read.map((field) => delivery[field])]);
  }

  /** Names the workload of a delivery within its cluster, if that is known before run time. */
  workloadOf(delivery: Delivery, version: Version): string | undefined {
    if (!this.workloads.has(delivery)) {
      const data = this.objects(delivery, version).find(({ isWorkload }) => isWorkload)?.data;
      const kind = textAt(data, "kind");
      const name = dataAt(data, ["metadata", "name"]) || delivery.component.name;
      const namespace = kind === "Namespace" ? "" : dataAt(data, ["metadata", "namespace"]) || delivery.namespace;
      const parts = [kind, namespace, name];
      this.workloads.set(delivery, parts.every((part) => typeof part === "string") ? parts.join("/") : undefined);
    }
    return this.workloads.get(delivery);
  }
}
