// The Applications before the change, and which of them an Application is an update of.
import fs from "node:fs";
import path from "node:path";
import type { Data } from "../base/data.js";
import { listNames } from "../base/nearest.js";
import { SourceText } from "../base/source-text.js";
import type { Problem } from "../diagnostics/problem.js";
import { textAt } from "../oam/definition.js";
import { type DefinitionFile, isCueFile } from "../sources/definition-files.js";
import { isWithin } from "../sources/git.js";
import { TOO_LARGE } from "../sources/text.js";
import { parseManifests } from "../yaml/manifest.js";
import { type Surroundings, surroundingsOf } from "./generated/generated.js";
import { definitionsAmong, INPUT_LAYER, type Input, STANDARD_INPUT } from "./inputs.js";
import { classify, guessHeader } from "./kinds.js";

/** Where an earlier file stands to the files that are checked. */
interface Lineage {
  /** The absolute path at which its successor is expected. Empty if it may be any. */
  readonly heir: string;
  /** It lay among the paths that are checked, so its absence from them means that it was removed. */
  readonly wasAmongInputs: boolean;
}

export interface OldInput extends Input, Lineage {
  /** It lay among the inputs or the sources of definitions. Elsewhere, definitions count now no more than then. */
  readonly suppliesDefinitions: boolean;
}

export interface OldApplication extends Lineage {
  readonly file: string;
  /** It is still in its file, so an Application of its name in another file is a second one, as for another cluster. */
  readonly staysPut: boolean;
  readonly value: Data;
  readonly surroundings?: Surroundings;
}

/** An earlier document that could not be read or rendered. What it is, is a guess from its text. */
export interface Unread {
  readonly heir: string;
  /** With the file and line. */
  readonly reason: string;
  readonly kind?: string;
  readonly name?: string;
  readonly isTemplate?: boolean;
  /** It is a whole chart or addon, which holds the successors. */
  readonly folder?: string;
}

/** Plain data, so it can cross threads. */
export interface Previous {
  /** By `namespace/name`. */
  readonly applications: ReadonlyMap<string, readonly OldApplication[]>;
  /** By `namespace/name`, a space and the heir. Of two in one file it has the later, which was applied last. */
  readonly byHeir: ReadonlyMap<string, OldApplication>;
  /** The definitions, Workflows and Policies as they were. */
  readonly files: readonly DefinitionFile[];
  readonly unread: readonly Unread[];
}

export function applicationKey(value: Data, namespace: string): string {
  return `${textAt(value, "metadata", "namespace") ?? namespace}/${textAt(value, "metadata", "name") ?? ""}`;
}

const isApplication = (value: Data): boolean =>
  classify(value) === "application" &&
  textAt(value, "kind") !== "WorkflowRun" &&
  textAt(value, "metadata", "name") !== undefined;

/** The kinds whose earlier version decides what an Application deployed. */
const DEPLOYING = /^(Application|Policy|Workflow|\w*List)$/;

function readOldInput(input: Input): { values: Data[]; unread: Omit<Unread, "heir">[] } {
  const { file, text, generated, fault, isTooLarge, isNamed } = input;
  if (generated) {
    const values = generated.objects.map(({ value }) => value).filter(isApplication);
    const reasons = generated.failures?.map(({ message }) => `${file}: ${message}`) ?? [];
    return { values, unread: reasons.map((reason) => ({ reason, isTemplate: true })) };
  }
  if (fault || isTooLarge) return { values: [], unread: [{ reason: `${file}: ${fault ?? TOO_LARGE}` }] };
  if (input.isBase || isCueFile(file) || !(isNamed || text.includes("Application") || /oam\.dev|o\0a\0m/.test(text)))
    return { values: [], unread: [] };
  const { manifests, broken } = parseManifests(new SourceText(file, text));
  const unread = broken.flatMap((document) => {
    const { kind, name } = guessHeader(document.text);
    const isOurs = isNamed || document.text.includes("oam.dev") || !/^apiVersion:/m.test(document.text);
    // A limit may have cut off the rest of the file.
    if (document.kind !== "limit" && !(isOurs && DEPLOYING.test(kind ?? "Application"))) return [];
    const reason = `${file}:${document.position.line}: ${document.message}`;
    return [{ reason, kind, name, isTemplate: document.kind === "template" }];
  });
  return { values: manifests.map(({ value }) => value).filter(isApplication), unread };
}

export const applicationsIn = (input: Input): Data[] => readOldInput(input).values;

export function previousOf(olds: readonly OldApplication[], namespace: string): Previous {
  const applications = new Map<string, OldApplication[]>();
  const byHeir = new Map<string, OldApplication>();
  for (const old of olds) {
    const key = applicationKey(old.value, namespace);
    byHeir.set(`${key} ${old.heir}`, old);
    const namesakes = applications.get(key);
    if (namesakes) namesakes.push(old);
    else applications.set(key, [old]);
  }
  return { applications, byHeir, files: [], unread: [] };
}

