// The change from one version of an object to the next.
import { type DataObject, dataAt, isDataObject, UNKNOWN_REST } from "../../base/data.js";
import { quote } from "../../base/shape.js";
import { checkObject, checkUpdate, type Fault } from "../../kubernetes/index.js";
import { below } from "../../plan/planner.js";
import { problemOf } from "../subject.js";
import { type AppliedObject, titleOf } from "./applied.js";
import { differenceInContent, firstDifference } from "./difference.js";
import { type Context, faultKey, reportFaults } from "./faults.js";
import { afterPatch, withLiveValues } from "./patch.js";
import { type AppliedRule, keptPaths, parseFieldPath, ruleFor } from "./policies.js";

/** An object, and the one that it meets in its cluster. */
export interface Change {
  readonly old: AppliedObject;
  readonly applied: AppliedObject;
  /** Why `old` need not be what is live. It may be costly, so it is asked only about a fault. */
  doubt(): string | undefined;
}

type UpdateRule = AppliedRule<"resource-update">;

/** KubeVela compares each field with the live object's, where a struct has defaults that make it differ. */
function isRecreated(live: DataObject, object: DataObject, { rule }: UpdateRule): boolean {
  return (rule.strategy?.recreateFields ?? []).map(parseFieldPath).some((path) => {
    const value = dataAt(object, path);
    const hasDefaults =
      isDataObject(value) && (path.length === 1 || ["template", "spec"].includes(String(path.at(-1))));
    return (hasDefaults && path[0] === "spec") || firstDifference(dataAt(live, path), value) !== undefined;
  });
}

/** KubeVela fails the update if it cannot read a listed field from both the live object and the new one. */
function reportUnreadableFields({ report }: Context, change: Change, object: DataObject, update: UpdateRule): boolean {
  const fields = update.rule.strategy?.recreateFields ?? [];
  const at = fields.findIndex(
    (field) => dataAt(object, parseFieldPath(field)) === undefined && !mayHold(object, field),
  );
  if (at < 0) return false;
  const doubt = change.doubt();
  report.add({
    rule: "immutable-object",
    place: below(update.place, "strategy", "recreateFields", at),
    message:
      `policy ${quote(update.policy)}: ${titleOf(object)} has no field ${quote(fields[at])}, ` +
      `so KubeVela fails every update of it${doubt ? ` (${doubt})` : ""}`,
    help: "list only fields that the object has, or narrow the rule's selector",
    type: "resource-update",
    isDoubtful: doubt !== undefined || !change.applied.isCertain,
  });
  return true;
}

function mayHold(object: DataObject, field: string): boolean {
  const path = parseFieldPath(field);
  return path.some((_, length) => dataAt(object, [...path.slice(0, length), UNKNOWN_REST]) !== undefined);
}

function doubtAbout({ old, applied, doubt }: Change): string | undefined {
  if (applied.isFragment || old.isFragment)
    return "it may be a part of a live object, which may have this value already";
  if (ruleFor("shared-resource", applied.object, applied.policies))
    return "unless another Application owns the shared object";
  return old.isCertain ? doubt() : "if the old object was applied";
}

function wayOut({ applied: { maker, object } }: Change, { path }: Fault): string | undefined {
  if (maker.manner.isTracked === false) return undefined;
  const field = path.slice(0, path[0] === "spec" ? 2 : 1);
  const listed = dataAt(object, field) === undefined ? field.slice(0, 1) : field;
  return `to have KubeVela delete and recreate it, add a \`resource-update\` policy with \`recreateFields: [${listed.join(".")}]\``;
}

/** The object as the update would leave it, or `undefined` if it is created anew. */
export function outcomeOf({
  old,
  applied: { object, policies },
}: Pick<Change, "old" | "applied">): DataObject | undefined {
  const desired = withLiveValues(old.object, object, keptPaths(object, policies));
  const update = ruleFor("resource-update", object, policies);
  if (update && isRecreated(old.object, desired, update)) return undefined;
  return update?.rule.strategy?.op === "replace" ? desired : afterPatch(old.object, desired);
}

/** The faults that the updated object has only because it keeps parts of the live one. */
function faultsOfMixture({ old, applied: { destination } }: Change, object: DataObject, next: DataObject): Fault[] {
  if (firstDifference(object, next) === undefined) return [];
  const faults = checkObject(next, destination, old.object).filter((fault) => fault.class === "invalid");
  const own = new Set(faults.length > 0 ? checkObject(object, destination, old.object).map(faultKey) : []);
  return faults
    .filter((fault) => !own.has(faultKey(fault)))
    .map((fault) => ({ ...fault, class: "immutable", message: `${fault.message}, given what the live object keeps` }));
}

export function reportChange(context: Context, change: Change): void {
  const { old, applied } = change;
  const update = ruleFor("resource-update", applied.object, applied.policies);
  if (update && reportUnreadableFields(context, change, applied.object, update)) return;
  const replaced = update?.rule.strategy?.op === "replace" || undefined;
  const check = (object: DataObject): Fault[] => {
    const next = outcomeOf({ old, applied: { ...applied, object } });
    if (!next) return [];
    const faults = checkUpdate(old.object, next, applied.destination, { replaced });
    return faults.length > 0 ? faults : faultsOfMixture(change, object, next);
  };
  reportFaults(context, applied, check(applied.object), check, (fault) => ({
    old,
    rule: "immutable-object",
    verdict: "Kubernetes would refuse this change to",
    doubt: doubtAbout(change),
    advice: wayOut(change, fault),
  }));
}

/** The `garbage-collect` rule that keeps an object on record from one revision to the next. */
function lastingRule({ object, policies }: AppliedObject): AppliedRule<"garbage-collect"> | undefined {
  const found = ruleFor("garbage-collect", object, policies);
  return found?.rule.strategy === "never" || found?.rule.strategy === "onAppDelete" ? found : undefined;
}

/**
 * KubeVela leaves a healthy component alone if all its objects are on record as applied. Reports a change that this holds back.
 * @param changes One for each object of a delivery.
 */
export function reportSkipped({ scope, report }: Context, changes: readonly Change[]): boolean {
  const { annotations } = scope.application;
  if (annotations["app.oam.dev/autoUpdate"] === "true" || annotations["policy.oam.dev/auto-revision"] === "true")
    return false;
  const rules = changes.map(({ old }) => lastingRule(old));
  const at = changes.findIndex(({ old, applied }) => differenceInContent(old.object, applied.object));
  const lasting = rules[at];
  if (!lasting || rules.includes(undefined)) return false;
  const { maker, object } = changes[at].applied;
  const message =
    `the change to ${titleOf(object)} is skipped while the component is healthy, since under the strategy ` +
    `\`${lasting.rule.strategy}\` of policy ${quote(lasting.policy)} KubeVela counts all its objects as applied`;
  const help =
    "give one of its objects the strategy `onAppUpdate`, give the object a new name, or change the live object by hand";
  report.add(problemOf(maker.use, "idle-edit", maker.use.originOf([]), message, help));
  return true;
}
