// Finds the steps that apply or patch a component's object themselves, and so write over what a marked value renders.
import { type Data, dataAt } from "../../base/data.js";
import { mentionsOf } from "../../oam/providers/mentions.js";
import type { Effect } from "../../oam/providers/signature.js";
import type { Delivery, Use } from "../../plan/delivery.js";
import { LOCAL } from "../../plan/placement.js";
import type { Version } from "../version.js";
import { isSame } from "./changes.js";
import { claimsOf } from "./claims.js";
import type { Comparison } from "./comparison.js";
import { type Fields, writtenFields } from "./fields.js";
import { type History, outcomesOf } from "./history.js";
import type { Problems } from "./problems.js";

const WRITING: readonly (Effect | undefined)[] = ["apply", "apply-each", "patch"];

/** An object that a step sends to a cluster. */
interface Write {
  readonly step: Use;
  readonly cluster: Data;
  readonly namespace: Data;
  readonly fields: Fields;
}

function writesOf(version: Version, { after, sources }: Comparison): Write[] {
  const { plan, scope } = version;
  const mentions = plan.steps.flatMap((step) => scope.resolve(step) ?? []).flatMap(mentionsOf);
  // Evaluating the old version is costly.
  if (!mentions.some(({ from, member }) => WRITING.includes(from.find(member)?.effect))) return [];
  return version.objects().flatMap((rendered) => {
    const { maker, cluster, object } = rendered;
    if (maker.use.kind !== "workflow-step") return [];
    return {
      step: maker.use,
      cluster: cluster || LOCAL,
      namespace: dataAt(object, ["metadata", "namespace"]) || scope.application.namespace,
      fields: writtenFields(rendered, (leaf) => (version === after ? sources.rendered(leaf, [maker.use]) : leaf)),
    };
  });
}

/** The last of the writes that may reach a field of a delivery's objects. */
function lastWrite(writes: readonly Write[], { cluster, namespace }: Delivery, field: string): Write | undefined {
  return writes.findLast(
    (write) =>
      write.fields.get(field) !== undefined && isSame([write.cluster, write.namespace], [cluster, namespace]) !== false,
  );
}

/** These changes are only possible: the step may run before the component is applied, and KubeVela may undo it. */
export function checkStepWrites(comparison: Comparison, histories: readonly History[], problems: Problems): void {
  const { before, after } = comparison;
  const [oldWrites, writes] = [before, after].map((version) => writesOf(version, comparison));
  const content = (all: readonly Write[]): Data =>
    all.map(({ cluster, namespace, fields }) => [cluster, namespace, [...fields.known]]);
  if (isSame(content(oldWrites), content(writes))) return;
  for (const { old, course } of histories) {
    if (outcomesOf(course).length === 0) continue;
    for (const delivery of outcomesOf(old)) {
      for (const claims of claimsOf(comparison, delivery, before, delivery).values()) {
        const { use, path, field, rendered } = claims[claims.length - 1];
        after.scope.budget.spend((oldWrites.length + writes.length) / 16);
        const [was, is] = [oldWrites, writes].map((all) => lastWrite(all, delivery, field));
        const [from, to] = [was, is].map((write) => (write ? write.fields.get(field) : rendered));
        if (isSame(from, to)) continue;
        const doubt = is ? undefined : "a step wrote over what it renders";
        const [{ component }] = outcomesOf(course);
        problems.report({ kind: "uncertain", use, path, from, to, by: is?.step }, { doubt, place: component.place });
      }
    }
  }
}
