// What a fault that Kubernetes finds amounts to, given how and where the object is applied.
import { type DataObject, formatPath } from "../../base/data.js";
import { quote } from "../../base/shape.js";
import type { Fault } from "../../kubernetes/index.js";
import type { Scope } from "../scope.js";
import type { AppliedObject } from "./applied.js";
import type { Clusters } from "./clusters.js";
import { FILL_IN_PLACEHOLDER, withoutPlaceholders } from "./placeholders.js";
import type { Charge, Report } from "./report.js";

export interface Context {
  readonly scope: Scope;
  readonly clusters: Clusters;
  readonly report: Report;
}

/** Finds the faults of an object, or of another rendering of it. */
export type Check = (object: DataObject) => Fault[];

export const faultKey = (fault: Fault): string => `${fault.class} ${formatPath(fault.path)}`;

function whyNotSent({ isCertain, isReadOnly, by, runs }: AppliedObject, fault: Fault): string | undefined {
  if (isReadOnly)
    return fault.class === "not-served" && runs === "always" ? undefined : "it is read-only, so it is never sent";
  if (isCertain) return undefined;
  return by ? `if step ${quote(by.name)} applies it` : "no step is known to apply it";
}

function whereIs({ cluster }: AppliedObject): string {
  return typeof cluster === "string"
    ? `cluster ${quote(cluster)}`
    : `each of ${cluster.reason}`.replace("of every ", "");
}

/** The faults that go away once every placeholder counts as unknown. */
function dueToPlaceholders(object: DataObject, faults: readonly Fault[], check: Check): Set<Fault> {
  const blurred = withoutPlaceholders(object) as DataObject;
  if (blurred === object) return new Set();
  const left = new Set(check(blurred).map(faultKey));
  return new Set(faults.filter((fault) => !left.has(faultKey(fault))));
}

/** @param describe What the caller knows of each fault: its rule and verdict, and any doubt of its own. */
export function reportFaults(
  { scope, clusters, report }: Context,
  applied: AppliedObject,
  faults: readonly Fault[],
  check: Check,
  describe: (fault: Fault) => Omit<Charge, "rendered" | "fault">,
): void {
  const { object, destination, isFragment } = applied;
  const mayBeUnexpanded = scope.settings.mayHoldPlaceholders && faults.some((fault) => fault.class !== "not-checked");
  const unexpanded = mayBeUnexpanded ? dueToPlaceholders(object, faults, check) : undefined;
  for (const fault of faults) {
    if (fault.class === "not-checked") report.note(applied, fault);
    else if (fault.absent && isFragment && fault.class !== "immutable") {
      report.note(applied, {
        path: [],
        message: "it may be a part of a live object, so what it lacks was not checked",
      });
    } else {
      const described = describe(fault);
      const charge = {
        ...described,
        rendered: applied,
        fault,
        doubt: whyNotSent(applied, fault) ?? fault.doubt ?? described.doubt,
      };
      const uncertainty =
        fault.class === "unknown-field" ? undefined : clusters.uncertainty(object, fault, destination);
      if (unexpanded?.has(fault)) {
        const advice = FILL_IN_PLACEHOLDER;
        report.charge({ ...charge, rule: "unexpanded-placeholder", fault: { ...fault, help: undefined }, advice });
      } else if (uncertainty) {
        const advice = destination.isForeign
          ? "state the cluster's version under `clusters` in the config to make this an error"
          : undefined;
        report.charge({
          ...charge,
          rule: "cluster-dependent-object",
          doubt: `${whereIs(applied)} ${uncertainty}`,
          advice,
        });
      } else report.charge(charge);
    }
  }
}
