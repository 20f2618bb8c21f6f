// `def upgrade`: what would break between KubeVela 1.10 and 1.11, and the rewrites that prevent it.
import { UserError } from "../../base/errors.js";
import { SourceText } from "../../base/source-text.js";
import { definitionsAmong, type Input, readInputs, STANDARD_INPUT } from "../../files/inputs.js";
import { type FileUpgrade, upgradeFile } from "../../files/upgrade/index.js";
import { makeReport } from "../../report/result.js";
import { plural } from "../../report/terminal.js";
import { addFiles, buildCatalog, mayHoldDefinitions } from "../../sources/definition-files.js";
import { readText, TOO_LARGE } from "../../sources/text.js";
import { printDiff, write } from "../fix.js";
import type { InputOptions, ReportOptions, SourceOptions } from "../options.js";
import { EXIT, exitCodeOf, printAside, printReport, usesColour, warn } from "../output.js";
import { walkOptionsOf } from "../review.js";
import { openSources } from "./find.js";

interface UpgradeOptions extends SourceOptions, ReportOptions, Pick<InputOptions, "exclude" | "gitignore"> {
  readonly write?: boolean;
  readonly diff?: boolean;
}

type Upgraded = FileUpgrade & { readonly input: Input };

/** An input has lost the actions of Helm, which the file must keep. */
function asWritten(input: Input): Input {
  const reason = input.isTooLarge ? TOO_LARGE : input.fault;
  if (reason !== undefined) throw new UserError(`cannot read ${input.file}: ${reason}`);
  return input.file === STANDARD_INPUT ? input : { ...input, text: readText(input.file) };
}

function describeChanges(files: readonly Upgraded[]): string {
  const count = files.reduce((sum, { mended }) => sum + mended, 0);
  return `${plural(count, "place")} in ${plural(files.length, "file")}`;
}

export async function run(paths: string[], options: UpgradeOptions): Promise<number> {
  if (options.write && options.diff) throw new UserError("--write and --diff exclude each other");
  if ((options.write || options.diff) && paths.includes("-"))
    throw new UserError("standard input cannot be rewritten", "name the files");
  const found = await readInputs(paths, walkOptionsOf(options));
  const inputs = found
    .filter(({ file, text, fault, isTooLarge }) => fault || isTooLarge || mayHoldDefinitions(file, text))
    .map(asWritten);
  const shared = buildCatalog((await openSources(options)).catalogSources(), warn);
  // A file that cannot be read gets a finding, so it needs no warning.
  const catalog = addFiles(shared, definitionsAmong(found), () => {});
  const upgrade = (input: Input): Upgraded => ({
    input,
    ...upgradeFile(new SourceText(input.file, input.text), catalog),
  });

  const before = inputs.map(upgrade);
  if (before.every(({ results }) => results.length === 0))
    throw new UserError(`nothing to upgrade: no definition in ${paths.join(", ")}`);
  const changed = before.filter(({ edits }) => edits.length > 0);
  const written = options.write ? changed.filter(write) : [];
  const after = before.map((file) => (written.includes(file) ? upgrade(asWritten(file.input)) : file));
  const report = makeReport(after.flatMap(({ results }) => results));
  if (options.diff) for (const file of changed) await printDiff(file, usesColour(options));
  else await printReport(report, options);
  if (written.length > 0) printAside(`rewrote ${describeChanges(written)}\n`);
  else if (changed.length > 0 && !options.write) printAside(`--write would rewrite ${describeChanges(changed)}\n`);
  return options.write && written.length < changed.length ? EXIT.couldNotRun : exitCodeOf(report);
}
