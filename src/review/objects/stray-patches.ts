// A trait that is written for a pod template, on a workload that has none. For a known kind, Kubernetes' check finds it.
import { dataAt, firstUnknown } from "../../base/data.js";
import { isNamespaced } from "../../kubernetes/index.js";
import type { Use } from "../../plan/delivery.js";
import { below } from "../../plan/planner.js";
import { problemOf } from "../subject.js";
import { type AppliedObject, titleOf } from "./applied.js";
import type { Context } from "./faults.js";
import { remake, usesOf } from "./remake.js";

const POD_SPEC = ["spec", "template", "spec"];

export function reportStrayPatch({ scope, report }: Context, applied: AppliedObject): void {
  const { object, maker, destination, isFragment } = applied;
  if (maker.output !== "output" || !maker.delivery?.traits.length || isFragment) return;
  const isKnownKind = isNamespaced(String(object.apiVersion), String(object.kind), destination) !== undefined;
  const pod = isKnownKind ? undefined : dataAt(object, POD_SPEC);
  if (pod === undefined || firstUnknown(pod) || dataAt(pod, ["containers", 0, "image"]) !== undefined) return;
  const uses = usesOf(applied);
  const hasTemplate = (count: number): boolean =>
    dataAt(remake(applied, uses.slice(0, count), scope) ?? object, POD_SPEC.slice(0, 2)) !== undefined;
  const trait = uses.find((_, at) => hasTemplate(at + 1)) as Use;
  // A trait that lists its workloads either means this kind, or is reported for that.
  const listed = scope.resolve(trait)?.spec.appliesToWorkloads;
  if (trait.kind !== "trait" || (Array.isArray(listed) && listed.length > 0 && !listed.includes("*"))) return;
  const message = `it patches \`${POD_SPEC.join(".")}\`, but ${titleOf(object)} has no \`spec.template\`, so no pod gets the setting`;
  report.add(
    problemOf(
      trait,
      "idle-patch",
      below(trait.place, "type"),
      message,
      "remove the trait, or set this through the component's properties",
    ),
  );
}
