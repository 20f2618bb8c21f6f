// Finds the objects that hold a marked value, and that the update gives to another component, policy or step.
import { groupBy } from "../../base/collections.js";
import { type Data, dataAt } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import { withoutVersion } from "../../oam/definition.js";
import { type Use, usesOf as usesIn } from "../../plan/delivery.js";
import { LOCAL } from "../../plan/placement.js";
import { isSameName } from "../../plan/places.js";
import type { RenderedObject } from "../../render/objects.js";
import { remake, usesOf } from "../objects/remake.js";
import { subjectOf } from "../subject.js";
import type { Version } from "../version.js";
import { isSame } from "./changes.js";
import { type Claim, claimsOfUse } from "./claims.js";
import { type Comparison, givenName } from "./comparison.js";
import { writtenFields } from "./fields.js";
import type { Problems } from "./problems.js";

const typeOf = ({ kind, type }: Use): string => `${kind} ${withoutVersion(type)}`;

/** Equal for the uses that the other checks compare with each other. */
const writerOf = (use: Use): string => `${typeOf(use)} ${givenName(use)}`;

/** Names an object within its cluster, unless a part of its name arrives at run time. */
function identityOf({ object }: RenderedObject): string | undefined {
  const parts = [object.kind, dataAt(object, ["metadata", "name"]), dataAt(object, ["metadata", "namespace"]) ?? ""];
  return parts.every((part) => typeof part === "string") ? parts.join("/") : undefined;
}

const asRendered = (data: Data | undefined): { name: string; data: Data }[] => (data ? [{ name: "", data }] : []);

function appliedObjects(version: Version): RenderedObject[] {
  const { runsOf } = version.evaluation();
  return version
    .objects()
    .filter(({ maker: { delivery } }) => !delivery || (delivery.by && runsOf(delivery.by) !== "never"));
}

/** Evaluating the old version is costly, and one use alone can take nothing over. */
function hasSeveralWriters(versions: readonly Version[]): boolean {
  const uses = versions.flatMap(({ plan }) => [plan.deliveries.flatMap(usesIn), plan.policies, plan.steps]);
  return new Set(uses.flat().map(writerOf)).size > 1;
}

class Takeover {
  private readonly fields = lazy(() => {
    const { taker, comparison } = this;
    return writtenFields(taker, (leaf) => comparison.sources.rendered(leaf, usesOf(taker)));
  });

  /** @param earlier All that the old version may have applied under the taker's name in its cluster. */
  constructor(
    private readonly comparison: Comparison,
    private readonly problems: Problems,
    private readonly taker: RenderedObject,
    private readonly earlier: readonly RenderedObject[],
  ) {}

  check(old: RenderedObject): void {
    const { comparison, taker } = this;
    const { before, after } = comparison;
    const uses = usesOf(old);
    for (const use of uses) {
      const successor = usesOf(taker).findLast((each) => typeOf(each) === typeOf(use));
      const readers = comparison.markers(use, successor ?? use);
      const claims = claimsOfUse(comparison, use, readers, before, (standIn) =>
        asRendered(remake(old, uses.with(uses.indexOf(use), standIn), before.scope)),
      );
      after.scope.budget.spend(claims.length * this.earlier.length);
      for (const claim of claims) if (!this.isAsBefore(claim)) this.report(old, claim, successor);
    }
  }

  /** Two writers that disagreed before the update may go on doing so. */
  private isAsBefore({ field }: Claim): boolean {
    return this.earlier.some((old) => isSame(writtenFields(old).get(field), this.fields().get(field)));
  }

  private report(old: RenderedObject, { use, path, field, rendered }: Claim, successor: Use | undefined): void {
    const { comparison, problems, taker } = this;
    const [writer] = usesOf(taker);
    const isCertain = isSameName(old.cluster || LOCAL, taker.cluster || LOCAL);
    const title = `${taker.object.kind} "${dataAt(taker.object, ["metadata", "name"])}"`;
    const doubt = `${subjectOf(writer)} ${isCertain ? "takes" : "may take"} over ${title} from ${subjectOf(usesOf(old)[0])}`;
    const differences = (successor ? comparison.uses(use, successor) : []).filter((difference) =>
      path.every((key, index) => key === difference.path[index]),
    );
    const hasGap = [old, taker].some(({ maker }) => maker.delivery?.gap);
    for (const difference of differences) {
      if (problems.has(difference.use, difference.path)) continue;
      problems.report(difference, isCertain && !hasGap ? {} : { doubt });
    }
    const to = this.fields().get(field);
    if (differences.length > 0 || to === undefined || problems.has(writer, path)) return;
    problems.report({ kind: "uncertain", use, path, from: rendered, to }, { doubt, place: writer.place });
  }
}

/** It runs after the other checks, whose findings say more about a field that both find. */
export function checkTakeovers(comparison: Comparison, problems: Problems): void {
  const { before, after } = comparison;
  if (!hasSeveralWriters([before, after])) return;
  const olds = groupBy(appliedObjects(before), identityOf);
  const components = new Set(after.plan.deliveries.map(({ component }) => component.name));
  for (const [identity, takers] of groupBy(appliedObjects(after), identityOf)) {
    const namesakes = (identity && olds.get(identity)) || [];
    if (new Set([...namesakes, ...takers].map(({ maker }) => writerOf(maker.use))).size === 1) continue;
    for (const taker of takers) {
      after.scope.budget.spend(namesakes.length / 16);
      const { use } = taker.maker;
      const earlier = namesakes.filter(({ cluster }) => isSameName(cluster || LOCAL, taker.cluster || LOCAL) !== false);
      const takeover = new Takeover(comparison, problems, taker, earlier);
      for (const old of earlier) {
        // `checkStepWrites` judges a step that writes the object of a component that stays.
        const isStepWrite = use.kind === "workflow-step" && components.has(old.component as string);
        if (writerOf(old.maker.use) !== writerOf(use) && !isStepWrite) takeover.check(old);
      }
    }
  }
}
