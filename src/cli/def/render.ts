import type { DataObject } from "../../base/data.js";
import { UserError } from "../../base/errors.js";
import { Checker } from "../../files/checker.js";
import { definitionsAmong, type Input, readInputs, STANDARD_INPUT } from "../../files/inputs.js";
import { readCueDefinition } from "../../oam/cue-file.js";
import { toJson } from "../../report/terminal.js";
import { formatFindings } from "../../report/text.js";
import { toYaml } from "../../report/yaml.js";
import { isCueFile } from "../../sources/definition-files.js";
import type { SourceOptions } from "../options.js";
import { EXIT, print, printAside, usesColour, warn } from "../output.js";
import { openSources } from "./find.js";

interface RenderOptions extends SourceOptions {
  readonly namespace?: string;
  readonly output: "yaml" | "json";
}

function resourceOf({ file, text, isNamed, fault }: Input, namespace: string | undefined): DataObject | undefined {
  if (fault !== undefined) throw new UserError(`cannot read ${file}: ${fault}`);
  const resource = isCueFile(file) ? readCueDefinition(text, { tidy: true })?.resource : undefined;
  if (resource === undefined && isNamed) {
    throw new UserError(
      `${file} is not a .cue definition`,
      'it needs `NAME: {type: "component", ...}` and `template: {...}`; `velagate def init` starts one',
    );
  }
  if (resource === undefined || namespace === undefined) return resource;
  const metadata = resource.metadata as DataObject;
  return { ...resource, metadata: { name: metadata.name, namespace, ...metadata } };
}

/** Prints nothing unless all are valid, so that a pipe into kubectl applies all or none. */
export async function run(paths: string[], options: RenderOptions): Promise<number> {
  const inputs = (await readInputs(paths)).map((input) =>
    input.file === STANDARD_INPUT ? { ...input, file: `${STANDARD_INPUT}.cue` } : input,
  );
  const rendered = inputs.flatMap((input) => {
    const resource = resourceOf(input, options.namespace);
    return resource === undefined ? [] : [{ input, resource }];
  });
  if (rendered.length === 0) throw new UserError(`nothing to render: no .cue definition in ${paths.join(", ")}`);

  const sources = await openSources(options);
  const job = {
    sources: sources.catalogSources(),
    own: definitionsAmong(inputs),
    namespace: "default",
    config: sources.config,
  };
  const checker = new Checker(job, warn);
  const results = rendered.flatMap(({ input }) => checker.check(input).results);
  printAside(formatFindings(results, usesColour({}, "stderr")));
  if (results.some(({ valid }) => !valid) || rendered.some(({ resource }) => resource.spec === undefined))
    return EXIT.failed;

  const items = rendered.map(({ resource }) => resource);
  if (options.output === "yaml") print(items.map((item) => toYaml(item)).join("---\n"));
  else print(toJson(items.length === 1 ? items[0] : { apiVersion: "v1", kind: "List", items }));
  return EXIT.passed;
}
