// Kustomizations that change Applications.
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type Data, dataAt, type Path } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import { listNames } from "../../base/nearest.js";
import { SourceText } from "../../base/source-text.js";
import { textAt } from "../../oam/definition.js";
import { ALLOW_REMOTE, Refusal } from "../../sources/confined.js";
import { isWithin } from "../../sources/git.js";
import { Build, type Part } from "../../sources/kustomization.js";
import { runKustomize } from "../../sources/kustomize.js";
import { DISK } from "../../sources/tree.js";
import { type Manifest, parseManifests } from "../../yaml/manifest.js";
import { KUSTOMIZATION } from "../inputs.js";
import { classify } from "../kinds.js";
import { realPath } from "../previous.js";
import { failed, type GeneratedObject, lineSpot, type Spot } from "./generated.js";
import { type GeneratorOptions, inTurns, type Workshop } from "./workshop.js";

const APPLICATION = /\bkind["']?: *["']?(Application|WorkflowRun)\b/;

/** A patch's `target` need not name the group. Its paths then tell our Application from Argo CD's. */
const OF_KUBEVELA = /core\.oam\.dev|\bspec[./](components|policies|workflow)/;

function holdsApplication({ text, role }: Part): boolean {
  if (role === "resource") return text.includes("core.oam.dev") && isWhole(text);
  return role !== "data" && APPLICATION.test(text) && OF_KUBEVELA.test(text);
}

/** A definition's template and a CRD name the kind too. */
function isWhole(text: string): boolean {
  if (!APPLICATION.test(text)) return false;
  return parseManifests(new SourceText("", text)).manifests.some(({ value }) => classify(value) === "application");
}

/** A part with what it holds. */
interface Written {
  readonly role: Part["role"];
  readonly source: SourceText;
  readonly manifests: readonly Manifest[];
}

const labelOf = (item: Data | undefined): string | undefined => textAt(item, "name") ?? textAt(item, "type");

/** As much of a path in the built object as a written one has. A list's item may have another place there. */
function pathIn(written: Data, built: Data, at: Path): Path {
  const found: (string | number)[] = [];
  for (const [depth, step] of at.entries()) {
    const list = dataAt(written, found);
    const label = typeof step === "number" ? labelOf(dataAt(built, at.slice(0, depth + 1))) : undefined;
    const isElsewhere = label !== undefined && Array.isArray(list) && labelOf(list[step as number]) !== label;
    const moved = isElsewhere ? list.findIndex((item) => labelOf(item) === label) : step;
    if (dataAt(written, [...found, moved]) === undefined) break;
    found.push(moved);
  }
  return found;
}

/** The base and the patches of a built object, in the order of their applying. Its name may have gained a prefix or a suffix. */
function sourcesOf(built: Data, parts: readonly Written[]): Manifest[] {
  const name = textAt(built, "metadata", "name") ?? "";
  const nameOf = ({ value }: Manifest): string => textAt(value, "metadata", "name") ?? "";
  const alike = (role: Part["role"]): Manifest[] =>
    parts
      .flatMap((part) => (part.role === role ? part.manifests : []))
      .filter(({ value }) => textAt(value, "kind") === textAt(built, "kind"));
  const bases = alike("resource");
  const [base = bases[0]] = bases
    .filter((each) => name.includes(nameOf(each)))
    .sort((a, b) => nameOf(b).length - nameOf(a).length);
  // A patch with a `target` may bear any name.
  const isForAnother = (patch: Manifest): boolean =>
    nameOf(patch) !== (base && nameOf(base)) && bases.some((other) => nameOf(other) === nameOf(patch));
  return [...(base ? [base] : []), ...alike("patch").filter((patch) => !isForAnother(patch))];
}

/** The line of a JSON patch, a patch in place or a replacement that seems to have written a value. */
function lineThatWrites(at: Path, value: Data | undefined, parts: readonly Written[]): Spot | undefined {
  const key = at.findLast((step) => typeof step === "string") ?? "";
  const words = [`/${at.join("/")}`, `${key}: ${value}`, `${key}: "${value}"`, `/${key}\n`, `.${key}\n`, ` ${key}:`];
  const patches = parts.filter(({ role }) => role !== "resource" && role !== "data").toReversed();
  for (const word of words) {
    const { source } = patches.find((part) => part.source.text.includes(word)) ?? {};
    if (source) return lineSpot(source, source.positionOf(source.text.lastIndexOf(word)).line);
  }
  return undefined;
}

/** Where a part of a built object was last written. */
function locateIn(built: Data, at: Path, atKey: boolean | undefined, parts: readonly Written[]): Spot | undefined {
  const value = dataAt(built, at);
  const found = sourcesOf(built, parts)
    .map((manifest) => ({ manifest, path: pathIn(manifest.value, built, at) }))
    .toReversed();
  const whole = found.filter(({ path }) => path.length === at.length);
  const isScalar = typeof value !== "object" || value === null;
  const same = whole.find(({ manifest, path }) => isDeepStrictEqual(dataAt(manifest.value, path), value));
  const exact = same ?? (isScalar && !atKey ? undefined : whole[0]);
  const elsewhere = exact || value === undefined ? undefined : lineThatWrites(at, value, parts);
  const [nearest] = exact ? [exact] : found.toSorted((a, b) => b.path.length - a.path.length);
  return (
    elsewhere ??
    (nearest && { source: nearest.manifest.source, position: nearest.manifest.locate(nearest.path, atKey) })
  );
}

function readBuilt(output: string, build: Build, home: SourceText, workshop: Workshop): GeneratedObject[] {
  const { manifests, broken } = parseManifests(new SourceText(home.file, output));
  for (const { message } of broken) throw new Refusal(`its output cannot be read: ${message}`);
  const parts = lazy(() =>
    build.parts.map(({ file, role, text }): Written => {
      const source = new SourceText(workshop.nameOf(file), text);
      return { role, source, manifests: role === "data" ? [] : parseManifests(source).manifests };
    }),
  );
  return manifests.map(({ value }) => ({
    value,
    locate: (at, atKey) => locateIn(value, at, atKey, parts()) ?? lineSpot(home, 1),
  }));
}

/** Says whether it was built. */
async function buildOverlay(file: string, build: Build, workshop: Workshop): Promise<boolean> {
  const home = new SourceText(workshop.nameOf(file), workshop.inputAt(file)?.text ?? "");
  try {
    const built = readBuilt(await runKustomize(build, workshop.tools), build, home, workshop);
    const objects = built.filter(({ value }) => classify(value) === "application");
    const beside = built.filter((each) => !objects.includes(each));
    workshop.put(file, { objects, beside, hint: `as built from ${home.file}` });
    return true;
  } catch (error) {
    const source = workshop.confine(path.dirname(file));
    workshop.put(
      file,
      failed(workshop.problemOf(error, "not-rendered", "the kustomization was not built", file, source)),
    );
    return false;
  }
}

interface Kustomization {
  readonly file: string;
  readonly build: Build;
}

/** By the real paths of their folders. */
function findKustomizations(workshop: Workshop): Map<string, Kustomization> {
  const found = new Map<string, Kustomization>();
  for (const file of workshop.files.filter((each) => KUSTOMIZATION.test(each))) {
    // Flux has an object of that kind, which people keep in a file of that name.
    if (/^apiVersion: *["']?kustomize\.toolkit/m.test(workshop.inputAt(file)?.text ?? "")) continue;
    const folder = realPath(path.dirname(file));
    const build = new Build(folder, workshop.confine(path.dirname(file)), workshop.options.mayFetch ?? false);
    found.set(folder, { file, build });
  }
  return found;
}

/**
 * Works out what is deployed, from the kustomizations that no other takes in. A kustomization that only gathers needs
 * no build: what it lists is deployed as it stands.
 */
function planBuilds(
  all: ReadonlyMap<string, Kustomization>,
  { paths, mayFetch }: GeneratorOptions,
): { toBuild: Kustomization[]; unchanged: Set<string> } {
  const roots = paths.map(realPath);
  const isOutsideInputs = (part: Part): boolean =>
    !roots.some((root) => isWithin(root, part.file)) && holdsApplication(part);
  const bases = new Set([...all.values()].flatMap(({ build }) => [...build.bases]));
  // In a loop of bases each is another's base. Kustomize is left to say so.
  const deployed = new Set(
    [...all.values()].filter(({ build }) => !bases.has(build.folder) || build.bases.has(build.folder)),
  );
  const [toBuild, unchanged] = [[] as Kustomization[], new Set<string>()];
  for (const each of deployed) {
    const { build } = each;
    if (build.isComponent) continue;
    const isFetched = mayFetch && build.hasRemoteParts && build.refusals.length === 0;
    if (isFetched || build.parts.some(build.transforms ? holdsApplication : isOutsideInputs)) toBuild.push(each);
    else if (!build.transforms) {
      for (const entry of build.listed) {
        const inner = all.get(entry);
        if (inner) deployed.add(inner);
        else unchanged.add(entry);
      }
    }
  }
  return { toBuild, unchanged };
}

/** Nothing at hand suggests that these deploy an Application, so it is no error that they are not built. */
function warnOfUnfetched(kustomizations: readonly Kustomization[], workshop: Workshop): void {
  const files = kustomizations.filter(({ build }) => build.hasRemoteParts).map(({ file }) => workshop.nameOf(file));
  if (files.length === 0 || workshop.tree !== DISK) return;
  workshop.options.warn(
    `Applications in the remote bases of ${listNames(files)}, if there are any, were not checked; ${ALLOW_REMOTE}`,
  );
}

/** A base may be incomplete, so it is checked only through the kustomizations that change it. */
export async function buildOverlays(workshop: Workshop): Promise<void> {
  const all = findKustomizations(workshop);
  const { toBuild, unchanged } = planBuilds(all, workshop.options);
  const covered = new Set(toBuild.flatMap(({ build }) => [build.folder, ...build.bases]));
  warnOfUnfetched(
    [...all.values()].filter(({ build }) => !covered.has(build.folder)),
    workshop,
  );
  await inTurns(toBuild, async ({ file, build }) => {
    const wasBuilt = await buildOverlay(file, build, workshop);
    for (const part of build.parts) {
      if (part.role === "patch" && !workshop.inputAt(part.file)?.isNamed) workshop.drop(part.file);
      else if (part.role === "resource" && wasBuilt && !unchanged.has(part.file))
        workshop.change(part.file, { isBase: true });
    }
  });
}
