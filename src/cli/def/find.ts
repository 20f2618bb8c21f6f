// From a name or a file on the command line to one definition.
import fs from "node:fs";
import { UserError } from "../../base/errors.js";
import { didYouMean, listNames } from "../../base/nearest.js";
import { quote } from "../../base/shape.js";
import { SourceError } from "../../cue/syntax/source-error.js";
import { Catalog } from "../../oam/catalog.js";
import { DESCRIPTION_ANNOTATION } from "../../oam/cue-file.js";
import {
  DEFINITION_KINDS,
  type Definition,
  type DefinitionKind,
  templateLineAt,
  textAt,
  withoutVersion,
} from "../../oam/definition.js";
import { syntaxOf } from "../../oam/syntax.js";
import { addFiles, buildCatalog, readDefinitionFiles, SOURCE_FILE } from "../../sources/definition-files.js";
import type { SourceOptions } from "../options.js";
import { warn } from "../output.js";
import { connect, loadCatalog, readConfig, Sources } from "../sources.js";

export interface LookUpOptions extends SourceOptions {
  readonly kind?: DefinitionKind;
  readonly namespace?: string;
}

export interface Found {
  readonly definition: Definition;
  readonly catalog: Catalog;
}

export function descriptionOf({ resource }: Definition): string | undefined {
  return textAt(resource, "metadata", "annotations", DESCRIPTION_ANNOTATION);
}

/** The sources that are at hand or in the named cluster. Nothing is downloaded. */
export async function openSources(options: SourceOptions & { namespace?: string }): Promise<Sources> {
  const sources = await Sources.open(options, readConfig(options).config);
  const client = await connect(options);
  if (client) await sources.addCluster(client, [options.namespace ?? client.namespace]);
  return sources;
}

/** By kind and name. With a namespace, those that its Applications get; without, those of every namespace. */
export function visibleDefinitions(catalog: Catalog, { kind, namespace }: LookUpOptions): Definition[] {
  const isVisible = (each: Definition): boolean =>
    namespace === undefined || catalog.resolve(each.kind, each.name, namespace) === each;
  const rank = (each: Definition): number => DEFINITION_KINDS.indexOf(each.kind);
  return catalog
    .definitions()
    .filter((each) => (kind === undefined || each.kind === kind) && isVisible(each))
    .sort((a, b) => rank(a) - rank(b) || Number(a.name > b.name) - Number(a.name < b.name));
}

/** Why its parameters cannot be read, if so. */
export function faultOf(definition: Definition): string | undefined {
  const { fault } = definition;
  const syntax = fault === undefined ? syntaxOf(definition) : undefined;
  return syntax instanceof SourceError ? `${templateLineAt(definition, syntax.offset)}: ${syntax.message}` : fault;
}

function named(catalog: Catalog, type: string, options: LookUpOptions): Definition[] {
  const inNamespace = (namespace: string): Definition[] =>
    (options.kind ? [options.kind] : DEFINITION_KINDS).flatMap((kind) => catalog.resolve(kind, type, namespace) ?? []);
  let found = inNamespace(options.namespace ?? catalog.systemNamespace);
  if (found.length === 0 && options.namespace === undefined) {
    const homes = visibleDefinitions(catalog, options).filter(({ name }) => name === withoutVersion(type));
    found = homes.flatMap(({ namespace }) => inNamespace(namespace ?? catalog.systemNamespace));
  }
  if (found.length > 0) return [...new Set(found)];

  const bare = withoutVersion(type);
  const all = visibleDefinitions(catalog, {});
  const namesake =
    all.find(({ name, kind }) => name === bare && kind === (options.kind ?? kind)) ??
    all.find(({ name }) => name === bare);
  let help =
    didYouMean(
      bare,
      all.map(({ name }) => name),
    ) ?? "`velagate def list` with the same options shows what there is";
  if (namesake !== undefined) {
    const namespace = namesake.namespace ?? catalog.systemNamespace;
    const versions = catalog.versions(namesake.kind, bare, namespace).map((version) => `${bare}@v${version}`);
    help =
      bare === type
        ? `there is a ${namesake.kind} of that name in namespace ${namespace}`
        : `there is ${listNames(versions)}`;
  }
  throw new UserError(`there is no ${options.kind ?? "definition"} called ${quote(type)}`, help);
}

async function inFile(file: string, options: LookUpOptions): Promise<{ found: Definition[]; catalog: Catalog }> {
  const files = await readDefinitionFiles(file, Number.POSITIVE_INFINITY, warn);
  const found = visibleDefinitions(addFiles(new Catalog(), files, warn), { kind: options.kind });
  if (found.length === 0) throw new UserError(`${file} holds no ${options.kind ?? "KubeVela"} definition`);
  const shared = buildCatalog((await openSources(options)).catalogSources(), warn);
  return { found, catalog: addFiles(shared, files, () => {}) };
}

export async function findDefinition(name: string, options: LookUpOptions): Promise<Found> {
  const isFile =
    /[/\\]/.test(name) || (SOURCE_FILE.test(name) && (fs.existsSync(name) || options.definitions === undefined));
  const byName = async (): Promise<{ found: Definition[]; catalog: Catalog }> => {
    const catalog = await loadCatalog(options);
    return { found: named(catalog, name, options), catalog };
  };
  const { found, catalog } = await (isFile ? inFile(name, options) : byName());
  if (found.length > 1) {
    const kinds = new Set(found.map(({ kind }) => kind));
    const labels = found.map((each) => `${each.kind} ${each.namespace ? `${each.namespace}/` : ""}${each.name}`);
    const help =
      kinds.size === found.length
        ? "pick one with --kind"
        : isFile
          ? "give the file with -d, and name one"
          : "pick one with --namespace";
    throw new UserError(`${quote(name)} may mean ${listNames(labels)}`, help);
  }
  const [definition] = found;
  const fault = faultOf(definition);
  if (fault !== undefined) throw new UserError(`the definition ${quote(definition.name)} is broken: ${fault}`);
  if (JSON.stringify(definition.resource).includes("\ufffd"))
    warn(
      `${definition.origin?.file ?? definition.name} seems not to be UTF-8, so some characters are lost; save it as UTF-8`,
    );
  return { definition, catalog };
}
