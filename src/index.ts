// The library: the validation of the command line, for other programs.

import { stringifyJson } from "./base/large-integers.js";
import { Checker } from "./files/checker.js";
import { definitionsAmong, type Input, inputOf } from "./files/inputs.js";
import type { Job, Outcome } from "./files/job.js";
import { previousFrom } from "./files/previous.js";
import { releaseOf } from "./oam/releases.js";
import { withoutExcerpts } from "./report/json.js";
import type { RenderedResult } from "./report/objects.js";
import { makeReport, type Report } from "./report/result.js";
import { type Config, parseConfig } from "./review/config.js";
import { builtinsVersion } from "./sources/builtins-version.js";
import { buildCatalog, type DefinitionFile, readDefinitionFiles } from "./sources/definition-files.js";

export { exportCue } from "./cue/index.js";
export type { RuleCode } from "./diagnostics/problem.js";
export type { Severity } from "./diagnostics/rules/rule.js";
export type { PlainObject as RenderedObject, RenderedResult } from "./report/objects.js";
export type { LocatedFinding as Finding, Report, Result, Summary } from "./report/result.js";
export type { Config } from "./review/config.js";

/** YAML or JSON, as text or as the bytes of a file, or one or more objects that are already parsed. */
export type Manifests = string | Uint8Array | object;

export interface ValidatorOptions {
  /** Files, folders and Helm charts, as for `-d`. Nothing is downloaded. */
  readonly definitions?: readonly string[];
  /** What a config file would hold. Only its severities and `kubevela` count here. */
  readonly config?: Config;
  /** Makes warnings errors. */
  readonly strict?: boolean;
  /** For Applications that name none. */
  readonly namespace?: string;
  /** Such as "1.36". */
  readonly kubernetesVersion?: string;
  /** The KubeVela release to judge by, such as "1.10". Default: that of `config`, or of the built-ins' chart. */
  readonly kubevela?: string;
  /** Hears of definition files that cannot be used. */
  readonly onWarning?: (message: string) => void;
}

export interface ValidateOptions {
  /** The name to report. If it ends in `.cue`, the text is a definition in that form. */
  readonly file?: string;
  /** The Applications before the change, for the rules about updates. */
  readonly old?: Manifests;
}

/** Holds definitions, each compiled once. Bad input gives findings, never an exception. */
export interface Validator {
  /** What `velagate validate -o json` prints. */
  validate(manifests: Manifests, options?: ValidateOptions): Report;
  /** Each Application's findings, and its objects as far as they render. */
  dryRun(manifests: Manifests, options?: Pick<ValidateOptions, "file">): RenderedResult[];
}

function toInput(manifests: Manifests, file: string = "<input>"): Input {
  if (manifests instanceof Uint8Array) return inputOf({ file, isNamed: true }, manifests);
  const asJson = (object: unknown): string => stringifyJson(object, 2);
  return toInput(
    Buffer.from(typeof manifests === "string" ? manifests : [manifests].flat().map(asJson).join("\n---\n")),
    file,
  );
}

/** Rejects if a path in `definitions` cannot be read or `config` or `kubevela` is malformed. */
export async function createValidator(options: ValidatorOptions = {}): Promise<Validator> {
  const { definitions = [], strict, kubernetesVersion, namespace = "default", onWarning = () => {} } = options;
  const config = parseConfig(options.config);
  if (options.kubevela !== undefined && (typeof options.kubevela !== "string" || !releaseOf(options.kubevela)))
    throw new Error(`\`kubevela\` is ${JSON.stringify(options.kubevela)}, and must be a version such as "1.10"`);
  const layers: DefinitionFile[][] = [];
  for (const source of definitions) layers.push(await readDefinitionFiles(source, layers.length, onWarning));
  const sources = { files: layers.flat() };
  const catalog = buildCatalog(sources, onWarning);
  const kubevela = options.kubevela ?? config.kubevela ?? (await builtinsVersion(sources.files));

  function check(input: Input, more: Partial<Job>): Outcome {
    const settings = { namespace, config, strict, kubernetesVersion, kubevela, mayHoldPlaceholders: true };
    const job = { ...settings, sources, own: definitionsAmong([input]), ...more };
    return new Checker(job, onWarning, catalog).check(input);
  }

  return {
    validate(manifests, { file, old } = {}) {
      const lineage = { heir: "", wasAmongInputs: true, suppliesDefinitions: true };
      const previous =
        old === undefined ? undefined : previousFrom([{ ...toInput(old, "<old>"), ...lineage }], namespace);
      const { results, skipped } = check(toInput(manifests, file), { previous });
      return makeReport(results.map(withoutExcerpts), skipped);
    },
    dryRun(manifests, { file } = {}) {
      const { results } = check(toInput(manifests, file), { only: "applications", renders: true });
      // Callers expect JSON, which has no `bigint`.
      const asJson = (objects: unknown): RenderedResult["objects"] => JSON.parse(stringifyJson(objects));
      return results.map(({ old: _, objects = [], ...result }) =>
        withoutExcerpts({ ...result, objects: asJson(objects) }),
      );
    },
  };
}
