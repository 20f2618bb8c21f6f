// Rules of resource policies that do nothing to the objects that the Application deploys.
import { dataAt } from "../../base/data.js";
import { didYouMeanValue, listNames } from "../../base/nearest.js";
import { quote } from "../../base/shape.js";
import type { Place, Problem } from "../../diagnostics/problem.js";
import { fieldType } from "../../kubernetes/index.js";
import { below } from "../../plan/planner.js";
import type { BuiltInPolicy, ObjectSelector } from "../../plan/policy-shapes.js";
import { type AppliedObject, titleOf } from "./applied.js";
import type { Context } from "./faults.js";
import { isKeeperPolicy, type KeeperRule, parseFieldPath, picks, ruleFor, SELECTED_BY } from "./policies.js";

type Complain = (rule: Problem["rule"], place: Place, message: string, help?: string) => void;

const NOUNS: Readonly<Record<keyof ObjectSelector, string>> = {
  componentNames: "component",
  componentTypes: "component type",
  oamTypes: "OAM type",
  traitTypes: "trait type",
  resourceTypes: "kind",
  resourceNames: "name",
};

const HINTS: Readonly<Partial<Record<keyof ObjectSelector, string>>> = {
  componentTypes: "only a component's main object carries its type",
  oamTypes: "a component's main object is `WORKLOAD`, and every other object is `TRAIT`",
  traitTypes: "a trait that only patches the workload has no object of its own",
};

/** Points at the first list of the selector that leaves no object. */
function reportUnmatched(
  selector: ObjectSelector,
  place: Place,
  all: readonly AppliedObject[],
  complain: Complain,
): void {
  let left = all;
  for (const field of Object.keys(selector) as (keyof ObjectSelector)[]) {
    const names = selector[field] ?? [];
    const picked = names.length > 0 ? left.filter(({ object }) => picks({ [field]: names }, object)) : left;
    if (picked.length > 0) {
      left = picked;
      continue;
    }
    // The hash at the end of a generated name is not KubeVela's.
    if (field === "resourceNames" && left.some(({ maker }) => maker.manner.isNamedByHash)) return;
    const values = left.map(({ object }) => dataAt(object, SELECTED_BY[field]));
    const offered = [...new Set(values)].filter((value) => typeof value === "string");
    const among = left.length < all.length ? "none of those that the lists above pick" : "none";
    const message = `\`${field}\` picks no object, since ${among} has the ${NOUNS[field]} ${names.slice(0, 5).map(quote).join(" or ")}`;
    const choice = offered.length > 0 ? (didYouMeanValue(names[0], offered) ?? `they have ${listNames(offered)}`) : "";
    complain(
      "unmatched-selector",
      below(place, "selector", field),
      message,
      [HINTS[field], choice].filter(Boolean).join("; ") || undefined,
    );
    return;
  }
  complain(
    "unmatched-selector",
    place,
    "a rule whose selector lists nothing picks no object",
    "list what it is for, as in `selector: {resourceTypes: [Deployment]}`",
  );
}

/** KubeVela reads each path from the live object, and fails if it is not there. */
function reportAbsentPaths(
  paths: readonly string[],
  place: Place,
  picked: readonly AppliedObject[],
  complain: Complain,
): void {
  for (const [at, path] of paths.entries()) {
    const keys = parseFieldPath(path);
    const lacking = picked.find(
      ({ object }) => fieldType(String(object.apiVersion), String(object.kind), keys) === "absent",
    );
    if (!lacking || path.includes("*")) continue;
    const message = `${titleOf(lacking.object)} can have no field ${quote(path)}, so KubeVela fails whenever it applies the object again`;
    complain(
      "ignored-policy-setting",
      below(place, "strategy", "path", at),
      message,
      "correct the path, or narrow the rule's selector",
    );
  }
}

function reportIdleStrategy(
  policy: BuiltInPolicy,
  at: number,
  picked: readonly AppliedObject[],
  complain: Complain,
): void {
  if (policy.type !== "apply-once" && policy.type !== "garbage-collect" && policy.type !== "resource-update") return;
  const { type, item, spec } = policy;
  const rule = spec.rules?.[at];
  const place = below(item, "properties", "rules", at);
  const deciding = picked.map(({ object, policies }) => ruleFor(type, object, policies));
  const own = picked.filter((_, index) => deciding[index]?.rule === rule);
  if (own.length === 0) {
    const message = `this rule does nothing, since an earlier rule picks ${titleOf(picked[0].object)} too, and only the first counts`;
    complain("ignored-policy-setting", place, message, "merge the two rules, or put the narrower rule first");
  } else if (!rule?.strategy) {
    // Before other rules, it exempts its objects from them.
    if (at + 1 === spec.rules?.length)
      complain("ignored-policy-setting", place, "this rule does nothing, since it has no `strategy`");
  } else if (policy.type === "apply-once") {
    reportAbsentPaths(policy.spec.rules?.[at].strategy?.path ?? [], place, own, complain);
  }
}

/** @param objects All that the Application applies. Absent if there may be more. */
export function reportIdleRules(
  { scope, report }: Context,
  policies: readonly BuiltInPolicy[],
  objects: readonly AppliedObject[] | undefined,
): void {
  const tracked = objects?.filter((each) => each.policies.length > 0) ?? [];
  const statesEnable = policies.some((policy) => policy.type === "apply-once" && policy.spec.enable !== undefined);
  for (const policy of policies.filter(isKeeperPolicy)) {
    const { name, type, item } = policy;
    const complain: Complain = (rule, place, message, help) =>
      report.add({ rule, place, message: `policy ${quote(name)}: ${message}`, help, type });
    if (type === "apply-once" && !statesEnable) {
      complain(
        "ignored-policy-setting",
        item,
        "it does nothing, since `enable` is not set",
        "add `enable: true` under `properties`",
      );
    }
    const rules: readonly KeeperRule[] = tracked.length > 0 ? (policy.spec.rules ?? []) : [];
    for (const [at, rule] of rules.entries()) {
      // `propagation` is read when an object is deleted, so it is meant for objects that have left the spec.
      if (!rule || "propagation" in rule) continue;
      scope.budget.spend((tracked.length * (at + 1)) / 16);
      const picked = tracked.filter(({ object }) => picks(rule.selector, object));
      if (picked.length > 0) reportIdleStrategy(policy, at, picked, complain);
      else reportUnmatched(rule.selector ?? {}, below(item, "properties", "rules", at), tracked, complain);
    }
  }
}
