// Objects that are sound one by one, and get in each other's way.
import { dataAt, formatPath, type Path } from "../../base/data.js";
import { problemOf, subjectOf } from "../subject.js";
import { type AppliedObject, clusterKey, titleOf } from "./applied.js";
import { differenceInContent } from "./difference.js";
import type { Context } from "./faults.js";
import { ruleFor } from "./policies.js";

/** A workflow may apply one component, or run one step, again on purpose. */
function isSameWriter({ maker: a }: AppliedObject, { maker: b }: AppliedObject): boolean {
  if (!a.delivery || !b.delivery || a.delivery === b.delivery) return false;
  return a.delivery.component.name === b.delivery.component.name && a.delivery.replicaKey === b.delivery.replicaKey;
}

function isShared({ object, policies }: AppliedObject): boolean {
  return ruleFor("shared-resource", object, policies) !== undefined;
}

function reportCollision({ report }: Context, first: AppliedObject, second: AppliedObject): void {
  const { use, delivery, output, manner } = second.maker;
  // Two steps with conditions may well exclude each other.
  const mayExclude = !first.isCertain && !second.isCertain && first.by !== second.by;
  if (isSameWriter(first, second) || mayExclude || manner.isNamedByHash) return;
  // KubeVela creates the objects of one component at the same moment, so even equal ones clash.
  const isOneBatch = delivery ? delivery === first.maker.delivery : use === first.maker.use && use.kind === "policy";
  const difference = differenceInContent(first.object, second.object);
  if (!isOneBatch && (!difference || isShared(first) || isShared(second))) return;
  const isOwn = use === first.maker.use;
  const other = isOwn ? `its own ${first.maker.output}` : subjectOf(first.maker.use);
  const differs = difference ? `, with another ${formatPath(difference)}, so one overwrites the other` : "";
  const message = `${isOwn ? output : "it"} writes ${titleOf(second.object)}, and so does ${other}${differs}`;
  const sharing = isOneBatch ? "" : ", or mark the object with a `shared-resource` policy";
  const problem = problemOf(use, "object-collision", use.originOf([]), message, `give each its own name${sharing}`);
  report.add(problem);
}

/** @param writers Those of one object, in the order of the workflow. */
export function reportCollisions(context: Context, writers: readonly AppliedObject[]): void {
  for (let at = 1; at < writers.length; at++) reportCollision(context, writers[at - 1], writers[at]);
}

/** The ports and addresses that a Service claims, each of which a cluster gives out once. */
function claimsOf({ object }: AppliedObject): { path: Path; claim: string }[] {
  const [type, ports] = [dataAt(object, ["spec", "type"]), dataAt(object, ["spec", "ports"])];
  const hasNodePorts = (type === "NodePort" || type === "LoadBalancer") && Array.isArray(ports);
  const paths: Path[] = hasNodePorts ? ports.map((_, index) => ["spec", "ports", index, "nodePort"]) : [];
  return [...paths, ["spec", "healthCheckNodePort"], ["spec", "clusterIP"]].flatMap((path) => {
    const value = dataAt(object, path);
    if (typeof value === "number" && value > 0) return [{ path, claim: `node port ${value}` }];
    return typeof value === "string" && /^[\da-f]*[.:][\da-f.:]+$/.test(value)
      ? [{ path, claim: `address ${value}` }]
      : [];
  });
}

/** @param standing The last writer of each object. */
export function reportDoubleClaims({ report }: Context, standing: readonly AppliedObject[]): void {
  const services = standing.filter(({ object }) => object.kind === "Service" && object.apiVersion === "v1");
  if (services.length < 2) return;
  const holders = new Map<string, AppliedObject>();
  for (const service of services) {
    for (const { path, claim } of claimsOf(service)) {
      const key = `${clusterKey(service)} ${claim}`;
      const holder = holders.get(key) ?? service;
      holders.set(key, holder);
      if (holder === service) continue;
      const namespace = dataAt(holder.object, ["metadata", "namespace"]);
      const message = `${claim} is already taken by ${titleOf(holder.object)} in namespace ${JSON.stringify(namespace)}`;
      report.charge({
        rendered: service,
        fault: { path, message, help: "choose another, or leave it out and let Kubernetes choose" },
        rule: "invalid-object",
        verdict: "Kubernetes would refuse",
        doubt: holder.isCertain && service.isCertain ? undefined : "if both are applied",
      });
    }
  }
}
