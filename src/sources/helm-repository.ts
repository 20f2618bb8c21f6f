import { createHash } from "node:crypto";
import { type Data, type DataObject, dataAt, isDataObject } from "../base/data.js";
import { UserError } from "../base/errors.js";
import { didYouMean, listNames } from "../base/nearest.js";
import { SourceText } from "../base/source-text.js";
import { compareVersions } from "../oam/catalog-entry.js";
import { textAt } from "../oam/definition.js";
import { parseManifests } from "../yaml/manifest.js";
import type { ArchivedFile } from "./archive.js";
import { bareVersion, type CachedChart, type ChartRef, findCached, newest, storeCached } from "./cache.js";
import { definitionsInArchive } from "./definition-files.js";
import { type DownloadListener, download, withoutCredentials } from "./download.js";
import { decodeText } from "./text.js";

function repositoryUrl(repository: string): URL {
  const url = URL.parse(repository.replace(/\/*$/, "/"));
  if (url && /^https?:$/.test(url.protocol)) return url;
  const help =
    "give the http or https address under which index.yaml lies; for an OCI registry, run `helm pull` and pass the archive with -d";
  throw new UserError(`${url ? withoutCredentials(url) : repository} is not the address of a Helm repository`, help);
}

async function readIndex(base: URL, listener: DownloadListener): Promise<DataObject> {
  const url = new URL("index.yaml", base);
  const source = new SourceText(url.href, decodeText(await download(url, listener)));
  const entries = dataAt(parseManifests(source).manifests[0]?.value, ["entries"]);
  if (isDataObject(entries)) return entries;
  throw new UserError(`${withoutCredentials(url)} is not the index of a Helm repository`);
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
  // A relative address inherits the repository's credentials, and one on another host does not get them.
  const url = typeof address === "string" ? URL.parse(address, base.href) : null;
  if (!url || !/^https?:$/.test(url.protocol)) throw new UserError(`the index gives no http address for ${title}`);
  if (url.origin === base.origin && !url.username)
    Object.assign(url, { username: base.username, password: base.password });
  const expected = textAt(release, "digest")
    ?.replace(/^sha256:/, "")
    .toLowerCase();
  if (!expected) {
    const help = `if you trust it, download ${withoutCredentials(url)} and pass it with -d`;
    throw new UserError(`the index gives no digest for ${title}, so it cannot be verified`, help);
  }
  const bytes = await download(url, listener);
  const actual = createHash("sha256").update(bytes).digest("hex");
  if (actual !== expected) {
    const help = "nothing was stored; the repository or a proxy may be damaged or out of date";
    throw new UserError(`the digest of ${title} is ${actual}, but the index says ${expected}`, help);
  }
  const files = await definitionsInArchive(bytes, title);
  if (files.length === 0) throw new UserError(`${title} holds no definitions`);
  return files;
}

/** Brings a chart's definitions into the cache, unless that version is there. */
export async function pullChart(ref: ChartRef, listener: DownloadListener): Promise<CachedChart & { from: string }> {
  const base = repositoryUrl(ref.repository);
  const from = withoutCredentials(base).replace(/\/$/, "");
  const [version, release] = chooseRelease(await readIndex(base, listener), ref, from);
  const cached = findCached({ ...ref, version });
  if (cached) return { ...cached, from };
  const files = await fetchDefinitions(release, base, `${ref.name} ${version}`, listener);
  return { ...storeCached(ref, version, files), from };
}
