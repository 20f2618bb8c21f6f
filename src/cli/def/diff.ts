import { UserError } from "../../base/errors.js";
import { definitionsAmong, INPUT_LAYER, readInputs } from "../../files/inputs.js";
import { checkAll } from "../../files/run.js";
import { Catalog } from "../../oam/catalog.js";
import { type Definition, REVISION_ANNOTATION, textAt } from "../../oam/definition.js";
import { isSameTemplate } from "../../oam/template-identity.js";
import type { LocatedFinding, Result } from "../../report/result.js";
import { painter, plural, printable, toJson } from "../../report/terminal.js";
import { formatFindings } from "../../report/text.js";
import { reviewDefinition } from "../../review/definition.js";
import { type Change, compareParameters } from "../../schema/compare.js";
import { parametersOf } from "../../schema/index.js";
import { addFiles, buildCatalog, type DefinitionFile, readDefinitionFiles } from "../../sources/definition-files.js";
import type { OutputOptions, SourceOptions } from "../options.js";
import { EXIT, print, usesColour, warn } from "../output.js";
import type { Sources } from "../sources.js";
import { faultOf, openSources, visibleDefinitions } from "./find.js";

interface DiffOptions extends SourceOptions, OutputOptions {
  readonly apps?: readonly string[];
  readonly namespace?: string;
  readonly output: "text" | "json";
}

/** One of the two things that are compared. */
interface Side {
  readonly files: readonly DefinitionFile[];
  /** With the other sources, for the Packages and schemas that its definitions need. */
  readonly catalog: Catalog;
  readonly definitions: ReadonlyMap<string, Definition>;
}

/** The fields of `-o json`. */
interface Outcome {
  readonly breaking: boolean;
  readonly definitions: readonly { kind: string; name: string; changes: readonly Change[] }[];
  /** Those that would newly fail, each with its new errors. */
  readonly applications?: readonly Result[];
}

async function readSide(path: string, layer: number, sources: Sources): Promise<Side> {
  const files = await readDefinitionFiles(path, layer, warn);
  const own = addFiles(new Catalog({ systemNamespace: sources.catalogSources().systemNamespace }), files, warn);
  const keyOf = ({ kind, namespace = own.systemNamespace, name }: Definition): string => `${kind}/${namespace}/${name}`;
  const definitions = new Map(visibleDefinitions(own, {}).map((each) => [keyOf(each), each]));
  if (definitions.size === 0) throw new UserError(`${path} holds no definitions`);
  return { files, definitions, catalog: addFiles(buildCatalog(sources.catalogSources()), files, () => {}) };
}

function versionOf({ spec, resource }: Definition): string | undefined {
  return textAt(spec, "version") ?? textAt(resource, "metadata", "annotations", REVISION_ANNOTATION);
}

function firstError(definition: Definition, catalog: Catalog): string | undefined {
  return (
    faultOf(definition) ??
    reviewDefinition(definition.resource, { catalog }).findings.find(({ severity }) => severity === "error")?.message
  );
}

function templateChanges(old: Definition, next: Definition): Change[] {
  const module = ({ spec }: Definition): string =>
    JSON.stringify(["configuration", "path"].map((key) => textAt(spec, "schematic", "terraform", key)));
  if (isSameTemplate(old.template, next.template) && module(old) === module(next)) return [];
  const version = versionOf(next);
  if (version === undefined || version !== versionOf(old))
    return [{ kind: "template", breaking: false, message: "the template has changed" }];
  return [
    { kind: "unversioned", breaking: true, message: `the template has changed, and the version is still ${version}` },
  ];
}

function changesOf(key: string, before: Side, after: Side): Change[] {
  const [old, next] = [before.definitions.get(key), after.definitions.get(key)];
  if (next === undefined) return [{ kind: "removed", breaking: true, message: "the definition is removed" }];
  if (old === undefined) return [{ kind: "added", breaking: false, message: "the definition is new" }];
  const error = firstError(next, after.catalog);
  if (error !== undefined && firstError(old, before.catalog) === undefined) {
    return [{ kind: "broken", breaking: true, message: `the definition is now invalid: ${error}` }];
  }
  const [oldParameters, parameters] = [parametersOf(old, before.catalog), parametersOf(next, after.catalog)];
  const changes = templateChanges(old, next);
  if (oldParameters.gap === undefined && parameters.gap === undefined)
    return [...changes, ...compareParameters(oldParameters.schema, parameters.schema)];
  if (changes.length > 0)
    warn(
      `the parameters of ${next.name} were not compared: ${old.fault ?? next.fault ?? oldParameters.gap ?? parameters.gap}`,
    );
  return changes;
}

