import { createHash } from "node:crypto";
import { gunzipSync } from "node:zlib";
import { type Data, type DataObject, dataAt, isDataObject } from "../base/data.js";
import { reasonOf, UserError } from "../base/errors.js";
import { didYouMean, listNames } from "../base/nearest.js";
import { SourceText } from "../base/source-text.js";
import { compareVersions } from "../oam/catalog-entry.js";
import { textAt } from "../oam/definition.js";
import { parseManifests } from "../yaml/manifest.js";
import { Tally } from "../yaml/tally.js";
import type { ArchivedFile } from "./archive.js";
import {
  BUILTINS_CHART,
  bareVersion,
  type CachedChart,
  type ChartRef,
  findCached,
  isWhole,
  newest,
  storeCached,
} from "./cache.js";
import { definitionsInArchive } from "./definition-files.js";
import { type DownloadListener, download, MAX_DOWNLOAD_SIZE, withoutCredentials } from "./download.js";
import { decodeText } from "./text.js";

function repositoryUrl(repository: string): URL {
  const url = URL.parse(repository);
  if (url && /^https?:$/.test(url.protocol)) return Object.assign(url, { pathname: url.pathname.replace(/\/*$/, "/") });
  const help =
    "give the http or https address under which index.yaml lies; for an OCI registry, run `helm pull` and pass the archive with -d";
  throw new UserError(`${url ? withoutCredentials(url) : repository} is not the address of a Helm repository`, help);
}

/** As in Helm, a relative address gets the repository's query. Only its own host gets its credentials. */
function addressIn(base: URL, address: string): URL | undefined {
  const url = URL.parse(address, base.href);
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  if (url.origin !== base.origin) return url;
  if (!URL.canParse(address) && base.search) url.search = base.search;
  return url.username ? url : Object.assign(url, { username: base.username, password: base.password });
}

async function readIndex(base: URL, listener: DownloadListener): Promise<DataObject> {
  const url = addressIn(base, "index.yaml") as URL;
  const notAnIndex = (reason: string): UserError =>
    new UserError(`${withoutCredentials(url)} is not the index of a Helm repository: ${reason}`);
  let bytes = await download(url, listener, { "accept-encoding": "gzip" });
  try {
    if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = gunzipSync(bytes, { maxOutputLength: MAX_DOWNLOAD_SIZE });
  } catch (error) {
    throw notAnIndex(reasonOf(error));
  }
  // The limit on a download bounds the work, and an index may hold far more values than a manifest.
  const { manifests, broken } = parseManifests(new SourceText(url.href, decodeText(bytes)), new Tally(false));
  const entries = dataAt(manifests[0]?.value, ["entries"]);
  if (isDataObject(entries)) return entries;
  throw notAnIndex(broken[0] ? `line ${broken[0].position.line}: ${broken[0].message}` : "it has no `entries`");
}

function chooseRelease(index: DataObject, { name, version: wanted }: ChartRef, where: string): [string, Data] {
  const listed = dataAt(index, [name]);
  if (!Array.isArray(listed))
    throw new UserError(`${where} has no chart \`${name}\``, didYouMean(name, Object.keys(index)));
  const releases = new Map(listed.map((release) => [bareVersion(String(dataAt(release, ["version"]))), release]));
  const version = wanted ? bareVersion(wanted) : newest([...releases.keys()]);
  const release = version && releases.get(version);
  if (version && release) return [version, release];
  const versions = [...releases.keys()].sort(compareVersions).reverse();
  throw new UserError(
    `${where} has no version ${wanted ?? "at all"} of \`${name}\``,
    `it has ${listNames(versions, 8) || "none"}`,
  );
}

async function fetchDefinitions(
  release: Data,
  base: URL,
  title: string,
  listener: DownloadListener,
): Promise<ArchivedFile[]> {
  const address = dataAt(release, ["urls", 0]);
  const url = typeof address === "string" ? addressIn(base, address) : undefined;
  if (!url) throw new UserError(`the index gives no http address for ${title}`);
  // A digest is optional, and KubeVela's own index of addons has none.
  const expected = textAt(release, "digest")
    ?.replace(/^sha256:/, "")
    .toLowerCase();
  const bytes = await download(url, listener);
  const actual = createHash("sha256").update(bytes).digest("hex");
  if (expected && actual !== expected) {
    const help = "nothing was stored; the repository or a proxy may be damaged or out of date";
    throw new UserError(`the digest of ${title} is ${actual}, but the index says ${expected}`, help);
  }
  return definitionsInArchive(bytes, title);
}

/** Brings a chart's definitions into the cache, unless that version is there. */
export async function pullChart(ref: ChartRef, listener: DownloadListener): Promise<CachedChart & { from: string }> {
  const base = repositoryUrl(ref.repository);
  const from = withoutCredentials(base).replace(/\/$/, "");
  const [version, release] = chooseRelease(await readIndex(base, listener), ref, from);
  const cached = findCached({ ...ref, version });
  if (cached && isWhole(ref, cached)) return { ...cached, from };
  const files = await fetchDefinitions(release, base, `${ref.name} ${version}`, listener);
  // An addon may well have none.
  if (files.length === 0 && ref.name === BUILTINS_CHART)
    throw new UserError(`${ref.name} ${version} holds no definitions`);
  return { ...storeCached(ref, version, files), from };
}
