import type { Data } from "../base/data.js";
import type { PlainObject } from "../report/objects.js";
import type { Result } from "../report/result.js";
import type { DryRuns } from "../review/server/answer.js";
import type { ReviewSettings } from "../review/settings.js";
import type { Dependency } from "../sources/addon-metadata.js";
import type { CatalogSources, DefinitionFile } from "../sources/definition-files.js";
import type { Previous } from "./previous.js";

/** All that checking a file needs besides the file. Plain data, so it can cross threads. */
export interface Job extends ReviewSettings {
  readonly sources: CatalogSources;
  /** The inputs that hold definitions, Workflows or Policies. */
  readonly own: readonly DefinitionFile[];
  readonly namespace: string;
  readonly previous?: Previous;
  /** Check these alone, and count the rest as skipped. */
  readonly only?: "applications" | "definitions";
  /** Also give the objects of each Application, and those of its predecessor. */
  readonly renders?: boolean;
  /** For `--server`. A job that has them stays on one thread. */
  readonly dryRuns?: DryRuns;
  /** Also give the object of each result that has findings. */
  readonly keepsValues?: boolean;
  /** The addons whose definitions are among the sources, each with those that it depends on. */
  readonly addons?: ReadonlyMap<string, readonly Dependency[]>;
}

export interface CheckedResult extends Result {
  readonly value?: Data;
  readonly objects?: readonly PlainObject[];
  readonly old?: { readonly file: string; readonly objects: readonly PlainObject[]; readonly isComplete: boolean };
}

export interface Outcome {
  readonly results: CheckedResult[];
  /** Objects of other kinds. */
  skipped: number;
  /** Whether some `type` resolved to nothing, whatever the config makes of that. */
  lacksDefinitions: boolean;
  /** The addons that a `type` which resolved to nothing may come from. */
  lacksAddons?: Dependency[];
}

/** One of `of` equal shares of a file's objects. */
export interface Share {
  readonly index: number;
  readonly of: number;
}
