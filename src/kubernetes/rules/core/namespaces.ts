// Namespace, and the quotas and limits inside it.
import { quote } from "../../../base/shape.js";
import { liveOf, refuseChange } from "../../changes.js";
import { type Field, type Rule, UNKNOWN } from "../../field.js";
import { dnsLabel, qualifiedName } from "../../formats/names.js";
import { prefixedFinalizer, SET_OPERATORS, valuesFitOperator } from "../metadata.js";
import { all, each, eachKey, forbid, type KindRules, oneOf, required, struct, uniqueBy } from "../rule.js";
import { COUNTED, containerResourceName, mayOvercommit, resourceAmount, resourceName } from "./resources.js";

export const namespace: KindRules = {
  name: dnsLabel,
  // An update leaves these as they are.
  check: (object) =>
    object.inspection.live || object.at("spec", "finalizers").each(all(qualifiedName, prefixedFinalizer)),
};

const withLists = (name: string): string[] => [name, `requests.${name}`, `limits.${name}`];
const POD_RESOURCES = ["pods", ...withLists("cpu"), ...withLists("memory")];
const QUOTA_RESOURCES = [
  ...new Set([...POD_RESOURCES, ...withLists("ephemeral-storage"), "requests.storage", ...COUNTED]),
];
const QUOTA_HUGE_PAGES = /^(?:requests\.)?hugepages-/;

/** The standard resources that each scope can limit. */
const SCOPES: Readonly<Record<string, readonly string[]>> = {
  Terminating: POD_RESOURCES,
  NotTerminating: POD_RESOURCES,
  BestEffort: ["pods"],
  NotBestEffort: POD_RESOURCES,
  PriorityClass: POD_RESOURCES,
  CrossNamespacePodAffinity: POD_RESOURCES,
  VolumeAttributesClass: ["persistentvolumeclaims", "requests.storage"],
};

const scopeName = oneOf(...Object.keys(SCOPES));

function checkScopes(scopes: readonly Field[]): void {
  const named = new Map<string, Field>();
  for (const scope of scopes) {
    scope.check(scopeName);
    if (typeof scope.value === "string" && Object.hasOwn(SCOPES, scope.value)) named.set(scope.value, scope);
  }
  for (const [name, scope] of named) {
    named.get(`Not${name}`)?.refuse(`\`Not${name}\` cannot be set together with \`${name}\``, { related: [scope] });
    scope.root.at("spec", "hard").each(({ asKey }) => {
      const isStandard = QUOTA_RESOURCES.includes(asKey.text) || QUOTA_HUGE_PAGES.test(asKey.text);
      if (!isStandard || SCOPES[name].includes(asKey.text)) return;
      asKey.refuse(`a quota with the scope \`${name}\` cannot limit ${quote(asKey.text)}`, { related: [scope] });
    });
  }
}

const scopeRequirement = struct(
  {
    operator: (operator) => {
      const hasValues = ["PriorityClass", "VolumeAttributesClass"].includes(operator.parent.at("scopeName").text);
      (hasValues ? oneOf(...SET_OPERATORS) : oneOf("Exists"))(operator);
    },
  },
  required("operator"),
  valuesFitOperator,
);

export const resourceQuota: KindRules = {
  check: struct({
    spec: struct({
      hard: all(eachKey(resourceName(QUOTA_RESOURCES, QUOTA_HUGE_PAGES)), each(resourceAmount)),
      scopes: (scopes) => checkScopes(scopes.parts),
      scopeSelector: struct({
        matchExpressions: all(each(scopeRequirement), (list) =>
          checkScopes(list.parts.map((each) => each.at("scopeName"))),
        ),
      }),
    }),
  }),
  checkChange: (quota) => {
    const scopes = quota.at("spec", "scopes");
    const asSet = (list: Field): string => JSON.stringify([...new Set(list.all.map((scope) => scope.text))].sort());
    if (asSet(scopes) !== asSet(liveOf(scopes))) refuseChange([scopes], "the scopes of a quota cannot change");
  },
};

/** The bounds of one resource, from the lowest to the highest. */
const BOUNDS = ["min", "defaultRequest", "default", "max"];
const LISTS = [...BOUNDS, "maxLimitRequestRatio"];

function checkOrder(limit: Field, name: string): void {
  const given = BOUNDS.map((list) => limit.at(list, name)).filter((bound) => bound.isSurelySet);
  for (const [index, high] of given.entries()) {
    const low = given[index - 1];
    if (!low?.quantity || !high.quantity || low.quantity.milli <= high.quantity.milli) continue;
    const message = `the ${low.parent.label} ${low.quantity.text} is above the ${high.parent.label} ${high.quantity.text}`;
    low.refuse(message, { related: [high] });
  }
}

function checkRatio(limit: Field, name: string): void {
  const ratio = limit.at("maxLimitRequestRatio", name);
  if (!ratio.quantity) return;
  if (ratio.quantity.milli < 1000) ratio.refuse(`expected a ratio of 1 or more, got ${ratio.quantity.text}`);
  const [min, max] = [limit.at("min", name), limit.at("max", name)];
  if (!min.quantity || !max.quantity || !(ratio.quantity.milli / 1000 > max.quantity.milli / min.quantity.milli))
    return;
  ratio.refuse(`the ratio ${ratio.quantity.text} is above that of \`max\` to \`min\``, { related: [min, max] });
}

function checkNotOvercommitted(limit: Field, name: string): void {
  const request = limit.at("defaultRequest", name);
  const written = limit.at("default", name);
  const most = written.isSet || limit.at("type").text !== "Container" ? written : limit.at("max", name);
  if (mayOvercommit(name) || !request.quantity || !most.quantity || request.quantity.milli === most.quantity.milli)
    return;
  request.refuse(`the default request for ${request.label} has to equal its default limit`, { related: [most] });
}

function boundsAgree(limit: Field): void {
  const names = new Set(LISTS.flatMap((list) => limit.at(list).parts.map((entry) => entry.key as string)));
  for (const name of names) {
    for (const check of [checkOrder, checkRatio, checkNotOvercommitted]) limit.check(() => check(limit, name));
  }
}

const anyResourceName = resourceName([...QUOTA_RESOURCES, "storage"], QUOTA_HUGE_PAGES);

function suitsType(type: Field): void {
  const limit = type.parent;
  const name: Rule = type.text === "Pod" || type.text === "Container" ? containerResourceName : anyResourceName;
  for (const list of LISTS) eachKey(name)(limit.at(list));
  if (type.text === "Pod")
    for (const key of ["default", "defaultRequest"]) forbid(limit.at(key), "for the type `Pod`", type);
  if (type.text === "PersistentVolumeClaim" && !limit.at("min", "storage").isSet && !limit.at("max", "storage").isSet) {
    limit.refuse("a limit on claims needs `storage` under `min` or `max`", { related: [type] });
  }
}

const standardType = oneOf("Container", "Pod", "PersistentVolumeClaim");

const limit = struct(
  { type: all((type) => (type.text.includes("/") ? qualifiedName : standardType)(type), suitsType) },
  required("type"),
  boundsAgree,
);

export const limitRange: KindRules = {
  // The API server makes up a name for this kind alone.
  prepare: (object) => object.at("metadata", "name").isSet || object.at("metadata").set("name", UNKNOWN),
  check: struct({ spec: struct({ limits: all(each(limit), uniqueBy("type")) }) }),
};
