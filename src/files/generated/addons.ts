// Folders that are KubeVela addons.
import path from "node:path";
import { type Data, type DataObject, dataAt, firstUnknown, isDataObject, setOwn } from "../../base/data.js";
import { UserError } from "../../base/errors.js";
import { SourceText } from "../../base/source-text.js";
import { textAt } from "../../oam/definition.js";
import { OLDEST_RELEASE, releaseOf, Target } from "../../oam/releases.js";
import { limitProblem } from "../../review/finding.js";
import { type Dependency, dependenciesOf, METADATA } from "../../sources/addon-metadata.js";
import type { Confined } from "../../sources/confined.js";
import { type DefinitionFile, isCueFile, mayHoldDefinitions } from "../../sources/definition-files.js";
import { isWithin } from "../../sources/git.js";
import { decodeText } from "../../sources/text.js";
import { type Manifest, parseManifests } from "../../yaml/manifest.js";
import { type AddonFiles, type BuiltAddon, buildAddon, SYSTEM_NAMESPACE } from "./addon-application.js";
import { AddonFault } from "./addon-cue.js";
import { failed, type Generated, type GeneratedObject, lineSpot, type PlacedProblem } from "./generated.js";
import type { Workshop } from "./workshop.js";

const TOP_FILE = /^(metadata\.yaml|template\.(cue|yaml)|parameter\.cue)$/;
const OWN_FIELDS = ["icon", "deployTo", "needNamespace", "invisible", "system", "uxPlugins"];
const OTHER_NAMESPACE = /^( {2}namespace: +)["']?[a-z\d-]+["']? *$/m;

interface Addon {
  readonly folder: string;
  readonly metadata: Data | undefined;
}

/** Other tools have a metadata.yaml too, so more must speak for an addon. */
function addonIn(folder: string, { tree }: Workshop): Addon | undefined {
  const textOf = (name: string): string =>
    tree.kindOf(path.join(folder, name)) === "file" ? decodeText(tree.read(path.join(folder, name))) : "";
  const has = (name: string): boolean => tree.kindOf(path.join(folder, name)) !== undefined;
  if (!has(METADATA)) return undefined;
  const metadata = parseManifests(new SourceText(METADATA, textOf(METADATA))).manifests[0]?.value;
  // One whose name is a template is a scaffold, from which addons are made.
  if (textAt(metadata, "kind") || /^name:.*\{\{/m.test(textOf(METADATA))) return undefined;
  const hasOwnFields = OWN_FIELDS.some((field) => dataAt(metadata, [field]) !== undefined);
  const anyIn = (name: string, test: (file: string) => boolean): boolean =>
    tree.kindOf(path.join(folder, name)) === "folder" &&
    tree.list(path.join(folder, name)).some((each) => test(path.join(name, each)));
  const isAddon =
    /\boutput\b/.test(textOf("template.cue")) ||
    /oam\.dev/.test(textOf("template.yaml")) ||
    (textAt(metadata, "name") !== undefined &&
      (has("template.cue") ||
        anyIn("definitions", (file) => mayHoldDefinitions(file, textOf(file))) ||
        (has("resources") && (hasOwnFields || has("parameter.cue"))) ||
        (dataAt(metadata, ["version"]) !== undefined &&
          anyIn("resources", (file) => isCueFile(file) || /^kind:/m.test(textOf(file))))));
  return isAddon ? { folder, metadata } : undefined;
}

function findAddons(workshop: Workshop): Addon[] {
  const folders = new Set<string>();
  for (const file of workshop.files) {
    if (TOP_FILE.test(path.basename(file))) folders.add(path.dirname(file));
    const at = file.lastIndexOf(`${path.sep}resources${path.sep}`);
    if (at > 0) folders.add(file.slice(0, at));
  }
  return [...folders].flatMap((folder) => addonIn(folder, workshop) ?? []);
}

function merged(base: DataObject, over: DataObject): DataObject {
  const result = { ...base, ...over };
  for (const [key, value] of Object.entries(over)) {
    const earlier = dataAt(base, [key]);
    if (isDataObject(earlier) && isDataObject(value)) setOwn(result, key, merged(earlier, value));
  }
  return result;
}

/** What `--values` gives an addon. */
interface Arguments {
  readonly parameter: DataObject;
  /** The documents that it is merged from, in order. */
  readonly manifests: readonly Manifest[];
}

function argumentsOf({ values }: Workshop): Arguments {
  const manifests = values.flatMap(({ file, bytes }) => {
    const { manifests, broken } = parseManifests(new SourceText(file, decodeText(bytes)));
    for (const { position, message, help } of broken) throw new UserError(`${file}:${position.line}: ${message}`, help);
    if (!manifests.every(({ value }) => isDataObject(value)))
      throw new UserError(`${file}: values must be a map of names to values`);
    return manifests;
  });
  return { parameter: manifests.map(({ value }) => value as DataObject).reduce(merged, {}), manifests };
}

/** A value that does not fit its parameter is mended in the file of values, so the fault is moved there. */
function atGivenValue(fault: AddonFault, { manifests }: Arguments): AddonFault {
  const { parameter: at = [], message, spot } = fault;
  const giver = at.length > 0 ? manifests.findLast(({ value }) => dataAt(value, at) !== undefined) : undefined;
  if (!giver) return fault;
  const help = `the parameter is declared at ${spot.source.file}:${spot.position.line}`;
  return new AddonFault(message, { source: giver.source, position: giver.locate(at) }, help);
}

function readFiles(folder: string, source: Confined, workshop: Workshop): AddonFiles {
  const read = (file: string): SourceText => workshop.sourceOf(file, source.read(file));
  const optional = (name: string): SourceText | undefined => {
    const found = source.kindOf(path.join(folder, name)) === "file" ? read(path.join(folder, name)) : undefined;
    // KubeVela takes an empty CUE file for none.
    return found?.text === "" && isCueFile(name) ? undefined : found;
  };
  const resources = source
    .filesIn(path.join(folder, "resources"))
    .filter((file) => path.basename(file) !== "parameter.cue");
  return {
    metadata: read(path.join(folder, METADATA)),
    yamlTemplate: optional("template.yaml"),
    cueTemplate: optional("template.cue"),
    parameters: optional("parameter.cue") ?? optional("resources/parameter.cue"),
    yamlResources: resources.filter((file) => /\.ya?ml$/.test(file)).map(read),
    cueResources: resources.filter((file) => file.endsWith(".cue")).map(read),
  };
}

/** KubeVela installs them in the system namespace, whichever they name. */
function readDefinitions(folder: string, source: Confined, workshop: Workshop): DefinitionFile[] {
  const files = source.filesIn(path.join(folder, "definitions")).filter((file) => /\.(ya?ml|cue)$/.test(file));
  return files.map((file) => {
    const written = decodeText(source.read(file));
    const text = isCueFile(file) ? written : written.replace(OTHER_NAMESPACE, `$1${SYSTEM_NAMESPACE}`);
    if (text !== written) workshop.change(file, { text });
    return { file: workshop.nameOf(file), text, layer: 0 };
  });
}

/** The CRDs that its components install. */
function crdsOf({ value, locate }: GeneratedObject): GeneratedObject[] {
  const components = [dataAt(value, ["spec", "components"]) ?? []].flat();
  const objects = components.flatMap((each) =>
    [dataAt(each, ["properties"]) ?? [], dataAt(each, ["properties", "objects"]) ?? []].flat(),
  );
  return objects
    .filter((each) => textAt(each, "kind") === "CustomResourceDefinition")
    .map((crd) => ({ value: crd, locate }));
}

/** Whether all that is unknown lies in some `properties`, where a review expects it. */
function isReviewable(application: Data): boolean {
  const outsideProperties = (data: Data): Data =>
    Array.isArray(data)
      ? data.map(outsideProperties)
      : isDataObject(data)
        ? Object.entries(data).flatMap(([key, inner]) =>
            key === "properties" && isDataObject(inner) ? [] : [outsideProperties(inner)],
          )
        : data;
  return firstUnknown(outsideProperties(application)) === undefined;
}

function generatedFrom({ application, beside, missing }: BuiltAddon, name: string): Generated {
  const isChecked = isReviewable(application.value);
  const problems: PlacedProblem[] = [];
  const names = [...missing.keys()].sort();
  if (names.length > 0) {
    const message = `addon "${name}": missing parameters: ${names.join(",")}`;
    const help = `give them in a file with --values${isChecked ? "" : "; until then the Application cannot be checked"}`;
    problems.push({
      rule: "missing-addon-parameter",
      place: { path: ["parameter"] },
      message,
      help,
      spot: missing.get(names[0]) ?? application.locate([]),
    });
  } else if (!isChecked) {
    const message = `the addon was not checked, since its Application depends on ${firstUnknown(application.value)?.reason}`;
    problems.push({ rule: "not-checked", place: { path: [] }, message, spot: application.locate([]) });
  }
  if (!isChecked) return failed(...problems);
  const objects = [{ ...application, problems: [...problems, ...(application.problems ?? [])] }];
  return { objects, beside: [...beside, ...crdsOf(application)] };
}

const problemOf = ({ message, help, spot }: AddonFault): PlacedProblem => ({
  rule: "invalid-addon",
  place: { path: [] },
  message,
  help,
  spot,
});

/** With no release known, an addon that only one line can build is checked as that line builds it, with a warning. */
function generate(files: AddonFiles, name: string, given: Arguments, kubevela: string | undefined): Generated {
  const attempt = (target: Target): BuiltAddon | AddonFault => {
    try {
      return buildAddon(files, given.parameter, target);
    } catch (error) {
      return error instanceof AddonFault
        ? atGivenValue(error, given)
        : new AddonFault(limitProblem(error).message, lineSpot(files.cueTemplate ?? files.metadata, 1));
    }
  };
  const target = new Target(releaseOf(kubevela));
  const newer = attempt(target);
  const older = kubevela === undefined && target.hasMattered ? attempt(new Target(OLDEST_RELEASE)) : newer;
  if (newer instanceof AddonFault && older instanceof AddonFault) return failed(problemOf(newer));
  const [built, fault, release] =
    newer instanceof AddonFault ? [older, newer, target.release] : [newer, older, OLDEST_RELEASE];
  const generated = generatedFrom(built as BuiltAddon, name);
  if (!(fault instanceof AddonFault)) return generated;
  const message = `this fails on KubeVela ${release}: ${fault.message}`;
  const help = "name your release with `--kubevela`, or with `kubevela` in the config";
  return { ...generated, remarks: [{ ...problemOf(fault), rule: "release-dependent", message, help }] };
}

/** What an addon depends on, directly or through another: the addons among `all`, and the names of the rest. */
function dependenciesAmong(addon: Addon, all: readonly Addon[]): { near: Addon[]; outside: Dependency[] } {
  const wanted = new Map(dependenciesOf(addon.metadata).map((each) => [each.name, each]));
  const named = (name: string): Addon | undefined => all.find(({ metadata }) => textAt(metadata, "name") === name);
  for (const name of wanted.keys())
    for (const further of dependenciesOf(named(name)?.metadata)) wanted.set(further.name, further);
  return {
    near: [...wanted.keys()].flatMap((name) => named(name) ?? []).filter((each) => each !== addon),
    outside: [...wanted.values()].filter(({ name }) => !named(name)),
  };
}

/** Of an addon that cannot be read, none. Its own result says why. */
function definitionsOfDependency({ folder }: Addon, workshop: Workshop): DefinitionFile[] {
  try {
    return readDefinitions(folder, workshop.confine(folder), workshop);
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

export function buildAddons(workshop: Workshop): void {
  const addons = findAddons(workshop);
  if (addons.length === 0) return;
  const given = argumentsOf(workshop);
  const withDefinitions = addons.filter(
    ({ folder }) => workshop.inputAt(path.join(folder, METADATA))?.isNamed === false,
  );
  for (const addon of addons) {
    const { folder, metadata } = addon;
    const source = workshop.confine(folder);
    const names = ["template.cue", "template.yaml", METADATA];
    const home = names.map((name) => path.join(folder, name)).find((file) => workshop.tree.kindOf(file)) as string;
    workshop.hasUsedValues = true;
    for (const file of workshop.files) {
      const isTop = path.dirname(file) === folder && TOP_FILE.test(path.basename(file));
      // A YAML resource that is KubeVela's own, such as a definition, is also checked by itself.
      const isResource =
        isWithin(path.join(folder, "resources"), file) &&
        (isCueFile(file) || !workshop.inputAt(file)?.text.includes("oam.dev"));
      if (isResource && !isCueFile(file)) workshop.change(file, { isForeign: true });
      else if (isTop || isResource) workshop.drop(file);
    }
    try {
      const generated = generate(
        readFiles(folder, source, workshop),
        textAt(metadata, "name") ?? "",
        given,
        workshop.options.kubevela,
      );
      const { near, outside } = dependenciesAmong(addon, withDefinitions);
      // In the order of their installing, since the last of a name wins.
      const definitions = [
        ...near.toReversed().flatMap((each) => definitionsOfDependency(each, workshop)),
        ...readDefinitions(folder, source, workshop),
      ];
      workshop.put(home, { ...generated, definitions, dependencies: outside });
    } catch (error) {
      workshop.put(home, failed(workshop.problemOf(error, "invalid-addon", "the addon was not built", home, source)));
    }
  }
}
