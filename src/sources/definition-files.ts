// Files that hold definitions, and the other objects that Applications refer to.
import path from "node:path";
import { type DataObject, isDataObject } from "../base/data.js";
import { reasonOf } from "../base/errors.js";
import { SourceText } from "../base/source-text.js";
import { positionAt } from "../cue/syntax/source-error.js";
import type { ObjectRef } from "../diagnostics/problem.js";
import { Catalog } from "../oam/catalog.js";
import type { LoadedResource } from "../oam/catalog-entry.js";
import { rivalsIn } from "../oam/catalog-rivals.js";
import { peekCueDefinition, readCueDefinition } from "../oam/cue-file.js";
import { textAt } from "../oam/definition.js";
import { type Manifest, parseManifests } from "../yaml/manifest.js";
import { resolvePlain } from "../yaml/scalars.js";
import type { ArchivedFile } from "./archive.js";
import { isChartTemplate, withoutHelmActions } from "./chart.js";
import { mayHoldCrds, takeCrds } from "./crd-files.js";
import { readText, readWhole } from "./text.js";
import { findFiles } from "./walk.js";

/** Plain data, so it can cross threads. Of two objects of one name, that of the higher `layer` wins. */
export interface DefinitionFile {
  readonly file: string;
  readonly text: string;
  readonly layer: number;
}

export type Warn = (message: string) => void;

export const MANIFEST_FILE = /\.(ya?ml|json)$/i;
export const SOURCE_FILE = /\.(ya?ml|json|cue)$/i;
const ARCHIVE = /\.(tgz|tar\.gz|tar)$/i;
const SOURCE_OR_ARCHIVE = new RegExp(`${SOURCE_FILE.source}|${ARCHIVE.source}`, "i");

