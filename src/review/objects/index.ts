// Would Kubernetes take what an Application deploys?
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/collections.js";
import { type DataObject, dataAt, Unknown } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import type { Place, Problem } from "../../diagnostics/problem.js";
import { RULES } from "../../diagnostics/rules/index.js";
import { checkObject, type Fault, isBuiltIn } from "../../kubernetes/index.js";
import { Template, templateOf } from "../../oam/template.js";
import type { Use } from "../../plan/delivery.js";
import type { BuiltInPolicy } from "../../plan/policy-shapes.js";
import type { Step } from "../../plan/workflow.js";
import type { RenderedObject } from "../../render/objects.js";
import { placeKey } from "../finding.js";
import type { OldVersion, Version } from "../version.js";
import { type AppliedObject, appliedObjects, clusterKey } from "./applied.js";
import { Clusters } from "./clusters.js";
import { reportCollisions, reportDoubleClaims } from "./collisions.js";
import { earlierEvaluation, isPinned, PUBLISH_VERSION, wasDeployed, whyNotLive } from "./earlier.js";
import { type Context, faultKey, reportFaults } from "./faults.js";
import { reportIdleRules } from "./idle-rules.js";
import { isKeeperPolicy } from "./policies.js";
import { recordFaults } from "./record.js";
import { remake, SOME_REVISION, usesOf, withContext } from "./remake.js";
import { Report } from "./report.js";
import { reportStrayPatch } from "./stray-patches.js";
import { type Change, outcomeOf, reportChange, reportSkipped } from "./updates.js";

/** Since this version, the API server lets a custom resource keep a value that its CRD has come to forbid. */
const RATCHETING_MINOR = 30;

/** The writers of each object, in the order of the workflow. */
function writersOf(applied: readonly AppliedObject[]): Map<string, AppliedObject[]> {
  const writers = applied.filter(
    ({ identity, isReadOnly, maker, runs }) =>
      identity !== undefined && !isReadOnly && !maker.manner.isPatch && runs !== "never",
  );
  return groupBy(writers, (each) => `${each.identity} ${clusterKey(each)}`);
}

/** Tells whether just this was judged before, as it is when one component goes to many clusters. */
function repeatFilter(): (applied: AppliedObject, old: AppliedObject | undefined) => boolean {
  const seen = new Map<Use, Map<string, unknown[]>>();
  return ({ maker, identity, object, destination, isCertain }, old) => {
    const ofUse = seen.get(maker.use) ?? new Map<string, unknown[]>();
    seen.set(maker.use, ofUse);
    const key = `${maker.output} ${identity} ${destination.minor} ${destination.isForeign} ${isCertain}`;
    const [last, content] = [ofUse.get(key), [object, old?.object, old?.isCertain]];
    ofUse.set(key, content);
    return last !== undefined && isDeepStrictEqual(last, content);
  };
}

class ObjectReview implements Context {
  readonly scope;
  readonly clusters: Clusters;
  readonly report: Report;
  readonly applied: AppliedObject[];

  constructor(
    private readonly version: Version,
    private readonly old?: OldVersion,
  ) {
    const { scope, plan, objects } = version;
    this.scope = scope;
    this.clusters = new Clusters(scope, objects);
    this.report = new Report(plan, scope);
    this.applied = appliedObjects(objects(), version.evaluation(), scope, this.clusters);
  }

  run(): void {
    const writers = writersOf(this.applied);
    const changes = new Map(
      [...this.changesWithinRun(writers), ...this.changesSinceOld(writers)].map((each) => [each.applied, each]),
    );
    const skipped = this.skippedDeliveries(changes);
    const isRepeat = repeatFilter();
    for (const applied of this.applied) {
      const change = changes.get(applied);
      if (isRepeat(applied, change?.old)) continue;
      reportStrayPatch(this, applied);
      const isSound = this.judge(applied, change);
      if (!change || !isSound) continue;
      const isSkipped = skipped.has(applied.maker.delivery);
      reportChange(this, isSkipped ? { ...change, doubt: () => "unless KubeVela skips the change" } : change);
    }
    const groups = [...writers.values()];
    for (const group of groups) reportCollisions(this, group);
    reportDoubleClaims(
      this,
      groups.map((group) => group[group.length - 1]),
    );
  }

