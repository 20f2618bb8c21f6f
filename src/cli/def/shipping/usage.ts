import { type DataObject, formatPath } from "../../../base/data.js";
import { UserError } from "../../../base/errors.js";
import { quote } from "../../../base/shape.js";
import { SourceText } from "../../../base/source-text.js";
import type { ObjectRef } from "../../../diagnostics/problem.js";
import { Externals } from "../../../files/externals.js";
import { definitionsAmong, type Input, readInputs } from "../../../files/inputs.js";
import { classify } from "../../../files/kinds.js";
import type { Catalog } from "../../../oam/catalog.js";
import { DEFINITION_KINDS, RESOURCE_KINDS, textAt } from "../../../oam/definition.js";
import { type ObjectReference, type Usage, usagesOf } from "../../../oam/usage.js";
import { plural, toJson } from "../../../report/terminal.js";
import { refOf } from "../../../sources/cluster/kinds.js";
import { addFiles, buildCatalog, isCueFile, manifestOf } from "../../../sources/definition-files.js";
import { type Manifest, parseManifests } from "../../../yaml/manifest.js";
import type { SourceOptions } from "../../options.js";
import { EXIT, print, warn } from "../../output.js";
import { openSources } from "../find.js";
import { textTable } from "../table.js";
import { Cluster, type ClusterOptions, splitVersion } from "./cluster.js";

type UsageOptions = ClusterOptions & SourceOptions & { readonly output: "text" | "json" };

/** One use. These are also the fields of `-o json`. */
interface UsageRow {
  readonly application: string;
  readonly namespace: string;
  readonly kind: string;
  /** The Workflow or Policy object that `path` is in, if it is not in the Application. */
  readonly object?: string;
  readonly path: string;
  readonly version?: string;
  readonly file?: string;
  readonly line?: number;
}

function usageRow(application: DataObject, { kind, place, version }: Usage): UsageRow {
  const { name, namespace } = refOf(application);
  const object = place.object && `${place.object.kind}/${place.object.name}`;
  return { application: name, namespace, kind, object, path: formatPath(place.path), version };
}

export function usageTable(rows: readonly UsageRow[]): string {
  const cells = rows.map(({ application, namespace, kind, object, path, version, file, line }) => [
    `${namespace}/${application}`,
    kind,
    [object, path].filter(Boolean).join(" "),
    version ?? "",
    file ? `${file}:${line}` : "",
  ]);
  return textTable([["APPLICATION", "KIND", "PLACE", "VERSION", rows[0]?.file ? "FILE" : ""], ...cells]);
}

/** Without `-n` it is the shared definition, unless only other namespaces have one of this name. */
function targetsOf(name: string, catalog: Catalog, options: UsageOptions): Required<ObjectRef>[] {
  const stated = options.kind ?? options.type;
  const kinds = (stated ? [stated] : DEFINITION_KINDS).map((kind) => RESOURCE_KINDS[kind]);
  const homes = kinds.flatMap((kind) =>
    catalog.names(kind).flatMap((each) => (each.name === name ? each.namespace : [])),
  );
  const shared = catalog.searchOrder(catalog.systemNamespace).find((each) => homes.includes(each));
  let namespaces = homes.length > 0 ? [...new Set(homes)] : [catalog.systemNamespace];
  const chosen = options.namespace ?? shared;
  if (chosen) namespaces = [chosen];
  return namespaces.flatMap((namespace) => kinds.map((kind) => ({ kind, namespace, name })));
}

function usagesIn(application: DataObject, targets: readonly Required<ObjectRef>[], catalog: Catalog): Usage[] {
  const usages = targets.flatMap((target) => usagesOf(target, application, catalog));
  // A component's type may stand for a ComponentDefinition and a WorkloadDefinition alike.
  return [...new Map(usages.map((usage) => [JSON.stringify(usage.place), usage])).values()];
}

async function inCluster(name: string, options: UsageOptions): Promise<UsageRow[]> {
  if (options.offline) throw new UserError("with --offline there is no cluster to search", "name files or folders");
  const cluster = await Cluster.connect(options);
  const catalog = await cluster.catalog({ withoutCrds: true });
  const targets = targetsOf(name, catalog, options);
  if (!targets.some(({ kind }) => catalog.names(kind).some((each) => each.name === name))) {
    warn(`the cluster has no definition called ${quote(name)}`);
  }
  return liveUsages(cluster, targets, catalog);
}

export async function liveUsages(
  cluster: Cluster,
  targets: readonly Required<ObjectRef>[],
  catalog: Catalog,
): Promise<UsageRow[]> {
  const rows: UsageRow[] = [];
  for (const scope of new Map(targets.map((target) => [target.namespace, target])).values()) {
    for await (const [application, own] of cluster.applications(scope, catalog))
      rows.push(...usagesIn(application, targets, own).map((usage) => usageRow(application, usage)));
  }
  return rows;
}

export const applicationCount = (rows: readonly UsageRow[]): string =>
  plural(new Set(rows.map(({ namespace, application }) => `${namespace}/${application}`)).size, "Application");

function applicationsOf({ file, text, fault, isTooLarge }: Input): Manifest[] {
  if (fault || isTooLarge) warn(`${file} was not searched: ${fault ?? "it is too large"}`);
  if (isCueFile(file) || !text.includes("Application")) return [];
  const { manifests, broken } = parseManifests(new SourceText(file, text));
  for (const { position, message } of broken) warn(`${file}:${position.line} was not searched: ${message}`);
  return manifests.filter(({ value }) => classify(value) === "application");
}

async function inFiles(name: string, paths: readonly string[], options: UsageOptions): Promise<UsageRow[]> {
  const inputs = await readInputs(paths);
  const [sources, own] = [(await openSources(options)).catalogSources(), definitionsAmong(inputs)];
  const whole = addFiles(buildCatalog(sources, warn), own, warn);
  const externals = new Externals(whole, [...sources.files, ...own]);
  const targets = targetsOf(name, whole, options);
  const manifests = inputs.flatMap(applicationsOf);
  if (manifests.length === 0) throw new UserError(`no KubeVela Application in ${plural(inputs.length, "file")}`);
  // An Application that names no namespace may be applied to that of the definition.
  const fallback = targets[0].namespace === whole.systemNamespace ? "default" : targets[0].namespace;
  return manifests.flatMap((manifest) => {
    const value = manifest.value as DataObject;
    const namespace = textAt(value, "metadata", "namespace") ?? fallback;
    const application = { ...value, metadata: { name: refOf(value).name, namespace } };
    const catalog = externals.catalogFor(manifest.source.file);
    return usagesIn(application, targets, catalog).map((usage) => {
      const { object, path } = usage.place;
      const external = object && catalog.external(object.kind as ObjectReference["kind"], object.name, namespace);
      const home = external ? manifestOf(external) : manifest;
      const { line } = home ? home.locate([...path, "type"]) : manifest.locate(["spec"]);
      return { ...usageRow(application, usage), file: (home ?? manifest).source.file, line };
    });
  });
}

export async function run(type: string, paths: string[], options: UsageOptions): Promise<number> {
  const { name, version } = splitVersion(type);
  const all = await (paths.length > 0 ? inFiles(name, paths, options) : inCluster(name, options));
  const usages = all.filter((row) => version === undefined || row.version === version);
  const summary = `${plural(usages.length, "use")} in ${applicationCount(usages)}\n`;
  print(options.output === "json" ? toJson({ usages }) : `${usages.length > 0 ? usageTable(usages) : ""}${summary}`);
  return EXIT.passed;
}
