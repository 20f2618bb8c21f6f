// What each call would do and return, as far as that can be told without making it.
import { type Data, type DataObject, dataAt, isDataObject, type Path, UNKNOWN_REST, Unknown } from "../base/data.js";
import { didYouMean } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import type { Application } from "../oam/application.js";
import type { Catalog } from "../oam/catalog.js";
import { titleOf } from "../oam/providers/index.js";
import { type Effect, unknownOfType } from "../oam/providers/signature.js";
import type { Target } from "../oam/releases.js";
import { LOCAL } from "../plan/placement.js";
import { durationHelp } from "../plan/step-settings.js";
import { pathOf } from "./answers.js";
import { argumentFault, argumentsOf, CallFault, describeCall } from "./arguments.js";
import type { Call } from "./calls.js";

/** What calls can see around them. A review's `Scope` has all of it. */
export interface Surroundings {
  readonly application: Application;
  readonly catalog: Catalog;
  readonly target: Target;
}

export interface AppliedObject {
  /** Where the template holds it. */
  readonly path: Path;
  readonly cluster: string | Unknown;
  readonly object: DataObject;
}

/** Why a step ends at a call. `fail` and `wait` are the template's own wish. */
export interface Stop {
  readonly cause: "fault" | "fail" | "wait" | "break";
  readonly fault: CallFault;
}

export interface Played {
  readonly stop?: Stop;
  readonly applied?: readonly AppliedObject[];
  /** What is known of the results, beyond their types. */
  readonly known?: DataObject;
}

type Player = (call: Call, args: Data, surroundings: Surroundings) => Played;

function failing(fault: CallFault): Played {
  return { stop: { cause: "fault", fault } };
}

/** Whether an object certainly has no text at a path. */
function lacks(object: Data | undefined, path: Path): boolean {
  const value = dataAt(object, path);
  if (value !== undefined) return value === "" || value === null;
  return path.every((_, at) => dataAt(object, [...path.slice(0, at), UNKNOWN_REST]) === undefined);
}

function identityFault(call: Call, args: Data, path: Path, isApplied: boolean): CallFault | undefined {
  const object = dataAt(args, path);
  const isUnnamed = lacks(object, ["metadata", "name"]) && lacks(object, ["metadata", "generateName"]);
  const missing = lacks(object, ["kind"])
    ? "kind"
    : isApplied && (lacks(object, ["apiVersion"]) ? "apiVersion" : isUnnamed && "metadata.name");
  if (!missing) return undefined;
  const help = missing === "metadata.name" ? "unlike a component's, a step's object is given no name" : undefined;
  return argumentFault(call, path, `is given an object without \`${missing}\``, help);
}

function unknownLive(): Unknown {
  return new Unknown("the live object");
}

/** An object as a cluster may hold it, when all that is sure is which object it is. */
function identityOf(object: Data | undefined): DataObject {
  const sure = (path: Path): Data => dataAt(object, path) || unknownLive();
  const metadata = { name: sure(["metadata", "name"]), [UNKNOWN_REST]: unknownLive() };
  return { apiVersion: sure(["apiVersion"]), kind: sure(["kind"]), metadata, [UNKNOWN_REST]: unknownLive() };
}

/** The provider falls back on the namespace `default`, not on the Application's. */
function placed(object: DataObject): DataObject {
  const { metadata, kind } = object;
  const isUnplaced = kind !== "Namespace" && isDataObject(metadata) && lacks(object, ["metadata", "namespace"]);
  return isUnplaced ? { ...object, metadata: { ...metadata, namespace: "default" } } : object;
}

function applyAll(call: Call, args: Data, paths: readonly Path[]): Played {
  const cluster = (dataAt(args, ["cluster"]) || LOCAL) as string | Unknown;
  const applied: AppliedObject[] = [];
  for (const path of paths) {
    const fault = identityFault(call, args, path, true);
    if (fault) return failing(fault);
    const object = dataAt(args, path);
    applied.push({
      path: [...pathOf(call.labels), ...path.slice(1)],
      cluster,
      object: isDataObject(object) ? placed(object) : { [UNKNOWN_REST]: (object as Unknown).derived() },
    });
  }
  return { applied };
}

function lookUp(call: Call, args: Data, known: DataObject): Played {
  const fault = identityFault(call, args, ["value"], false);
  return fault ? failing(fault) : { known };
}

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
  return { known: { placements: hasTopology ? placements : [{ cluster: LOCAL, namespace: "" }] } };
}

const PLAYERS: Readonly<Record<Effect, Player>> = {
  apply(call, args) {
    return { ...applyAll(call, args, [["value"]]), known: { value: identityOf(dataAt(args, ["value"])) } };
  },
  "apply-each"(call, args) {
    const objects = dataAt(args, ["value"]);
    return applyAll(call, args, Array.isArray(objects) ? objects.map((_, at) => ["value", at]) : [["value"]]);
  },
  patch: (call, args) => lookUp(call, args, { result: identityOf(dataAt(args, ["value"])) }),
  read: (call, args) => lookUp(call, args, { value: identityOf(dataAt(args, ["value"])) }),
  delete: (call, args) => lookUp(call, args, {}),
  wait(call, args) {
    return dataAt(args, ["continue"]) === false ? ending("wait", call, args, "has a condition that never holds") : {};
  },
  suspend(call, args) {
    const duration = dataAt(args, ["duration"]);
    const help = typeof duration === "string" && duration !== "" && durationHelp(duration);
    if (!help) return {};
    return failing(argumentFault(call, ["duration"], `is given ${quote(duration)}, which is no duration`, help));
  },
  fail: (call, args) => ending("fail", call, args, "is reached"),
  break: (call, args) => ending("break", call, args, "is reached"),
  place,
  decode(_, args) {
    const bytes = dataAt(args, ["bt"]);
    return typeof bytes === "string" ? { known: { str: Buffer.from(bytes, "base64").toString() } } : {};
  },
};

export function play(call: Call, surroundings: Surroundings): Played {
  const { effect, isUnwired } = call.called;
  if (isUnwired === true || (isUnwired && surroundings.target.has(isUnwired))) {
    const message = `${describeCall(call)} is declared, but KubeVela has no working code behind it`;
    return failing(new CallFault(message, "call the function of the same purpose in another package"));
  }
  const args = argumentsOf(call);
  if (args instanceof CallFault) return failing(args);
  return effect ? PLAYERS[effect](call, args, surroundings) : {};
}

/** The fields that a call gains when it returns. */
export function resultsOf({ called }: Call, { known }: Played): DataObject | undefined {
  if (!called.gives) return undefined;
  const results = { ...(unknownOfType(called.gives, `the result of ${titleOf(called)}`) as DataObject), ...known };
  return called.isBare ? results : { $returns: results };
}