/** @param successorOf What a file is today, if the earlier files are the same ones at another time. */
export function previousFrom(
  inputs: readonly OldInput[],
  namespace: string,
  successorOf: (input: OldInput) => Input | undefined = () => undefined,
): Previous {
  const olds: OldApplication[] = [];
  const unread: Unread[] = [];
  for (const input of inputs) {
    const { file, heir, wasAmongInputs, generated } = input;
    const { values, unread: faults } = readOldInput(input);
    const folder = generated && path.dirname(heir).replace(/[\\/]templates([\\/].*)?$/, "");
    unread.push(...faults.map((fault) => ({ ...fault, heir, folder })));
    const now = values.length > 0 ? successorOf(input) : undefined;
    const present = !now ? [] : now.text === input.text && !now.generated && !now.isBase ? values : applicationsIn(now);
    const keys = new Set(present.map((value) => applicationKey(value, namespace)));
    const surroundings = generated && surroundingsOf(generated, file);
    for (const value of values) {
      const staysPut = keys.has(applicationKey(value, namespace));
      olds.push({ file, heir, staysPut, wasAmongInputs, value, surroundings });
    }
  }
  const suppliers = inputs.filter(({ suppliesDefinitions }) => suppliesDefinitions);
  return { ...previousOf(olds, namespace), files: definitionsAmong(suppliers, INPUT_LAYER + 1), unread };
}

/** The path by which git knows a file, even one that is gone. */
export function realPath(file: string): string {
  return fs.existsSync(file) ? fs.realpathSync.native(file) : path.resolve(file);
}

/** How alike two paths are: first by the parts that they end with, then by the parts that they share at all. */
function likeness(parts: readonly string[], other: string): number {
  const others = other.split(path.sep);
  let ending = 0;
  while (ending < parts.length && parts.at(-1 - ending) === others.at(-1 - ending)) ending++;
  return ending * 1000 + parts.filter((part) => others.includes(part)).length;
}

/** The old Applications that the one in `file` may be an update of. More than one means that we cannot tell. */
function predecessors({ applications, byHeir }: Previous, key: string, file: string): readonly OldApplication[] {
  const namesakes = applications.get(key) ?? [];
  if (file === STANDARD_INPUT || namesakes.length === 0 || (namesakes.length === 1 && !namesakes[0].staysPut))
    return namesakes;
  const real = realPath(file);
  const same = byHeir.get(`${key} ${real}`);
  if (same) return [same];
  const free = [...new Map(namesakes.filter(({ staysPut }) => !staysPut).map((old) => [old.heir, old])).values()];
  const parts = real.split(path.sep);
  const scores = free.map(({ heir }) => likeness(parts, heir));
  const best = scores.reduce((highest, score) => Math.max(highest, score), 0);
  return free.filter((_, index) => scores[index] === best);
}

/** The unreadable document that may be the earlier version of this Application, or of a Policy or Workflow of its. */
function unreadPredecessor(
  { unread }: Previous,
  value: Data,
  file: string,
  old: OldApplication | undefined,
): Unread | undefined {
  if (unread.length === 0) return undefined;
  const real = file === STANDARD_INPUT ? "" : realPath(file);
  const isHeir = ({ heir, folder }: Unread): boolean =>
    heir === "" || real === "" || heir === real || (folder !== undefined && isWithin(folder, real));
  return unread.find((each) => {
    if (each.kind === "Policy" || each.kind === "Workflow")
      return old && (each.name ? JSON.stringify(old.value).includes(`"${each.name}"`) : isHeir(each));
    if (old) return false;
    return each.name ? each.name === textAt(value, "metadata", "name") : isHeir(each);
  });
}

/** The earlier version of the Application in `file`, and what stands in the way of comparing the two. */
export function predecessorOf(
  previous: Previous,
  value: Data,
  file: string,
  namespace: string,
): { old?: OldApplication; obstacle?: Problem } {
  if (textAt(value, "kind") === "WorkflowRun") return {};
  const olds = predecessors(previous, applicationKey(value, namespace), file);
  const place = { path: ["metadata", "name"] };
  if (olds.length > 1) {
    const files = listNames(olds.map((old) => old.file));
    const message = `immutable values were not checked, since this name was in several files: ${files}`;
    const help = "check this file by itself, and name its earlier version with --old";
    return { obstacle: { rule: "not-checked", place, message, help } };
  }
  const [old] = olds;
  const unread = unreadPredecessor(previous, value, file, old);
  if (!unread) return { old };
  const message = `immutable values were not checked, since the earlier version cannot be read: ${unread.reason}`;
  const help = "compare with a version that can be read, such as the last one that was deployed";
  return { old, obstacle: { rule: "unchecked-update", place, message, help } };
}
