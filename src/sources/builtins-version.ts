// Which KubeVela the built-in definitions at hand belong to.
import fs from "node:fs";
import path from "node:path";
import { BUILTINS_CHART } from "./cache.js";
import type { DefinitionFile } from "./definition-files.js";
import { readRecord } from "./pulled.js";
import { readText, readWhole } from "./text.js";

const TEMPLATES = `${path.sep}templates${path.sep}`;
/** In KubeVela's repository the chart is 0.1.0, which a release replaces. */
const RELEASE = /^v?([1-9]\d*\.\d+(\.\d+)?)([-+].*)?$/;

/** Read as text, since YAML would take 1.10 for the number 1.1. */
function versionInChart(text: string | undefined): string | undefined {
  const field = (name: string): string | undefined =>
    new RegExp(`^${name}: *["']?([^\\s"']+)`, "m").exec(text ?? "")?.[1];
  return field("name") === BUILTINS_CHART ? field("version") : undefined;
}

/** @param root The folder that holds `templates`. It may lie inside an archive. */
async function versionAt(root: string): Promise<string | undefined> {
  const [chart, above] = [path.join(root, "Chart.yaml"), path.dirname(root)];
  if (fs.existsSync(chart)) return versionInChart(readText(chart));
  if (fs.existsSync(root)) {
    if (path.basename(root) !== BUILTINS_CHART) return undefined;
    // The first release's cache has no record, only folders of the form CHART/VERSION/CHART.
    const isCache = path.basename(path.dirname(above)) === BUILTINS_CHART;
    return readRecord(above, BUILTINS_CHART)?.version ?? (isCache ? path.basename(above) : undefined);
  }
  if (!fs.existsSync(above) || !fs.statSync(above).isFile()) return undefined;
  const { readArchive } = await import("./archive.js");
  const bytes = readWhole(above, (borrowed) => Buffer.from(borrowed));
  return versionInChart((await readArchive(bytes, above, /^(\.\/)?[^/]+\/Chart\.yaml$/))[0]?.text);
}

/** The version of the `vela-core` chart among these files. Of several, that of the one whose definitions win. */
export async function builtinsVersion(files: readonly DefinitionFile[]): Promise<string | undefined> {
  const roots = new Set<string>();
  for (const { file } of files.toReversed().sort((a, b) => b.layer - a.layer)) {
    const absolute = file.includes(TEMPLATES) ? file : path.resolve(file);
    const at = absolute.lastIndexOf(TEMPLATES);
    if (at > 0) roots.add(absolute.slice(0, at));
  }
  for (const root of roots) {
    const version = RELEASE.exec((await versionAt(path.resolve(root))) ?? "")?.[1];
    if (version) return version;
  }
  return undefined;
}
