// `validate --fix`: writes the fixes or shows them, and reports what remains.
import fs from "node:fs";
import { UserError } from "../base/errors.js";
import { type FileMending, mendInputs } from "../files/fix/index.js";
import { makeReport, type Report } from "../report/result.js";
import { plural } from "../report/terminal.js";
import { formatSummary } from "../report/text.js";
import { editBytes, rewriteFile } from "../sources/rewrite.js";
import { decodeText, readWhole } from "../sources/text.js";
import { EXIT, exitCodeOf, print, printAside, printReport, tell, usesColour } from "./output.js";
import { type Reviewed, review } from "./review.js";
import type { ValidateOptions } from "./validate.js";

const reportOf = ({ results, skipped }: Reviewed): Report => makeReport(results, skipped);

const isPipe = (path: string): boolean => path === "-" || !!fs.statSync(path, { throwIfNoEntry: false })?.isFIFO();

function describeChanges(mendings: readonly FileMending[]): string {
  const count = mendings.reduce((sum, { edits }) => sum + edits.length, 0);
  return `${plural(count, "fault")} in ${plural(mendings.length, "file")}`;
}

/** Text that Helm or Kustomize made, or that came through a pipe, is not what its file holds. */
function isOnDisk({ input: { file, text } }: FileMending): boolean {
  return fs.statSync(file, { throwIfNoEntry: false })?.isFile() === true && readWhole(file, decodeText) === text;
}

/** A UTF-8 file is shown with its own line ends and byte-order mark, so that `git apply` takes the diff. */
export async function printDiff(
  { input, edits }: Pick<FileMending, "input" | "edits">,
  colour: boolean,
): Promise<void> {
  const { formatFileDiff } = await import("../report/diff.js");
  const [before, after] = readWhole(input.file, (bytes) =>
    [bytes, editBytes(bytes, edits)].map((each) => (each.includes(0) ? decodeText(each) : each.toString())),
  );
  print(formatFileDiff(input.file, before, after, colour));
}

/** A file that cannot be written does not keep the others from being fixed. */
export function write({ input, edits }: Pick<FileMending, "input" | "edits">): boolean {
  try {
    rewriteFile(input.file, input.text, edits);
    return true;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    tell("error", error.message);
    return false;
  }
}

export async function fix(paths: string[], options: ValidateOptions): Promise<number> {
  // After the fixes are written, everything is read again.
  if (paths.length > 1 && !options.diff && paths.some(isPipe))
    throw new UserError("--fix cannot take a pipe together with files", "check what is piped in a run of its own");
  const before = await review(paths, options);
  const wanted = mendInputs(before.inputs, before.job, before.results, ({ safe }) => safe || !!options.unsafeFixes);
  const mendings = wanted.filter(isOnDisk);
  for (const { input } of wanted.filter((each) => !mendings.includes(each)))
    tell("note", `${input.file} is not fixed, since what was checked is not the text of a file`);
  for (const { input, dropped } of mendings) {
    for (const { line, fix } of dropped)
      tell("note", `${input.file}:${line}: left out, since it would leave or bring an error: ${fix.title}`);
  }
  const changed = mendings.filter(({ edits }) => edits.length > 0);
  if (options.diff) {
    for (const mending of changed) await printDiff(mending, usesColour(options));
    printAside(`would fix ${describeChanges(changed)}\n${formatSummary(reportOf(before).summary)}`);
    return exitCodeOf(reportOf(before));
  }
  const written = changed.filter(write);
  if (written.length > 0) printAside(`fixed ${describeChanges(written)}\n`);
  const after = written.length > 0 ? await review(paths, options) : before;
  const code = await printReport(reportOf(after), options);
  return written.length < changed.length ? EXIT.couldNotRun : code;
}
