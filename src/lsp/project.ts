// The files that share a config and definitions: what the disk holds, under what the editor holds.
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { reasonOf } from "../base/errors.js";
import { Externals } from "../files/externals.js";
import type { Job } from "../files/job.js";
import type { Catalog } from "../oam/catalog.js";
import { addFiles, type DefinitionFile, SOURCE_FILE } from "../sources/definition-files.js";
import { findFiles } from "../sources/walk.js";
import { SharedCatalog } from "./catalogs.js";
import type { DiskFault, Home, ServerOptions, Snapshot } from "./disk.js";
import type { OpenFile } from "./open-file.js";
import type { Thread } from "./thread.js";

/** Not every editor reports changes on disk. While the user types, it is read again this seldom... */
const MIN_REREAD_MS = 2000;
/** ...and at most for this share of the time. */
const REREAD_SHARE = 0.1;

export interface Surroundings {
  readonly options: ServerOptions;
  readonly reader: Thread;
  /** By absolute path. */
  readonly open: ReadonlyMap<string, OpenFile>;
  projectOf(file: OpenFile): Project | undefined;
  /** Hears that a reading of the disk has ended. */
  onRead(): void;
}

let revisions = 0;

/** The project at one moment. It stays the same object until something in it changes. */
export class Revision {
  readonly number = ++revisions;
  private externals: Externals | undefined;

  constructor(
    readonly job: Job,
    readonly snapshot: Snapshot,
    private readonly shared: SharedCatalog,
  ) {}

  catalogFor(file: string): Catalog {
    const { sources, own } = this.job;
    this.externals ??= new Externals(
      addFiles(this.shared.of(sources).with([]), own, () => {}),
      [...sources.files, ...own],
    );
    return this.externals.catalogFor(file);
  }
}

export class Project {
  /** Why the last reading failed. The one before it then stays in use. */
  fault: DiskFault | undefined;
  private snapshot: Snapshot | undefined;
  private latest: Revision | undefined;
  private readonly shared = new SharedCatalog();
  private reading: Promise<void> | undefined;
  private isOutdated = false;
  private freshUntil = 0;

  constructor(
    readonly key: string,
    readonly home: Home,
    private readonly around: Surroundings,
  ) {}

  /** Requests that come during a reading share the next. */
  reread(): void {
    this.isOutdated = true;
    this.reading ??= this.readWhileOutdated();
  }

  rereadIfOld(): void {
    if (!this.reading && performance.now() > this.freshUntil) this.reread();
  }

  /** Waits for the disk only if it has never been read. */
  async whenRead(): Promise<void> {
    if (!this.snapshot) await this.reading;
  }

  revision(): Revision | undefined {
    const { snapshot, latest } = this;
    if (!snapshot) return undefined;
    const { open, projectOf } = this.around;
    const unseen = new Map(open);
    const asEdited = (saved: DefinitionFile): DefinitionFile => {
      const file = path.resolve(saved.file);
      unseen.delete(file);
      const text = open.get(file)?.input.text ?? saved.text;
      return text === saved.text ? saved : { ...saved, text };
    };
    const sources = { ...snapshot.job.sources, files: snapshot.job.sources.files.map(asEdited) };
    const own = snapshot.job.own.map(asEdited);
    for (const file of unseen.values())
      if (file.definitions && projectOf(file) === this && !this.leavesOut(file)) own.push(file.definitions);
    const job = { ...snapshot.job, sources, own };
    if (latest?.snapshot !== snapshot || !isDeepStrictEqual(latest.job, job))
      this.latest = new Revision(job, snapshot, this.shared);
    return this.latest;
  }

  /** Whether `validate` would pass over the file. */
  leavesOut({ file }: OpenFile): boolean {
    const { fragments, exclusions = [] } = this.snapshot ?? {};
    if (fragments?.has(file)) return true;
    const isAsked = exclusions.length > 0 && fs.existsSync(file);
    return isAsked && findFiles([file], { wanted: SOURCE_FILE, exclusions }).length === 0;
  }

  private async readWhileOutdated(): Promise<void> {
    const { options, reader, open, onRead } = this.around;
    while (this.isOutdated) {
      this.isOutdated = false;
      const started = performance.now();
      const configText = open.get(this.home.configFile ?? "")?.text;
      const read = await reader.run("readDisk", { ...this.home, options, configText }).catch(
        (error): DiskFault => ({
          fault: `cannot read ${this.home.folder}: ${reasonOf(error)}`,
          help: "put a .velagate.yaml nearer to the file, or leave folders out with its `exclude`",
        }),
      );
      // Most of the first reading is the start of the thread.
      const cost = this.snapshot ? performance.now() - started : 0;
      this.freshUntil = performance.now() + Math.max(MIN_REREAD_MS, cost / REREAD_SHARE);
      this.fault = "fault" in read ? read : undefined;
      if (!("fault" in read || isDeepStrictEqual(read, this.snapshot))) this.snapshot = read;
      if (!this.isOutdated) this.reading = undefined;
      onRead();
    }
  }
}
