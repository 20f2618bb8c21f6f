// The values that outputs offer and inputs take.
import { type Data, dataAt, isDataObject, UNKNOWN_REST, Unknown } from "../base/data.js";
import type { Delivery, PlannedOutput } from "../plan/delivery.js";

export interface Variable {
  readonly value: Data;
  /** The output that gives it. */
  readonly output: PlannedOutput;
  /** Such as `step "build"`. */
  readonly giver: string;
  /** Why it has no value, if KubeVela hands on null in its place. */
  readonly whyNull?: string;
}

/** One name space of outputs. A name that several outputs share has no known value, since they race or conflict. */
export class Variables {
  private readonly values = new Map<string, Variable>();
  private readonly givers = new Map<string, number>();

  /** Every output must be declared before any is read. */
  declare({ name }: PlannedOutput): void {
    const [root] = name.split(".", 1);
    this.givers.set(root, (this.givers.get(root) ?? 0) + 1);
  }

  has(from: string): boolean {
    return this.givers.has(from.split(/[.[]/, 1)[0]);
  }

  set(variable: Variable): void {
    this.values.set(variable.output.name, variable);
  }

  /** What an input takes, where dots select inside an output. Its value is absent if the output has no such part. */
  read(from: string): (Omit<Variable, "value"> & { readonly value: Data | undefined }) | undefined {
    const keys = from.split(".");
    if (this.givers.get(keys[0]) !== 1 || from.includes("[")) return undefined;
    const variable = this.values.get(from) ?? this.values.get(keys[0]);
    if (!variable || variable.output.name === from) return variable;
    let value: Data | undefined = variable.value;
    for (const key of keys.slice(1)) {
      const below = dataAt(value, [key]);
      value = below === undefined && isDataObject(value) ? value[UNKNOWN_REST] : below;
    }
    return { ...variable, value };
  }
}

/** Under `deploy`, each cluster, namespace and replica has its own outputs. */
export function placeOfVariables({ cluster, namespace }: Delivery, replicaKey: string): string {
  const textOf = (part: string | Unknown): string => (part instanceof Unknown ? `<${part.reason}>` : part);
  return `${textOf(cluster)}/${textOf(namespace)}/${replicaKey}`;
}

/** The deliveries of one `deploy` step, each after those whose outputs it takes. Circles are cut anywhere. */
export function inOrderOfNeed(deliveries: readonly Delivery[]): Delivery[] {
  const givers = new Map<string, Delivery>();
  for (const delivery of deliveries) {
    const place = placeOfVariables(delivery, delivery.replicaKey);
    for (const { name } of delivery.outputs) givers.set(`${place}/${name}`, delivery);
  }
  const needsOf = (delivery: Delivery): Delivery[] =>
    delivery.component.inputs.flatMap(({ from }) =>
      [delivery.replicaKey, ""].flatMap((key) => givers.get(`${placeOfVariables(delivery, key)}/${from}`) ?? []),
    );
  const ordered: Delivery[] = [];
  const seen = new Set<Delivery>();
  const open: { delivery?: Delivery; needs: Delivery[] }[] = [{ needs: deliveries.toReversed() }];
  for (let top = open.at(-1); top; top = open.at(-1)) {
    const next = top.needs.pop();
    if (!next) {
      if (top.delivery) ordered.push(top.delivery);
      open.pop();
    } else if (!seen.has(next)) {
      seen.add(next);
      open.push({ delivery: next, needs: needsOf(next) });
    }
  }
  return ordered;
}
