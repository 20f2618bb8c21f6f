// `--server`: what only the cluster knows, such as its quotas, its other webhooks and its live objects.
import { dataAt, firstUnknown } from "../../base/data.js";
import type { Problem } from "../../diagnostics/problem.js";
import { isCrd } from "../../oam/catalog-crd.js";
import { textAt } from "../../oam/definition.js";
import { LOCAL } from "../../plan/placement.js";
import { below } from "../../plan/planner.js";
import { type AppliedObject, titleOf } from "../objects/applied.js";
import { sentObjects } from "../objects/index.js";
import { withoutPlaceholders } from "../objects/placeholders.js";
import { keptPaths, parseFieldPath, ruleFor } from "../objects/policies.js";
import { Report } from "../objects/report.js";
import { problemOf } from "../subject.js";
import type { Version } from "../version.js";
import type { Answer, DryRuns } from "./answer.js";

const NOT_SENT: Problem = {
  rule: "not-checked",
  place: { path: ["spec"] },
  message: "no object was sent to the cluster, since some are known to be refused",
};

function whyNotSent({ cluster, object }: AppliedObject): string | undefined {
  if (cluster !== LOCAL) return "it may go to another cluster";
  if (firstUnknown(object)) return "a part of it is known only at run time";
  return withoutPlaceholders(object) === object ? undefined : "it holds a placeholder";
}

/** Why KubeVela need not send the patch that the dry run has sent. */
function otherManner({ object, policies }: AppliedObject): string | undefined {
  if (ruleFor("resource-update", object, policies)) return "a `resource-update` policy applies to it";
  if (keptPaths(object, policies).length > 0) return "an `apply-once` policy keeps some of its fields";
  // The patch of the dry run replaces lists, and so would take away what admission has added to a Pod's.
  return object.kind === "Pod" ? "admission may have added to the live Pod" : undefined;
}

class ServerReview {
  readonly report: Report;
  readonly sent: readonly AppliedObject[];

  constructor(private readonly version: Version) {
    this.report = new Report(version.plan, version.scope);
    this.sent = sentObjects(version);
  }

  note(applied: AppliedObject, message: string): void {
    this.report.note(applied, { path: [], message });
  }

  judge(applied: AppliedObject, { causes = [], lack, obstacle, warnings = [], live }: Answer): void {
    const { maker, object } = applied;
    if (obstacle) this.note(applied, `the cluster did not judge it: ${obstacle}`);
    if (lack && this.supplies(applied, lack.what)) {
      this.note(applied, `the cluster cannot judge it before the Application has made its ${lack.what}`);
    } else if (lack) this.refuse(applied, "", lack.message, "unless that is made first");

    const manner = live && otherManner(applied);
    for (const { field, message } of causes) {
      if (manner) this.note(applied, `the cluster refuses a plain patch, but ${manner}: ${message}`);
      else this.refuse(applied, field, message, applied.isCertain ? undefined : "if it is applied");
    }
    for (const warning of warnings) {
      const message = `the cluster warns of ${titleOf(object)}: ${warning}`;
      this.report.add(problemOf(maker.use, "cluster-warning", below(maker.use.place, "type"), message));
    }
    if (live) this.checkOwner(applied, live.owner);
  }

  private refuse(rendered: AppliedObject, field: string, message: string, doubt: string | undefined): void {
    const fault = { path: parseFieldPath(field), message };
    this.report.charge({ rendered, fault, rule: "invalid-object", verdict: "the cluster refuses", doubt });
  }

  private supplies({ object }: AppliedObject, what: NonNullable<Answer["lack"]>["what"]): boolean {
    const namespace = textAt(object, "metadata", "namespace");
    return this.sent.some(({ object: other }) =>
      what === "kind"
        ? isCrd(other) && dataAt(other, ["spec", "names", "kind"]) === object.kind
        : what === "namespace" && other.kind === "Namespace" && textAt(other, "metadata", "name") === namespace,
    );
  }

  /** KubeVela writes only to a live object whose labels name this Application. */
  private checkOwner({ maker, object, policies }: AppliedObject, owner: string | undefined): void {
    const { name, namespace } = this.version.scope.application;
    if (maker.manner.isTracked === false || owner === `${namespace}/${name}`) return;
    if (ruleFor("shared-resource", object, policies) || (!owner && ruleFor("take-over", object, policies))) return;
    const whose = owner ? `belongs to the Application ${owner}` : "belongs to no Application";
    const message = `${titleOf(object)} exists and ${whose}, so KubeVela would refuse to write it`;
    const help = `rename it, or add a \`${owner ? "shared-resource" : "take-over"}\` policy`;
    this.report.add(problemOf(maker.use, "object-collision", maker.use.place, message, help));
  }
}

/** @param known What the review has found so far. The cluster would only repeat a refusal that is among it. */
export function serverProblems(version: Version, dryRuns: DryRuns, known: readonly Problem[]): Problem[] {
  const refusals: readonly string[] = ["invalid-object", "immutable-object", "invalid-name"];
  if (known.some(({ rule, isDoubtful }) => refusals.includes(rule) && !isDoubtful)) return [NOT_SENT];
  const review = new ServerReview(version);
  for (const applied of review.sent) {
    const reason = whyNotSent(applied);
    const answer = reason ? undefined : dryRuns.answerFor(applied.object, applied.maker.manner.isPatch === true);
    if (answer) review.judge(applied, answer);
    else review.note(applied, `it was not sent to the cluster${reason ? `, since ${reason}` : ""}`);
  }
  return review.report.problems;
}