async function newlyFailing(
  paths: readonly string[],
  before: Side,
  after: Side,
  sources: Sources,
  namespace: string,
): Promise<Result[]> {
  const inputs = await readInputs(paths);
  // A cluster keeps the revisions of a definition that is still there, so pinned versions go on working.
  const kept = new Set(
    [...before.definitions].filter(([key]) => after.definitions.has(key)).map(([, { origin }]) => origin?.file),
  );
  const gone = new Set(
    [...before.definitions.values()].map(({ origin }) => origin?.file).filter((file) => !kept.has(file)),
  );
  const compared = new Set([...before.files, ...after.files].map(({ text }) => text));
  const others = definitionsAmong(inputs).filter(({ text }) => !compared.has(text));
  const check = async (files: readonly DefinitionFile[]): Promise<Result[]> => {
    const job = { sources: sources.catalogSources(), own: [...others, ...files], namespace, config: sources.config };
    return (await checkAll(inputs, { ...job, only: "applications" })).results;
  };
  const olds = await check(before.files);
  if (olds.length === 0) throw new UserError(`--apps: no KubeVela Application in ${paths.join(", ")}`);
  const results = await check([...before.files.filter(({ file }) => !gone.has(file)), ...after.files]);
  const keyOf = ({ rule, path, message }: LocatedFinding): string =>
    `${rule} ${path} ${rule === "invalid-definition" ? "" : message}`;
  return results.flatMap((result, index) => {
    const known = new Set(olds[index].findings.filter(({ severity }) => severity === "error").map(keyOf));
    const findings = result.findings.filter((finding) => finding.severity === "error" && !known.has(keyOf(finding)));
    return findings.length === 0 ? [] : [{ ...result, findings }];
  });
}

function asText({ definitions, applications }: Outcome, colour: boolean): string {
  const paint = painter(colour);
  const describe = ({ breaking, parameter, message }: Change): string =>
    `  ${breaking ? paint("red", "breaking:  ") : paint("dim", "compatible:")} ${printable(parameter === undefined ? message : `\`${parameter}\` ${message}`)}\n`;
  const blocks = definitions.map(
    ({ kind, name, changes }) => `${paint("bold", printable(`${kind} ${name}`))}\n${changes.map(describe).join("")}\n`,
  );
  const all = definitions.flatMap(({ changes }) => changes);
  const breaking = all.filter((change) => change.breaking).length;
  const counts =
    all.length === 0 ? "no changes" : `${plural(breaking, "breaking change")}, ${all.length - breaking} compatible`;
  const failing = applications === undefined ? "" : `; ${plural(applications.length, "Application")} would newly fail`;
  return `${blocks.join("")}${formatFindings(applications ?? [], colour)}${counts}${failing}\n`;
}

function asJson({ applications, ...rest }: Outcome): string {
  const withoutExcerpts = applications?.map((result) => ({
    ...result,
    findings: result.findings.map(({ excerpt: _, ...finding }) => finding),
  }));
  return toJson({ ...rest, applications: withoutExcerpts });
}

export async function run(oldPath: string, newPath: string, options: DiffOptions): Promise<number> {
  const sources = await openSources(options);
  if (options.builtins) await sources.complete();
  const [before, after] = [
    await readSide(oldPath, INPUT_LAYER + 1, sources),
    await readSide(newPath, INPUT_LAYER + 2, sources),
  ];
  const definitions = [...new Map([...before.definitions, ...after.definitions])]
    .map(([key, { kind, name }]) => ({
      kind,
      name,
      changes: changesOf(key, before, after).sort((a, b) => Number(b.breaking) - Number(a.breaking)),
    }))
    .filter(({ changes }) => changes.length > 0);
  const applications =
    options.apps && (await newlyFailing(options.apps, before, after, sources, options.namespace ?? "default"));
  const breaking =
    Boolean(applications?.length) || definitions.some(({ changes }) => changes.some((change) => change.breaking));
  const outcome = { breaking, definitions, applications };
  print(options.output === "json" ? asJson(outcome) : asText(outcome, usesColour(options)));
  return breaking ? EXIT.failed : EXIT.passed;
}
