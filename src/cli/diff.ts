import { UserError } from "../base/errors.js";
import { hasTag } from "../diagnostics/rules/index.js";
import { Checker } from "../files/checker.js";
import type { CheckedResult, Job } from "../files/job.js";
import { applicationKey } from "../files/previous.js";
import { textAt } from "../oam/definition.js";
import { type Change, compareObjects, formatChanges } from "../report/diff.js";
import { formatJson } from "../report/json.js";
import { makeReport, type Result, titleOf } from "../report/result.js";
import { plural } from "../report/terminal.js";
import { formatFindings } from "../report/text.js";
import { inputPaths, type RenderOptions } from "./dry-run.js";
import { EXIT, exitCodeOf, print, printAside, usesColour, warn } from "./output.js";
import { review } from "./review.js";

interface DiffOptions extends RenderOptions {
  readonly exitCode?: boolean;
  readonly output: "text" | "json";
}

interface DiffResult extends Result {
  readonly changes: readonly Change[];
}

function compare({ objects = [], old, ...result }: CheckedResult): DiffResult {
  // What failed to render would look as if it were removed.
  if (result.findings.some(({ rule, severity }) => severity === "error" && hasTag(rule, "stopsRendering")))
    return { ...result, changes: [] };
  if (old && !old.isComplete)
    warn(`the earlier ${titleOf(result)} does not render in full, so some of its objects show as added`);
  return { ...result, changes: compareObjects(old?.objects ?? [], objects) };
}

/** The Applications that were among the inputs and are no more. An unreadable file may be hiding any of them. */
function removedApplications(results: readonly CheckedResult[], job: Job): CheckedResult[] {
  if (results.some(({ objects }) => objects === undefined)) return [];
  const keyOf = ({ name = "", namespace = job.namespace }: Result): string => `${namespace}/${name}`;
  const paired = new Set(results.map((result) => `${keyOf(result)} ${result.old?.file}`));
  const unsure = new Set(results.filter(({ old }) => !old).map(keyOf));
  const gone = [...(job.previous?.applications.values() ?? [])]
    .flat()
    .filter(({ file, value, staysPut, wasAmongInputs }) => {
      const key = applicationKey(value, job.namespace);
      return wasAmongInputs && !staysPut && !unsure.has(key) && !paired.has(`${key} ${file}`);
    });
  const checker = gone.length > 0 ? new Checker(job) : undefined;
  return gone.map((old) => {
    const [name, namespace] = [textAt(old.value, "metadata", "name"), textAt(old.value, "metadata", "namespace")];
    return {
      file: old.file,
      kind: "Application",
      name,
      namespace,
      valid: true,
      findings: [],
      old: checker?.renderOld(old),
    };
  });
}

export async function run(paths: string[], options: DiffOptions): Promise<number> {
  const live = !options.old && options.base === undefined;
  if (live && options.kubeconfig === undefined) {
    throw new UserError("there is nothing to compare with", "give --old PATH, --base GIT_REF or --kubeconfig FILE");
  }
  const outcome = await review(inputPaths(paths, options), { ...options, live, only: "applications", renders: true });
  const removed = outcome.results.length > 0 ? removedApplications(outcome.results, outcome.job) : [];
  const results = [...outcome.results, ...removed].map(compare);
  const report = makeReport(results, outcome.skipped);
  const changes = results.flatMap((result) => result.changes);
  if (options.output === "json") print(formatJson(report));
  else {
    print(results.map((result) => formatChanges(titleOf(result), result.changes, usesColour(options))).join(""));
    printAside(formatFindings(results, usesColour(options, "stderr")));
    const count = (kind: Change["change"]): number => changes.filter(({ change }) => change === kind).length;
    const counts = `${plural(count("added"), "object")} added, ${count("changed")} changed, ${count("removed")} removed`;
    if (changes.length > 0 || exitCodeOf(report) === EXIT.passed)
      print(`${changes.length > 0 ? counts : "no changes"}\n`);
  }
  return exitCodeOf(report) || (options.exitCode && changes.length > 0 ? EXIT.failed : EXIT.passed);
}
