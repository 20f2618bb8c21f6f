// Rendering a chart with the user's own Helm.
import os from "node:os";
import path from "node:path";
import ignore from "ignore";
import { type Data, dataAt } from "../base/data.js";
import { SourceText } from "../base/source-text.js";
import { textAt } from "../oam/definition.js";
import { parseManifests } from "../yaml/manifest.js";
import { type Confined, Refusal, shown } from "./confined.js";
import { decodeText } from "./text.js";
import { Copy, type Tools } from "./tools.js";
import { checkSchemas, type Permissions } from "./values-schema.js";
import { toPosix } from "./walk.js";

export const CHART_FILE = "Chart.yaml";

/** So that a template which asks whether KubeVela is installed gets a yes. */
const KUBEVELA_APIS = [
  "v1beta1",
  "v1beta1/Application",
  "v1alpha1",
  "v1alpha1/Policy",
  "v1alpha1/Workflow",
  "v1alpha1/WorkflowRun",
];
const MAX_DEPENDENCY_DEPTH = 8;

export interface Chart {
  /** Absolute. */
  readonly folder: string;
  readonly metadata: Data | undefined;
  /** By absolute paths below the folder, where Helm expects them. */
  readonly files: ReadonlyMap<string, Buffer>;
  /** Where those really are that were brought in from a `file://` dependency. */
  readonly origins: ReadonlyMap<string, string>;
}

export interface HelmSettings extends Permissions {
  readonly namespace: string;
  readonly kubernetesVersion?: string;
  readonly values: readonly Buffer[];
}

export function metadataIn(bytes: Buffer | undefined): Data | undefined {
  return bytes && parseManifests(new SourceText(CHART_FILE, decodeText(bytes))).manifests[0]?.value;
}

/** Helm applies the patterns itself. This only keeps a chart at the root of a repository from being copied with all of it. */
function plainlyIgnored(folder: string, source: Confined): (file: string, isFolder: boolean) => boolean {
  const file = path.join(folder, ".helmignore");
  const lines = source.kindOf(file) === "file" ? decodeText(source.read(file)).split("\n") : [];
  const rules = ignore({ ignorecase: false, allowRelativePaths: true });
  rules.add(lines.some((line) => line.trim().startsWith("!")) ? [] : lines.map((line) => line.trim()));
  return (each, isFolder) =>
    path.basename(each) === "node_modules" ||
    (each !== file && rules.ignores(toPosix(path.relative(folder, each)) + (isFolder ? "/" : "")));
}

/** A dependency on a folder nearby is taken from there, as `helm dependency build` would. @throws Refusal */
export function readChart(folder: string, source: Confined, depth: number = 0): Chart {
  if (depth > MAX_DEPENDENCY_DEPTH) throw new Refusal(`the dependencies of ${shown(folder)} form a loop`);
  const isIgnored = plainlyIgnored(folder, source);
  const [files, origins] = [new Copy(), new Map<string, string>()];
  for (const file of source.filesIn(folder, (each, isFolder) => !isIgnored(each, isFolder)))
    files.set(file, source.read(file));
  const metadata = metadataIn(files.get(path.join(folder, CHART_FILE)));
  for (const dependency of [dataAt(metadata, ["dependencies"]) ?? []].flat()) {
    const [name = "", repository = ""] = [textAt(dependency, "name"), textAt(dependency, "repository")];
    if (!repository.startsWith("file://") || !/^\w[\w.-]*$/.test(name)) continue;
    const [home, place] = [path.resolve(folder, repository.slice(7)), path.join(folder, "charts", name)];
    if (files.has(path.join(place, CHART_FILE)) || source.kindOf(path.join(home, CHART_FILE)) !== "file") continue;
    // An archive of it may be stale, and the base has none if git ignores it.
    for (const file of files.keys())
      if (file.startsWith(place) && /^-v?\d.*\.tgz$/.test(file.slice(place.length))) files.delete(file);
    const inner = readChart(home, source, depth + 1);
    for (const [file, bytes] of inner.files) {
      const moved = path.join(place, path.relative(home, file));
      files.set(moved, bytes);
      origins.set(moved, inner.origins.get(file) ?? file);
    }
  }
  return { folder, metadata, files, origins };
}

function environment(copy: string): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("HELM_"));
  const nowhere = path.join(copy, "empty");
  const homes = { HELM_PLUGINS: nowhere, HELM_CACHE_HOME: nowhere, HELM_CONFIG_HOME: nowhere, HELM_DATA_HOME: nowhere };
  return { ...Object.fromEntries(inherited), ...homes, HELM_NO_PLUGINS: "1", KUBECONFIG: os.devNull };
}

/** The chart's name, as far as a release may bear it. */
function releaseName({ metadata }: Chart): string {
  const name = (textAt(metadata, "name") ?? "").toLowerCase().replace(/[^a-z\d]+/g, "-");
  return name.slice(0, 53).replace(/^-|-$/g, "") || "release-name";
}

/** What `helm template` prints. @throws Refusal */
export async function renderChart(
  chart: Chart,
  program: string,
  settings: HelmSettings,
  tools: Tools,
): Promise<string> {
  await checkSchemas(chart.files, settings);
  const files = new Map(
    [...chart.files].map(([file, bytes]) => [path.join("chart", path.relative(chart.folder, file)), bytes]),
  );
  const args = ["template", releaseName(chart), "./chart", `--namespace=${settings.namespace}`];
  args.push(`--kube-version=${settings.kubernetesVersion ?? "1.36"}.0`.replace(/(\.\d+\.\d+)\.0$/, "$1"));
  args.push(...KUBEVELA_APIS.map((api) => `--api-versions=core.oam.dev/${api}`));
  for (const [index, bytes] of settings.values.entries()) {
    files.set(`values-${index + 1}.yaml`, bytes);
    args.push("--values", `values-${index + 1}.yaml`);
  }
  return tools.run({ program, args, files, environment });
}