  /** Reports the faults of the object itself. @returns Whether it has none that would hide those of a change. */
  private judge(applied: AppliedObject, change: Change | undefined): boolean {
    const next = lazy(() => change && outcomeOf(change));
    const check = (object: DataObject): Fault[] => [
      ...checkObject(object, applied.destination, next() && change?.old.object),
      ...recordFaults(object, applied, change !== undefined),
    ];
    let faults = check(applied.object);
    if (faults.length === 0) return true;
    if (faults.some((fault) => fault.class === "invalid")) faults = this.withRealRevision(applied, faults, check);
    const afterUpdate = lazy(() => new Set(check(next() ?? applied.object).map(faultKey)));
    const ofOld = lazy(
      () =>
        new Set(
          change && checkObject(change.old.object, applied.destination).map((fault) => sameFaultKey(change.old, fault)),
        ),
    );
    const doubtAbout = (fault: Fault): string | undefined => {
      if (!change || fault.class !== "invalid") return undefined;
      if (!afterUpdate().has(faultKey(fault)))
        return "the patch of the live object hides this, but creating it anew would fail";
      return this.mayBeLiveWithFault(applied) && ofOld().has(sameFaultKey(applied, fault))
        ? "the old version has this too, and a live object may keep it"
        : undefined;
    };
    reportFaults(this, applied, faults, check, (fault) => ({
      rule: fault.class === "unknown-field" ? "unknown-object-field" : "invalid-object",
      verdict: fault.class === "unknown-field" ? "Kubernetes would drop a field of" : "Kubernetes would refuse",
      doubt: doubtAbout(fault),
      recurs: (object) => check(object).some((each) => faultKey(each) === faultKey(fault)),
    }));
    return faults.every(
      (fault) =>
        fault.class === "unknown-field" ||
        fault.class === "not-checked" ||
        fault.absent ||
        fault.doubt ||
        doubtAbout(fault),
    );
  }

  private mayBeLiveWithFault({ object: { apiVersion, kind }, destination }: AppliedObject): boolean {
    const isRatcheted = destination.minor >= RATCHETING_MINOR && !isBuiltIn(String(apiVersion), String(kind));
    return this.old !== undefined && (wasDeployed(this.old) ?? isRatcheted);
  }

  /** The faults that stay when `context.revision` is filled in, as it is in the controller. */
  private withRealRevision(applied: AppliedObject, faults: Fault[], check: (object: DataObject) => Fault[]): Fault[] {
    const readsRevision = (use: Use): boolean => {
      const definition = this.scope.resolve(use);
      const template = definition && !definition.isTerraform && templateOf(definition, this.scope);
      return template instanceof Template && template.readsContext("revision");
    };
    const uses = usesOf(applied);
    if (!applied.maker.delivery || !uses.some(readsRevision)) return faults;
    const object = remake(
      applied,
      uses,
      withContext(this.scope, () => ({ revision: SOME_REVISION })),
    );
    const left = new Set((object ? check(object) : faults).map(faultKey));
    return faults.filter((fault) => left.has(faultKey(fault)));
  }

  /** A later step meets what an earlier one applied. */
  private changesWithinRun(writers: Map<string, AppliedObject[]>): Change[] {
    const { workflow } = this.version.plan;
    const shared = [...writers.values()].filter((group) => group.length > 1);
    return shared.flatMap((group) =>
      group.slice(1).flatMap((applied, at) => {
        const old = group[at];
        const isLater = applied.by && old.by && applied.by !== old.by && workflow.comesAfter(applied.by, old.by);
        // Another step may delete the object in between.
        const isNext = (): boolean =>
          workflow.inRunOrder
            .slice(workflow.inRunOrder.indexOf(old.by as Step) + 1, workflow.inRunOrder.indexOf(applied.by as Step))
            .every(({ spec }) => spec.type === "suspend");
        return isLater
          ? [{ old, applied, doubt: () => (isNext() ? undefined : "unless a step deletes it in between") }]
          : [];
      }),
    );
  }

