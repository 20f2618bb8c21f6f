// CustomResourceDefinitions in files. They are large, so each is parsed only when an object of its kind is checked.
import { type Data, isDataObject } from "../base/data.js";
import { SourceText } from "../base/source-text.js";
import type { Catalog } from "../oam/catalog.js";
import { CRD, CRD_API_VERSION, isCrd } from "../oam/catalog-crd.js";
import type { LoadedResource } from "../oam/catalog-entry.js";
import { parseManifests } from "../yaml/manifest.js";

const ANY_CRD = /\bkind["']?\s*:\s*["']?CustomResourceDefinition(?:List)?\b/;
const KIND_LINE = /^kind: *(["']?)CustomResourceDefinition\1 *$/m;
const VERSION_LINE = /^apiVersion: *(["']?)apiextensions\.k8s\.io\/v1\1 *$/m;
/** With the lines of Helm's actions, which may begin at the margin. */
const METADATA = /^metadata: *\n((?:[ #{].*\n|\n)+)/m;
const NAME_LINE = /^ {2}name: +(["']?)([a-z\d][a-z\d.-]*)\1 *$/m;

/** A quick look that errs on the side of yes. */
export function mayHoldCrds(text: string): boolean {
  return text.includes(CRD) && ANY_CRD.test(text);
}

/** The name of the CRD in a YAML document that is written in the common way. */
function nameIn(document: string): string | undefined {
  if (!KIND_LINE.test(document) || !VERSION_LINE.test(document)) return undefined;
  return NAME_LINE.exec(METADATA.exec(document)?.[1] ?? "")?.[2];
}

const lineBreaksOf = (text: string): string => text.replace(/[^\n]+/g, "");

/** The metadata is left out, since in a chart its labels are usually templates. */
function load(file: string, text: string, start: number, end: number, name: string): LoadedResource {
  const body = text.slice(start, end).replace(METADATA, lineBreaksOf);
  const { manifests, broken } = parseManifests(new SourceText(file, lineBreaksOf(text.slice(0, start)) + body));
  const value: Data | undefined = manifests[0]?.value;
  const fault = broken[0] && `${file}:${broken[0].position.line}: ${broken[0].message}`;
  const written = isDataObject(value) ? value : {};
  return {
    resource: { ...written, apiVersion: CRD_API_VERSION, kind: CRD, metadata: { name } },
    origin: { file },
    fault,
  };
}

function parseJson(text: string): Data | undefined {
  try {
    return /^\s*\{/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Adds the CRDs that can be told apart without parsing YAML. @returns The rest of the text, each line in its place. */
export function takeCrds(catalog: Catalog, file: string, text: string, layer: number): string {
  const whole = parseJson(text);
  if (isDataObject(whole) && isCrd(whole)) return catalog.add(whole, { origin: { file }, layer }) ? "" : text;
  const kept: { start: number; end: number }[] = [];
  for (let at = 0; at < text.length; ) {
    const [start, end] = [at, text.indexOf("\n---", at) + 1 || text.length];
    const name = nameIn(text.slice(start, end));
    if (name) catalog.addLazy({ kind: CRD, name }, layer, () => load(file, text, start, end, name));
    else if (/^(?!---)[^#\s]/m.test(text.slice(start, end))) kept.push({ start, end });
    at = end;
  }
  return kept
    .map(({ start, end }, index) => lineBreaksOf(text.slice(kept[index - 1]?.end ?? 0, start)) + text.slice(start, end))
    .join("");
}
