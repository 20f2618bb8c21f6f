import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../base/errors.js";
import { INPUT_LAYER } from "../../files/inputs.js";
import { readTestFiles, type TestFile } from "../../files/test-files.js";
import type { Catalog } from "../../oam/catalog.js";
import { formatTests, hasPassed, type TestFormat, type TestResult } from "../../report/tests.js";
import { runCase } from "../../review/definition-test/index.js";
import { addFiles, buildCatalog, readDefinitionFiles } from "../../sources/definition-files.js";
import { watchFiles } from "../../sources/watch.js";
import type { InputOptions, OutputOptions, SourceOptions } from "../options.js";
import { EXIT, print, tell, usesColour, warn } from "../output.js";
import { readConfig, type Sources } from "../sources.js";
import { openSources } from "./find.js";

interface TestOptions extends SourceOptions, OutputOptions, Pick<InputOptions, "kubernetesVersion"> {
  readonly output: TestFormat;
  readonly watch?: boolean;
}

async function runFiles(
  files: readonly TestFile[],
  sources: Sources,
  { kubernetesVersion }: TestOptions,
): Promise<(TestResult & { lacksDefinitions: boolean })[]> {
  const shared = buildCatalog(sources.catalogSources(), warn);
  const catalogs = new Map<string, Catalog>();
  for (const folder of new Set(files.map(({ file }) => path.dirname(file)))) {
    catalogs.set(folder, addFiles(shared.with([]), await readDefinitionFiles(folder, INPUT_LAYER, warn), warn));
  }
  const settings = { config: sources.config, kubevela: sources.kubevela, kubernetesVersion };
  return files.flatMap(({ file, cases }) => {
    const catalog = catalogs.get(path.dirname(file)) as Catalog;
    return cases.map(({ line, test }) => ({ file, line, name: test.name, ...runCase(test, { ...settings, catalog }) }));
  });
}

async function runOnce(paths: readonly string[], options: TestOptions): Promise<number> {
  const files = readTestFiles(paths);
  if (files.every(({ cases }) => cases.length === 0)) {
    throw new UserError(`no test cases in ${paths.join(", ")}`, "write them as a list in a file named `*.test.yaml`");
  }
  const sources = await openSources(options);
  let results = await runFiles(files, sources, options);
  if (results.some(({ lacksDefinitions }) => lacksDefinitions) && !sources.isComplete) {
    await sources.complete();
    results = await runFiles(files, sources, options);
  }
  print(formatTests(results, options.output, usesColour(options)));
  return results.every(hasPassed) ? EXIT.passed : EXIT.failed;
}

/** All that a run reads: the folders of the tests, the definitions and the config. */
function watched(paths: readonly string[], options: TestOptions): string[] {
  const { config, file } = readConfig(options);
  const folders = paths.map((each) =>
    fs.statSync(each, { throwIfNoEntry: false })?.isFile() ? path.dirname(each) : each,
  );
  return [...folders, ...(options.definitions ?? []), ...(config.definitions ?? []), ...(file ? [file] : [])];
}

export async function run(paths: string[], options: TestOptions): Promise<number> {
  if (!options.watch) return runOnce(paths, options);
  const sources = watched(paths, options);
  for (;;) {
    const changed = watchFiles(sources);
    await runOnce(paths, options).catch((error: unknown) => {
      // A half-written file is no reason to stop watching.
      if (!(error instanceof UserError)) throw error;
      tell("error", error.message);
      if (error.help) tell("help", error.help);
    });
    tell("note", "waiting for a change; Ctrl-C stops");
    await changed();
  }
}
