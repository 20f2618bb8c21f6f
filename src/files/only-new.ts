// `--only-new`: which findings the earlier version had too.
import { type Data, dataAt } from "../base/data.js";
import { textAt } from "../oam/definition.js";
import { isValid, type LocatedFinding } from "../report/result.js";
import type { Warn } from "../sources/definition-files.js";
import { isAboutMissingProgram } from "../sources/tools.js";
import type { EarlierState } from "./earlier.js";
import { readInput, STANDARD_INPUT } from "./inputs.js";
import type { CheckedResult, Job } from "./job.js";
import { realPath } from "./previous.js";
import { checkAll } from "./run.js";

const STEP = /\[(\d+)\]|\[("(?:[^"\\]|\\.)*"|[^\]]*)\]|[^.[]+/g;
const MISSING = /^(.*missing parameters: )(.*)$/;

/** A path with each list item by its name, so that it stays when items are added or moved. */
function byNames(path: string, value: Data | undefined): string[] {
  let current = value;
  return [...path.matchAll(STEP)].map(([step, index, quoted]) => {
    const key = quoted?.startsWith('"') ? JSON.parse(quoted) : (quoted ?? step);
    current = dataAt(current, [index === undefined ? key : Number(index)]);
    if (index === undefined) return key;
    const names = [["name"], ["metadata", "name"], ["type"]].map((field) => textAt(current, ...field));
    return `[${names.find(Boolean) ?? ""}]`;
  });
}

/** What a finding is about. Each missing parameter counts alone, so that supplying one leaves the others old. */
function subjectsOf({ rule, severity, path, message }: LocatedFinding, value: Data | undefined): string[] {
  const placeless = message
    .replace(/\[\d+\]/g, "[]")
    .replace(/\S+\.(?:ya?ml|json|cue|tpl)(?::\d+)*|\b(?:line|column) \d+/g, "");
  const [, lead, missing] = MISSING.exec(placeless) ?? [];
  const messages = missing?.split(",").map((name) => lead + name) ?? [placeless];
  const place = byNames(path, value);
  return messages.map((text) => JSON.stringify([rule, severity, place, text]));
}

const keyOf = ({ kind, name, namespace }: CheckedResult, job: Job): string =>
  JSON.stringify([kind, namespace ?? job.namespace, name]);

/** Checks the earlier files that may hold the objects which have findings now, with the definitions of that time. */
async function checkEarlier(
  faulty: readonly CheckedResult[],
  { inputs, previous, isSuperseded }: EarlierState,
  job: Job,
): Promise<CheckedResult[]> {
  const files = new Set(faulty.map(({ file }) => realPath(file)));
  const names = [...new Set(faulty.flatMap(({ name }) => name ?? []))];
  const likely = inputs.filter(
    ({ heir, text, generated }) => generated || files.has(heir) || names.some((name) => text.includes(name)),
  );
  const sources = { ...job.sources, files: job.sources.files.filter(({ file }) => !isSuperseded?.(file)) };
  // `--old` may be given the Applications alone. What it lacks is then as it is today.
  const own = isSuperseded ? previous.files : [...job.own, ...previous.files];
  const unheard: Warn = () => {};
  const then = { ...job, sources, own, previous: undefined, renders: false, dryRuns: undefined };
  return (await checkAll(likely, then, { warn: unheard })).results;
}

/** Leaves out the findings that each object had before, and counts them. The job must have kept the values. */
export async function withoutExisting(
  results: readonly CheckedResult[],
  earlier: EarlierState,
  job: Job,
): Promise<CheckedResult[]> {
  const faulty = results.filter(({ findings }) => findings.length > 0);
  const olds = faulty.length > 0 ? await checkEarlier(faulty, earlier, job) : [];
  const lineage = new Map(earlier.inputs.map((input) => [input.file, input]));
  const placeOf = (result: CheckedResult, file: string): string => `${keyOf(result, job)} ${file}`;
  const present = new Set(results.map((result) => placeOf(result, realPath(result.file))));
  /** What the old objects were found to have: by key and file, or by key alone for those that have left their file. */
  const known = new Map<string, string[]>();
  for (const old of olds) {
    const { heir = "", wasAmongInputs } = lineage.get(old.file) ?? {};
    const hasMoved = !present.has(placeOf(old, heir)) && old.name !== undefined;
    // One that is still kept elsewhere has been copied, and the copy's faults are new.
    if (hasMoved && !wasAmongInputs && !results.some(({ file }) => file === STANDARD_INPUT) && stillHolds(heir, old))
      continue;
    const place = placeOf(old, hasMoved ? "" : heir);
    known.set(place, [...(known.get(place) ?? []), ...old.findings.flatMap((each) => subjectsOf(each, old.value))]);
  }
  return results.map(({ value, ...result }) => {
    const left = known.get(placeOf(result, realPath(result.file))) ?? known.get(placeOf(result, "")) ?? [];
    const findings = result.findings.filter((finding) => {
      // Without the program nothing in a chart would ever be checked, and the run would still pass.
      if (isAboutMissingProgram(finding.message)) return true;
      const subjects = subjectsOf(finding, value);
      if (!subjects.every((subject) => left.includes(subject))) return true;
      for (const subject of subjects) left.splice(left.indexOf(subject), 1);
      return false;
    });
    return { ...result, findings, valid: isValid(findings), existing: result.findings.length - findings.length };
  });
}

function stillHolds(file: string, { name = "" }: CheckedResult): boolean {
  return readInput({ file, isNamed: true }).text.includes(name);
}
