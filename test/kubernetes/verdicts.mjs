// Compares velagate's faults for a case with the API server's verdict on it.

import { formatPath } from "../../src/base/data.js";
import { Budget } from "../../src/base/limits.js";
import { checkObject, checkUpdate } from "../../src/kubernetes/index.js";
import { afterPatch } from "../../src/review/objects/patch.js";

/** A letter each, so that a run can be recorded as one string. */
export const VERDICTS = {
  accepted: "a",
  /** Accepted, with a warning of an unknown field. */
  dropped: "d",
  /** Refused before any rule ran, for the type of a value. */
  undecodable: "t",
  refused: "r",
  /** There was no update to judge, so the case counts as a refused new object. */
  oldRefused: "o",
  /** Refused only for a setting of that cluster. */
  undecided: "-",
};

export const clusterOf = (minor) => ({ minor, budget: new Budget(), customKind: () => undefined });

export const isRefusal = (fault) => ["invalid", "immutable", "not-served"].includes(fault.class) && !fault.doubt;

/** As in a review, an updated object is judged as it is written, and a fault that the patch hides is only doubted. */
export function faultsOf({ old, object, replaced }, minor) {
  const cluster = clusterOf(minor);
  if (!old) return checkObject(object, cluster);
  const next = replaced ? object : afterPatch(old, object);
  const placeOf = (fault) => `${fault.class} ${formatPath(fault.path)}`;
  const isHidden = (fault) => !checkObject(next, cluster, old).some((each) => placeOf(each) === placeOf(fault));
  const own = checkObject(object, cluster, old).map((fault) =>
    fault.class === "invalid" && next !== object && isHidden(fault) ? { ...fault, doubt: "the patch hides it" } : fault,
  );
  return [...own, ...checkUpdate(old, next, cluster, { replaced })];
}

/** The `group` that the case counts in, and the `mistake`, if velagate makes one. */
export function compare(generated, verdict, minor) {
  if (verdict === VERDICTS.undecided) return { group: "left out", faults: [] };
  const judged = verdict === VERDICTS.oldRefused ? { object: generated.old } : generated;
  const faults = faultsOf(judged, minor);
  const refuses = faults.some(isRefusal);
  if (verdict === VERDICTS.accepted || verdict === VERDICTS.dropped) {
    // A patch leaves out what has not changed, so the server warns of less.
    const warnsAlike =
      judged.old || faults.some((fault) => fault.class === "unknown-field") === (verdict === VERDICTS.dropped);
    const mistake = refuses ? "wrong refusal" : warnsAlike ? undefined : "wrong about unknown fields";
    return { group: judged.old ? "accepted updates" : "accepted objects", faults, mistake };
  }
  const group = judged.old
    ? "refused updates"
    : verdict === VERDICTS.undecodable
      ? "refused for a type"
      : "refused by a rule";
  return {
    group,
    faults,
    mistake: refuses ? undefined : faults.some((fault) => fault.doubt) ? "only a warning" : "missed refusal",
  };
}

/** @param results What `compare` gave for each case. */
export function summaryOf(results) {
  const count = (test) => results.filter(test).length;
  const refusals = count(({ group }) => group.startsWith("refused"));
  const groups = [...new Set(results.map(({ group }) => group))].sort().map((name) => ({
    group: name,
    cases: count(({ group }) => group === name),
    mistakes: count(({ group, mistake }) => group === name && mistake),
  }));
  return {
    groups,
    refusals,
    found: refusals - count(({ group, mistake }) => group.startsWith("refused") && mistake),
    warned: count(({ mistake }) => mistake === "only a warning"),
  };
}

export const describeFault = (fault) => `${fault.class} ${formatPath(fault.path)}: ${fault.message}`;