  private changesSinceOld(writers: Map<string, AppliedObject[]>): Change[] {
    const [old, before] = [this.old, this.old?.version()];
    if (!old || !before) return [];
    const [earlier, current] = [before.scope.application, this.scope.application];
    if (isPinned(earlier, current) && !isDeepStrictEqual(earlier.spec, current.spec)) {
      this.report.add({
        rule: "idle-edit",
        place: { path: ["metadata", "annotations", PUBLISH_VERSION] },
        message: "the spec changes but `publishVersion` does not, so KubeVela goes on with the spec that it has",
        help: `give the annotation \`${PUBLISH_VERSION}\` a new value to deploy the change`,
      });
    }
    const evaluation = earlierEvaluation(before, this.version);
    if (!evaluation) return [];
    const left = writersOf(appliedObjects(evaluation.objects(), evaluation, before.scope, this.clusters));
    const anywhere = lazy(() => groupBy([...left.values()], ([{ identity }]) => identity));
    const notLive = lazy(() => whyNotLive(old, earlier, this.scope) ?? "");
    return [...writers].flatMap(([key, [applied]]): Change[] => {
      const same = left.get(key);
      if (same) return [{ old: same[same.length - 1], applied, doubt: () => notLive() || undefined }];
      const isOpen = ({ cluster }: AppliedObject): boolean => cluster instanceof Unknown;
      const perhaps = anywhere()
        .get(applied.identity)
        ?.find(([each]) => isOpen(each) || isOpen(applied));
      return perhaps
        ? [{ old: perhaps[perhaps.length - 1], applied, doubt: () => "if a selector picks the same cluster" }]
        : [];
    });
  }

  private skippedDeliveries(changes: Map<AppliedObject, Change>): Set<unknown> {
    if (changes.size === 0 || !this.old?.version()?.plan.builtInPolicies.some(({ type }) => type === "garbage-collect"))
      return new Set();
    const skipped = [...groupBy(this.applied, ({ maker }) => maker.delivery)].filter(([delivery, objects]) => {
      const all = objects.flatMap((each) => changes.get(each) ?? []);
      return delivery && all.length === objects.length && reportSkipped(this, all);
    });
    return new Set(skipped.map(([delivery]) => delivery));
  }
}

/** Equal for one fault in two versions of an object, even if the items of a list have moved. */
function sameFaultKey({ object }: RenderedObject, { path, message }: Fault): string {
  const value = dataAt(object, path) ?? dataAt(object, path.slice(0, -1));
  return JSON.stringify([path.filter((key) => typeof key === "string"), message, value]);
}

/** Whether the Application may apply objects that were not rendered. */
function mayHideObjects({ rule }: Problem): boolean {
  return rule === "not-checked" || RULES[rule].severity === "error";
}

function isInside(inner: Place, outer: Place): boolean {
  return placeKey({ ...inner, path: inner.path.slice(0, outer.path.length) }) === placeKey(outer);
}

/** @param known What the review has found so far. A name that it warns of gets no second warning for each object. */
export function checkObjects(version: Version, old: OldVersion | undefined, known: readonly Problem[]): Problem[] {
  const review = new ObjectReview(version, old);
  review.run();
  const { builtInPolicies, gaps } = version.plan;
  if (builtInPolicies.some(isKeeperPolicy)) {
    const isComplete = gaps.length === 0 && !known.some(mayHideObjects);
    const isFaulted = ({ item }: BuiltInPolicy): boolean => known.some(({ place }) => isInside(place, item));
    reportIdleRules(
      review,
      builtInPolicies.filter((policy) => !isFaulted(policy)),
      isComplete ? review.applied : undefined,
    );
  }
  const badNames = new Set(known.filter(({ rule }) => rule === "invalid-name").map(({ place }) => placeKey(place)));
  const isEcho = ({ rule, isDoubtful, place }: Problem): boolean =>
    (isDoubtful || rule !== "invalid-object") && badNames.has(placeKey(place));
  return review.report.problems.filter((problem) => !isEcho(problem));
}

/** What KubeVela would send, for a dry run on a real API server. */
export function sentObjects(version: Version): AppliedObject[] {
  return new ObjectReview(version).applied.filter(({ isReadOnly, runs }) => !isReadOnly && runs !== "never");
}
