// The objects that the old version of an Application left in its clusters, and how sure that is.
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/collections.js";
import { type Data, type DataObject, dataAt } from "../../base/data.js";
import type { Application } from "../../oam/application.js";
import { textAt } from "../../oam/definition.js";
import { Template, templateOf } from "../../oam/template.js";
import type { Delivery, Use } from "../../plan/delivery.js";
import { placeOf } from "../../plan/places.js";
import { type Evaluation, evaluatePlan } from "../evaluation.js";
import { isForced } from "../immutability/index.js";
import type { Scope } from "../scope.js";
import type { OldVersion, Version } from "../version.js";
import { SOME_REVISION, withContext } from "./remake.js";

export const PUBLISH_VERSION = "app.oam.dev/publishVersion";

/** What a template can read of the Application, beyond its own component. */
const APPLICATION_FIELDS = [
  "appRevision",
  "appRevisionNum",
  "publishVersion",
  "appLabels",
  "appAnnotations",
  "components",
];

/** Whether KubeVela keeps the spec that it has, because the Application stays pinned to one published version. */
export function isPinned(before: Application, after: Application): boolean {
  const version = after.annotations[PUBLISH_VERSION];
  return Boolean(version) && version === before.annotations[PUBLISH_VERSION];
}

export function isNewRevision(before: Application, after: Application): boolean {
  return (
    before.annotations[PUBLISH_VERSION] !== after.annotations[PUBLISH_VERSION] ||
    !isDeepStrictEqual(before.spec, after.spec)
  );
}

const usesIn = ({ component, traits }: Delivery): Use[] => [component, ...traits];

/** The components whose deliveries differ in anything that their own lines or their definitions decide. */
function editedComponents(before: Version, after: Version): Set<string> {
  const outline = (delivery: Delivery, scope: Scope): unknown => [
    placeOf(delivery),
    usesIn(delivery).map((use) => [use.type, use.properties, scope.resolve(use)?.template]),
  ];
  const [olds, news] = [before, after].map(({ plan }) => groupBy(plan.deliveries, ({ component }) => component.name));
  const isEdited = (name: string): boolean =>
    !isDeepStrictEqual(
      olds.get(name)?.map((each) => outline(each, before.scope)),
      news.get(name)?.map((each) => outline(each, after.scope)),
    );
  return new Set([...olds.keys()].filter(isEdited));
}

function readsApplication(use: Use, scope: Scope): boolean {
  const definition = scope.resolve(use);
  const template = definition && !definition.isTerraform && templateOf(definition, scope);
  return template instanceof Template && APPLICATION_FIELDS.some((field) => template.readsContext(field));
}

/**
 * The old version, as far as the update may change it. Most updates touch one component, and only that is rendered.
 * The new version is rendered as the first revision, so the old one gets the revision before it.
 */
export function earlierEvaluation(before: Version, after: Version): Evaluation | undefined {
  const { plan, scope } = before;
  const edited = editedComponents(before, after);
  const isRevised = isNewRevision(scope.application, after.scope.application);
  if (!isRevised && edited.size === 0) return undefined;
  // A value may travel from any delivery, and an update policy also meets the objects that do not change.
  const needsAll =
    [...plan.steps, ...plan.deliveries.flatMap(usesIn)].some(({ inputs }) => inputs.length > 0) ||
    after.plan.builtInPolicies.some(({ type }) => type === "resource-update");
  const mayChange = (delivery: Delivery): boolean =>
    needsAll ||
    edited.has(delivery.component.name) ||
    (isRevised && usesIn(delivery).some((use) => readsApplication(use, scope)));
  const revision: DataObject = isRevised ? { appRevision: `${scope.application.name}-v0`, appRevisionNum: 0 } : {};
  const contextOf = (name: Data | undefined): DataObject =>
    isRevised && edited.has(String(name)) ? { ...revision, revision: SOME_REVISION } : revision;
  return evaluatePlan({ ...plan, deliveries: plan.deliveries.filter(mayChange) }, withContext(scope, contextOf));
}

/** The phases in which the workflow has applied everything. */
const SETTLED = ["running", "unhealthy"];

/** Whether the old version's status shows that all of it was applied, or `undefined` if it has none. */
export function wasDeployed({ object }: OldVersion): boolean | undefined {
  const phase = textAt(object as Data, "status", "status");
  if (phase === undefined) return undefined;
  const [seen, latest] = [
    ["status", "observedGeneration"],
    ["metadata", "generation"],
  ].map((path) => dataAt(object as Data, path));
  return SETTLED.includes(phase) && !(typeof seen === "number" && typeof latest === "number" && seen < latest);
}

/** Why the old spec need not be what is live. An error would then refuse the very edit that mends things. */
export function whyNotLive(
  old: OldVersion,
  before: Application,
  { application: after, settings }: Scope,
): string | undefined {
  if (isForced(after)) return "the force annotation is set, so what is live is left to decide";
  if (wasDeployed(old) === false) return "the old version was not applied to the end, so what is live may differ";
  if (isPinned(before, after)) return "once `publishVersion` changes, unless the old spec was never published";
  const isApplied = settings.isReapplied || after.annotations["app.oam.dev/autoUpdate"] === "true";
  if (!isApplied && !isNewRevision(before, after)) return "once the Application is next applied";
  return wasDeployed(old) !== true && old.isRefused()
    ? "the old version has errors, so what is live may differ"
    : undefined;
}