const DEFINITION_KIND = /\bkind["']?\s*:\s*["']?(?:Component|Trait|Policy|WorkflowStep|Workload)Definition\b/;
const OTHER_USEFUL_KIND = /\bkind["']?\s*:\s*["']?(?:DefinitionRevision|Workflow|Policy|Package)\b/;

/** It names the addons that a pulled addon depends on. */
const ADDON_METADATA = /^[^/]+\/metadata\.yaml$/;

const TEMPLATE_PATH = ["spec", "schematic", "cue", "template"];

export const isCueFile = (file: string): boolean => /\.cue$/i.test(file);

const CUE_TYPE = /\btype"?\s*:\s*"(component|trait|policy|workflow-step|workload)"/;
const CUE_TEMPLATE = /\bte?mpl\w{2,4}"?\s*:/;
const CUE_OF_KUBEVELA = /\b(parameter|outputs?|patch|attributes)\s*:|"vela\/\w+"/;

/** Other tools' CUE may have a `template` or a `type: "policy"` too, so one sign is not enough. In a package, nor are two. */
function isCueOfKubeVela(text: string): boolean {
  const signs = [CUE_TYPE, CUE_TEMPLATE, CUE_OF_KUBEVELA].filter((sign) => sign.test(text)).length;
  return signs === 3 || (signs === 2 && !/^package +(?!main\b)\w/m.test(text));
}

/**
 * A quick look that errs on the side of yes.
 * @param isNamed The user named the file, and so means it for us.
 */
export function mayHoldDefinitions(file: string, text: string, isNamed: boolean = false): boolean {
  if (isCueFile(file)) return isNamed || isCueOfKubeVela(text);
  if (DEFINITION_KIND.test(text) || text.includes("openapi-v3-json-schema")) return true;
  return text.includes("oam.dev") && OTHER_USEFUL_KIND.test(text);
}

/** Whether a catalog may have a use for the file: it holds definitions, or CustomResourceDefinitions. */
export function mayFeedCatalog(file: string, text: string): boolean {
  return mayHoldDefinitions(file, text) || (!isCueFile(file) && mayHoldCrds(text));
}

/** The text of a file as Helm would leave it, if it holds definitions and no Application. */
export function asRendered(file: string, text: string, isInChart = (): boolean => isChartTemplate(file)): string {
  const needsHelm = text.includes("{{") && !isCueFile(file) && (DEFINITION_KIND.test(text) || mayHoldCrds(text));
  return needsHelm && !/\nkind: *["']?Application\b/.test(text) ? withoutHelmActions(text, isInChart) : text;
}

/** The definitions and CRDs of a packed chart or addon. */
export async function definitionsInArchive(bytes: Buffer, name: string): Promise<ArchivedFile[]> {
  const { readArchive } = await import("./archive.js");
  return (await readArchive(bytes, name, SOURCE_FILE))
    .filter(({ path, text }) => {
      const folder = /^[^/]+\/(crds|resources|examples?)\//.exec(path)?.[1];
      // An addon installs its CRDs from `resources`.
      return folder
        ? !folder.startsWith("example") && !isCueFile(path) && mayHoldCrds(text)
        : mayFeedCatalog(path, text) || ADDON_METADATA.test(path);
    })
    .map((file) => ({ ...file, text: asRendered(file.path, file.text, () => file.path.includes("/templates/")) }));
}

/** What one `-d` names: a file, a folder or an archive. A file in a folder that cannot be read is only warned of. */
export async function readDefinitionFiles(source: string, layer: number, warn: Warn): Promise<DefinitionFile[]> {
  const files: DefinitionFile[] = [];
  for (const { file, isNamed } of findFiles([source], { wanted: SOURCE_OR_ARCHIVE })) {
    try {
      if (ARCHIVE.test(file)) {
        const packed = await definitionsInArchive(
          readWhole(file, (bytes) => Buffer.from(bytes)),
          file,
        );
        for (const entry of packed) files.push({ file: path.join(file, entry.path), text: entry.text, layer });
      } else {
        const text = readText(file);
        if (isNamed || mayFeedCatalog(file, text)) files.push({ file, text: asRendered(file, text), layer });
      }
    } catch (error) {
      if (isNamed) throw error;
      warn(reasonOf(error));
    }
  }
  return files;
}

const manifests = new WeakMap<DataObject, Manifest>();

/** Where an object of a catalog was written, if that was a YAML or JSON file. */
export const manifestOf = (resource: DataObject): Manifest | undefined => manifests.get(resource);

const HEADER_KIND = /^kind: *(\w+Definition) *$/m;
const HEADER_METADATA = /^metadata: *\n((?: .*\n|\n)+)/m;

/** The kind and name of a definition that is written in the common way, found without parsing it. */
function headerOf(text: string): ObjectRef | undefined {
  const kind = HEADER_KIND.exec(text)?.[1];
  const metadata = HEADER_METADATA.exec(text)?.[1];
  if (!kind || !metadata || !/^apiVersion: *core\.oam\.dev\//m.test(text) || !/^ {2}\w/.test(metadata))
    return undefined;
  const name = /^ {2}name: +(\w[\w.-]*) *$/m.exec(metadata)?.[1];
  const [stated, namespace] = /^ {2}namespace:(?: +(\w[\w-]*))? *$/m.exec(metadata) ?? [];
  const hasOtherNamespace = !stated && /^ {2}(["']?namespace|<<)/m.test(metadata);
  const isText = (word: string | undefined): boolean => word === undefined || resolvePlain(word) === word;
  return name && isText(name) && isText(namespace) && !hasOtherNamespace ? { kind, name, namespace } : undefined;
}

/** The objects of a file. A definition that does not parse is still one, with a fault, if its name can be made out. */
function parseResources({ file, text }: DefinitionFile, warn: Warn): LoadedResource[] {
  if (isCueFile(file)) {
    const definition = readCueDefinition(text);
    if (!definition) return [];
    const { resource, templateLine, fault, faultOffset = 0 } = definition;
    const reason = fault && `${file}:${positionAt(text, faultOffset).line}: ${fault}`;
    if (!resource.kind || !textAt(resource, "metadata", "name")) warn(`${reason}; it is left out`);
    return [{ resource, origin: { file, templateLine }, fault: reason }];
  }
  const parsed = parseManifests(new SourceText(file, text));
  const resources = parsed.manifests.flatMap((manifest): LoadedResource[] => {
    if (!isDataObject(manifest.value)) return [];
    manifests.set(manifest.value, manifest);
    let templateLine: number | undefined;
    const origin = {
      file,
      // Finding it takes a second reading, which only a fault in the template calls for.
      get templateLine(): number | undefined {
        templateLine ??= manifest.blockStart(TEMPLATE_PATH)?.line;
        return templateLine;
      },
    };
    return [{ resource: manifest.value, origin }];
  });
  for (const document of parsed.broken) {
    const header = headerOf(document.text);
    const fault = `${file}:${document.position.line}: ${document.message}`;
    if (header) resources.push({ resource: stubOf(header), origin: { file }, fault });
    else if (mayFeedCatalog(file, document.text)) warn(`${fault}; it is left out`);
  }
  return resources;
}

function stubOf({ kind, name, namespace }: ObjectRef): DataObject {
  return { apiVersion: "core.oam.dev/v1beta1", kind, metadata: namespace ? { name, namespace } : { name } };
}

/** Every object of these files, parsed now. */
export function loadResources(files: readonly DefinitionFile[], warn: Warn): (LoadedResource & { layer: number })[] {
  return files.flatMap((file) => parseResources(file, warn).map((loaded) => ({ ...loaded, layer: file.layer })));
}

function peek({ file, text }: DefinitionFile): ObjectRef | undefined {
  if (isCueFile(file)) return peekCueDefinition(text);
  return text.includes("\n---", text.search(/^[^#\n-]/m)) ? undefined : headerOf(text);
}

export function warnOfRivals(catalog: Catalog, warn: Warn): void {
  for (const group of rivalsIn(catalog)) {
    const { kind, name } = group[0];
    const files = [...new Set(group.map(({ origin }) => origin?.file))];
    const where = files.length > 1 ? `in ${files.join(" and ")}` : `in ${files[0]}`;
    warn(
      `different ${kind} definitions \`${name}\` of one version are ${where}; in a cluster one would replace the other`,
    );
  }
}

/** A file that plainly holds one definition is parsed only if that definition is used. */
export function addFiles(catalog: Catalog, files: readonly DefinitionFile[], warn: Warn): Catalog {
  for (const whole of files) {
    const hasCrds = !isCueFile(whole.file) && mayHoldCrds(whole.text);
    const file = hasCrds ? { ...whole, text: takeCrds(catalog, whole.file, whole.text, whole.layer) } : whole;
    if (hasCrds && !mayFeedCatalog(file.file, file.text)) continue;
    const header = peek(file);
    if (header) {
      catalog.addLazy(header, file.layer, () => {
        const loaded = parseResources(file, warn).find(({ resource }) => textAt(resource, "kind") === header.kind);
        return loaded ?? { resource: stubOf(header), fault: `${file.file} does not hold it` };
      });
    } else for (const { resource, ...source } of loadResources([file], warn)) catalog.add(resource, source);
  }
  warnOfRivals(catalog, warn);
  return catalog;
}

/** Everything that a catalog is made of, as plain data. */
export interface CatalogSources {
  readonly files: readonly DefinitionFile[];
  /** Objects from a cluster. Every file of a layer from 0 up wins over them. */
  readonly cluster?: readonly DataObject[];
  readonly systemNamespace?: string;
}

export const CLUSTER_LAYER = -1;

export function buildCatalog({ files, cluster = [], systemNamespace }: CatalogSources, warn: Warn = () => {}): Catalog {
  const catalog = new Catalog({ systemNamespace });
  for (const resource of cluster) catalog.add(resource, { layer: CLUSTER_LAYER });
  return addFiles(catalog, files, warn);
}
