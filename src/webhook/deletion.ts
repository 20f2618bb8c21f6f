// Deleting a definition, a Policy or a Workflow that Applications still use.
import type { Problem } from "../diagnostics/problem.js";
import type { Catalog } from "../oam/catalog.js";
import { type Finding, toFindings } from "../review/finding.js";
import type { ClusterClient } from "../sources/cluster/client.js";
import { findUsers } from "../sources/cluster/index.js";
import { keyOf } from "../sources/cluster/kinds.js";
import { signalAt } from "./deadline.js";
import type { Subject } from "./request.js";

/** As many as fit into a warning. */
const USERS_NAMED = 5;

/** It never fails, since a deletion must not depend on our health. */
export async function deletionFindings(
  subject: Subject,
  client: ClusterClient,
  catalog: Catalog,
  deadline: number,
): Promise<Finding[]> {
  const report = (words: Pick<Problem, "message" | "help" | "isDoubtful">): Finding[] =>
    toFindings([{ rule: "definition-in-use", place: { path: ["metadata", "name"] }, ...words }], subject.namespace, {});
  let names: string[];
  try {
    const users = await findUsers(client, subject, catalog, { signal: signalAt(deadline) });
    names = users.map(({ application }) => keyOf(application));
  } catch (error) {
    return report({ message: `cannot tell whether it is in use: ${(error as Error).message}`, isDoubtful: true });
  }
  if (names.length === 0) return [];
  const more = names.length > USERS_NAMED ? ` and ${names.length - USERS_NAMED} more` : "";
  return report({
    message: `${subject.kind} ${JSON.stringify(subject.name)} is used by ${names.slice(0, USERS_NAMED).join(", ")}${more}`,
    help: "KubeVela cannot reconcile these Applications without it",
  });
}
