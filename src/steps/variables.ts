// The values that outputs offer and inputs take.
import { type Data, type DataObject, dataAt, getOwn, isDataObject, UNKNOWN_REST, Unknown } from "../base/data.js";
import { LimitError } from "../base/limits.js";
import type { Delivery, PlannedOutput } from "../plan/delivery.js";

export interface Variable {
  readonly value: Data;
  /** The output that gives it. */
  readonly output: PlannedOutput;
  /** Such as `step "build"`. */
  readonly giver: string;
  /** Why it has no value, if KubeVela hands on null in its place. */
  readonly whyNull?: string;
  /** Whether its step may be skipped, which makes it null. */
  readonly mayBeSkipped?: boolean;
}

/** Whether two values of one output agree as CUE unifies them. It is `undefined` if only run time can tell. */
function agree(first: Data, second: Data): boolean | undefined {
  if (first instanceof Unknown || second instanceof Unknown) return undefined;
  const areLists = Array.isArray(first) && Array.isArray(second) && first.length === second.length;
  if (!areLists && !(isDataObject(first) && isDataObject(second))) return first === second;
  const verdicts = Object.entries(first as DataObject).map(([key, part]) => {
    const other = getOwn(second as DataObject, key);
    return other === undefined || agree(part, other);
  });
  return verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
}

/** An earlier output of the same name, with which a new one cannot be stored or may not be. */
export interface Clash {
  readonly earlier: Variable;
  readonly isCertain: boolean;
}

/** Values and characters in all the outputs of a workflow. KubeVela keeps them in one ConfigMap, which holds 1 MiB. */
const MAX_OUTPUT_SIZE = 1024 * 1024;

/** Counts what outputs hold, since each is kept until the review ends and may be twice the one before it. */
class OutputTally {
  private left = MAX_OUTPUT_SIZE;

  /** @throws LimitError */
  add(value: Data): void {
    this.left -= typeof value === "string" ? 1 + value.length : 1;
    if (this.left < 0) throw new LimitError(`the outputs of the steps would pass ${MAX_OUTPUT_SIZE} bytes`);
    if (Array.isArray(value) || isDataObject(value)) for (const part of Object.values(value)) this.add(part);
  }
}

/** One name space of outputs. A name that several outputs share has no known value. */
export class Variables {
  private readonly values = new Map<string, Variable>();
  private readonly givers = new Map<string, number>();
  private readonly tally = new OutputTally();

  /** Every output must be declared before any is read. */
  declare({ name }: PlannedOutput): void {
    const [root] = name.split(".", 1);
    this.givers.set(root, (this.givers.get(root) ?? 0) + 1);
  }

  has(from: string): boolean {
    return this.givers.has(from.split(/[.[]/, 1)[0]);
  }

  set(variable: Variable): Clash | undefined {
    this.tally.add(variable.value);
    const earlier = this.values.get(variable.output.name);
    this.values.set(variable.output.name, variable);
    if (!earlier) return undefined;
    const verdict = earlier.mayBeSkipped || variable.mayBeSkipped ? undefined : agree(earlier.value, variable.value);
    return verdict ? undefined : { earlier, isCertain: verdict === false };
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
