// What each call would do and return, as far as that can be told without making it.
import { type Data, type DataObject, dataAt, merged } from "../base/data.js";
import { didYouMean } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import type { Application } from "../oam/application.js";
import type { Catalog } from "../oam/catalog.js";
import { titleOf } from "../oam/providers/index.js";
import { type Effect, unknownOfType } from "../oam/providers/signature.js";
import type { Target } from "../oam/releases.js";
import { isRun } from "../oam/workflow-run.js";
import { LOCAL } from "../plan/placement.js";
import { argumentFault, argumentsOf, CallFault, describeCall } from "./arguments.js";
import type { Call } from "./calls.js";
import { apply, applyEach, list, patch, read, remove } from "./kube-calls.js";
import { failing, type Played, type Stop } from "./played.js";
import { readDate, request, store, suspend } from "./value-calls.js";

/** What calls can see around them. A review's `Scope` has all of it. */
export interface Surroundings {
  readonly application: Application;
  readonly catalog: Catalog;
  readonly target: Target;
}

type Player = (call: Call, args: Data, surroundings: Surroundings) => Played;

function ending(cause: Stop["cause"], call: Call, args: Data, verb: string): Played {
  const message = dataAt(args, ["message"]);
  const reason = typeof message === "string" && message !== "" ? `: ${quote(message)}` : "";
  return { stop: { cause, fault: new CallFault(`${describeCall(call)} ${verb}${reason}`) } };
}

function place(call: Call, args: Data, { application, catalog }: Surroundings): Played {
  const names = dataAt(args, ["policies"]);
  if (!Array.isArray(names)) return {};
  const policies = new Map((application.spec.policies ?? []).map((policy) => [policy.name ?? "", policy]));
  const placements: DataObject[] = [];
  let hasTopology = false;
  for (const [at, name] of names.entries()) {
    const policy = typeof name === "string" ? policies.get(name) : undefined;
    if (!policy) {
      if (typeof name !== "string" || catalog.external("Policy", name, application.namespace)) return {};
      const help = didYouMean(name, policies.keys()) ?? "name one of `spec.policies`";
      return failing(argumentFault(call, ["policies", at], `finds no policy named ${quote(name)}`, help));
    }
    if (policy.type !== "topology") continue;
    hasTopology = true;
    const { clusters, namespace = "", clusterLabelSelector, clusterSelector } = policy.properties ?? {};
    const listed = clusters ?? (clusterLabelSelector || clusterSelector ? undefined : [LOCAL]);
    if (!Array.isArray(listed)) return {};
    for (const cluster of listed) placements.push({ cluster, namespace });
  }
  return { known: () => ({ placements: hasTopology ? placements : [{ cluster: LOCAL, namespace: "" }] }) };
}

/** An empty `policy` is meant to pick the first, but KubeVela's CUE for that conflicts with itself as soon as it finds one. */
function loadEnvironment(call: Call, args: Data, { application }: Surroundings): Played {
  const path = dataAt(args, ["inputs"]) ? ["inputs", "policy"] : ["policy"];
  const first = application.spec.policies?.find(({ type }) => type === "env-binding");
  if (dataAt(args, path) !== "" || !first) return {};
  const message = "is given no `policy`, and KubeVela's search for one always fails";
  return failing(argumentFault(call, path, message, `add \`policy: ${first.name}\` to the properties`));
}

const PLAYERS: Readonly<Record<Effect, Player>> = {
  apply,
  "apply-each": applyEach,
  patch,
  read,
  list,
  delete: remove,
  wait(call, args) {
    return dataAt(args, ["continue"]) === false ? ending("wait", call, args, "has a condition that never holds") : {};
  },
  suspend,
  request,
  store,
  "read-date": readDate,
  fail: (call, args) => ending("fail", call, args, "is reached"),
  break: (call, args) => ending("break", call, args, "is reached"),
  place,
  "load-environment": loadEnvironment,
  decode(_, args) {
    const bytes = dataAt(args, ["bt"]);
    return typeof bytes === "string" ? { known: () => ({ str: Buffer.from(bytes, "base64").toString() }) } : {};
  },
};

export function play(call: Call, surroundings: Surroundings): Played {
  const { effect, isUnwired } = call.called;
  if (isUnwired && !isRun(surroundings.application) && (isUnwired === true || surroundings.target.has(isUnwired))) {
    const message = `${describeCall(call)} is declared, but KubeVela has no working code behind it`;
    return failing(
      new CallFault(message, "in the definition: call the function of the same purpose in another package"),
    );
  }
  const args = argumentsOf(call);
  if (args instanceof CallFault) return failing(args);
  return merged(effect ? PLAYERS[effect](call, args, surroundings) : {}, { args });
}

/** The fields that a call gains when it returns. */
export function resultsOf({ called }: Call, { known }: Played): DataObject | undefined {
  if (!called.gives) return undefined;
  const unknown = unknownOfType(called.gives, `the result of ${titleOf(called)}`) as DataObject;
  const results = merged(unknown, known?.() ?? {});
  return called.isBare ? results : { $returns: results };
}
