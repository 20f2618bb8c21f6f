// The record that `def pull` leaves in a folder: a line for the format, then one for each file that it wrote.
import fs from "node:fs";
import path from "node:path";
import { readText } from "./text.js";
import { toPosix } from "./walk.js";

const PREFIX = ".velagate-pulled-";
const FORMAT = "v1";
/** No file name that is ever removed looks like this line, so the first release passes over it. */
const VERSION_LINE = "version: ";

export interface PulledFile {
  /** Relative, with `/` between its parts. */
  readonly path: string;
  readonly text: string;
}

export interface PullRecord {
  readonly files: readonly string[];
  readonly version?: string;
}

/** @param source The chart's name as a folder name, or `cluster`. */
export function recordFile(source: string, { files, version }: PullRecord): PulledFile {
  const lines = [FORMAT, ...(version ? [VERSION_LINE + version] : []), ...files];
  return { path: PREFIX + source, text: `${lines.join("\n")}\n` };
}

export function readRecord(folder: string, source: string): PullRecord | undefined {
  const file = path.join(folder, PREFIX + source);
  const [format, ...lines] = fs.existsSync(file) ? readText(file).trimEnd().split("\n") : [];
  if (format !== FORMAT) return undefined;
  const version = lines[0]?.startsWith(VERSION_LINE) ? lines.shift()?.slice(VERSION_LINE.length) : undefined;
  return { files: lines, version };
}

/** Tells the files that `def pull --into` wrote from the user's own. */
export class PulledFiles {
  private readonly byFolder = new Map<string, ReadonlySet<string>>();

  has(file: string): boolean {
    const absolute = path.resolve(file);
    for (let folder = absolute; folder !== path.dirname(folder); ) {
      folder = path.dirname(folder);
      if (this.listedIn(folder).has(toPosix(path.relative(folder, absolute)))) return true;
    }
    return false;
  }

  private listedIn(folder: string): ReadonlySet<string> {
    let listed = this.byFolder.get(folder);
    if (!listed) {
      listed = new Set(sourcesIn(folder).flatMap((source) => readRecord(folder, source)?.files ?? []));
      this.byFolder.set(folder, listed);
    }
    return listed;
  }
}

function sourcesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).flatMap((name) => (name.startsWith(PREFIX) ? [name.slice(PREFIX.length)] : []));
  } catch {
    // A folder above the user's own need not be readable.
    return [];
  }
}
