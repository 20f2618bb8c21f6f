// Compares the evaluator with real CUE on generated cases. docs/cue.md describes the options.
import fs from "node:fs";
import { parseArgs } from "node:util";
import { CORPUS } from "./corpus.mjs";
import { askOracle, buildOracle, ORACLES } from "./oracle.mjs";
import { Random } from "./random.mjs";
import { record } from "./recorded.mjs";
import { shrink } from "./shrink.mjs";
import { SUITES } from "./suites.mjs";
import { difference, ourAnswer } from "./verdict.mjs";

const BATCH = 500;

/** The share of cases that may differ in verdict or value, for the causes that docs/cue.md lists. */
const TOLERATED = { calls: 0.001, programs: 0.01, webs: 0.01, templates: 0.002, corpus: 0 };
/** CUE v0.9.2 gives more answers that depend on the order of declarations. */
const TOLERATED_BY_RELEASE = { "1.10": { ...TOLERATED, webs: 0.02 }, 1.11: TOLERATED };

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    cases: { type: "string", default: "1500" },
    kubevela: { type: "string", multiple: true, default: Object.keys(ORACLES) },
    seed: { type: "string", default: "1" },
    show: { type: "string", default: "0" },
    record: { type: "boolean", default: false },
    only: { type: "string", default: "crash,refuses,admits,value" },
  },
});

function compare(cases, release) {
  return askOracle(cases, release).map((theirs, at) => {
    const ours = ourAnswer(cases[at], release);
    return { ...cases[at], release, ours, theirs, kind: difference(ours, theirs) };
  });
}

function shrunk(result) {
  const compareSources = (sources) =>
    compare(
      sources.map((source) => ({ source, fields: result.fields })),
      result.release,
    );
  const firstThatDisagrees = (sources) => compareSources(sources).find(({ kind }) => kind === result.kind)?.source;
  const [smallest] = compareSources([shrink(result.source, firstThatDisagrees)]);
  return smallest.kind === result.kind ? smallest : result;
}

function summary({ json, error, message, fields = {} }) {
  const parts = Object.entries(fields).map(([name, field]) => `; ${name}: ${field.json ?? field.error}`);
  return json ?? `${error}: ${message}${parts.join("")}`;
}

function show(disagreements) {
  const shown = new Set();
  const wanted = disagreements.filter(({ kind }) => options.only.split(",").includes(kind));
  const onePerName = new Map(wanted.map((result, at) => [result.name ? result.name + result.kind : at, result]));
  for (const result of [...onePerName.values()].slice(0, Number(options.show))) {
    const { source, ours, theirs, kind } = shrunk(result);
    if (shown.has(source)) continue;
    shown.add(source);
    console.log(
      `--- ${kind} ${result.name ?? ""}\n${source
        .trim()
        .replace(/\s*\n\s*/g, "\n")
        .replace(/ +/g, " ")}\n  ours: ${summary(ours)}\n  CUE:  ${summary(theirs)}`,
    );
  }
}

function runSuite(name, release) {
  const series = SUITES[name](new Random(Number(options.seed)));
  const total = Number(options.cases);
  const counts = {};
  const disagreements = [];
  for (let done = 0; done < total; done += BATCH) {
    const batch = Array.from({ length: Math.min(BATCH, total - done) }, () => series.next().value);
    for (const result of compare(batch, release)) {
      const { ours, theirs, kind } = result;
      const agreed = theirs.fields?.parameter ?? theirs;
      const outcome = kind ? `DIFFER ${kind}` : ours.skip || theirs.skip ? "skipped" : (agreed.error ?? "exported");
      counts[outcome] = (counts[outcome] ?? 0) + 1;
      if (kind) disagreements.push(result);
    }
  }
  show(disagreements);
  const tally = Object.entries(counts).map(([outcome, count]) => `${count} ${outcome}`);
  console.log(`${name}, CUE ${ORACLES[release].cue}: ${total} cases, seed ${options.seed}: ${tally.sort().join(", ")}`);
  const serious = disagreements.filter(({ kind }) => kind !== "order" && kind !== "cause");
  if (serious.length > TOLERATED_BY_RELEASE[release][name] * total || counts["DIFFER crash"]) process.exitCode = 1;
}

for (const release of options.kubevela) buildOracle(release);
if (options.record) record();
else {
  for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
    if (name === "corpus" && !fs.existsSync(CORPUS)) console.log(`corpus: left out, since ${CORPUS} is absent`);
    else for (const release of options.kubevela) runSuite(name, release);
  }
}
