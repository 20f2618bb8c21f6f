// An edit of a Policy or Workflow object is an update of every Application that uses it.
import type { DataObject } from "../base/data.js";
import { listNames } from "../base/nearest.js";
import type { ObjectRef } from "../diagnostics/problem.js";
import { hasTag } from "../diagnostics/rules/index.js";
import { textAt } from "../oam/definition.js";
import { findingKey } from "../review/impact.js";
import type { Finding } from "../review/index.js";
import { metadataText } from "../sources/cluster/kinds.js";
import type { Subject } from "./request.js";

export interface Findings {
  readonly findings: readonly Finding[];
  readonly absent: readonly ObjectRef[];
}

/** One Application that uses the object: its review as things are, and as the edit would leave them. */
export interface User {
  readonly application: DataObject;
  readonly today: readonly Finding[];
  readonly edited: Findings;
}

/** What the edit adds to one Application's findings, with places as the editor of the object sees them. */
function addedFindings({ application, today, edited }: User, subject: Subject): Finding[] {
  const known = new Set(today.map(findingKey));
  const isBroken = today.some(({ severity }) => severity === "error");
  // KubeVela deploys the edit only with the next version, whose update may bring the Application in line.
  const isPinned = textAt(application, "metadata", "annotations", "app.oam.dev/publishVersion") !== undefined;
  const own = { kind: "Application", name: metadataText(application, "name"), namespace: subject.namespace };
  return edited.findings
    .filter((finding) => !known.has(findingKey(finding)))
    .map((finding) => {
      const { object = own } = finding.place;
      const isHere = object.kind === subject.kind && object.name === subject.name;
      // Mending one fault of a broken Application may uncover others, which must not block the mending.
      const isExcused = !hasTag(finding.rule, "aboutUpdates") && (isPinned || (isBroken && !isHere));
      const place = { ...finding.place, object: isHere ? undefined : object };
      return { ...finding, place, isDoubtful: finding.isDoubtful || isExcused };
    });
}

/** Each fault in the object is reported once, with the Applications that it hits. */
export function findingsOfEdit(users: readonly User[], subject: Subject): Findings {
  const merged = new Map<string, { finding: Finding; names: string[] }>();
  for (const user of users) {
    for (const finding of addedFindings(user, subject)) {
      const { kind, name } = finding.place.object ?? subject;
      const key = `${kind}/${name} ${finding.isDoubtful} ${findingKey(finding)}`;
      const entry = merged.get(key) ?? { finding, names: [] };
      entry.names.push(metadataText(user.application, "name"));
      merged.set(key, entry);
    }
  }
  const findings = [...merged.values()].map(({ finding, names }) => {
    if (finding.place.object?.kind === "Application") return finding;
    const whose = `Application${names.length === 1 ? "" : "s"} ${listNames(names)}`;
    return { ...finding, message: `${finding.message} (in ${whose})` };
  });
  return { findings, absent: users.flatMap(({ edited }) => edited.absent) };
}
