// Compares velagate with a real API server on generated objects and updates. docs/kubernetes.md explains the options.
import fs from "node:fs";
import { parseArgs } from "node:util";
import { describeApi } from "../../scripts/kubernetes-api.mjs";
import { askAll } from "./ask.mjs";
import { EDGES } from "./edges.mjs";
import { casesOf } from "./generate/cases.mjs";
import { sweptCases } from "./generate/sweep.mjs";
import { refusalsOf } from "./kubectl-validate.mjs";
import { record } from "./recorded.mjs";
import { Server } from "./server.mjs";
import { compare, describeFault, summaryOf, VERDICTS } from "./verdicts.mjs";

const LEAST_FOUND = 0.98;
const API_FILE = "src/kubernetes/api.json";

const { values: options } = parseArgs({
  options: {
    cases: { type: "string", default: "3000" },
    seed: { type: "string", default: "2" },
    sweep: { type: "boolean" },
    server: { type: "string" },
    emulate: { type: "string" },
    "kubectl-validate": { type: "string" },
    record: { type: "boolean" },
    describe: { type: "boolean" },
    misses: { type: "boolean" },
  },
});

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

async function checkDescription(server) {
  const description = await describeApi(async (route) => (await server.call("GET", route)).body);
  if (options.describe) fs.writeFileSync(API_FILE, description);
  // The time zones are those of the installed Go.
  const kindsAndTypes = (text) => text.slice(0, text.indexOf('"timeZones"'));
  if (kindsAndTypes(fs.readFileSync(API_FILE, "utf8")) !== kindsAndTypes(description))
    fail(`${API_FILE} does not describe this API server; --describe rewrites it`);
}

function checkEdges(answers) {
  for (const [number, { verdict, causes = [], isUnanswered }] of answers.entries()) {
    // A node port that no cluster could give is refused in the same words as a port that this cluster cannot give.
    const refusals = [VERDICTS.refused, VERDICTS.undecodable, VERDICTS.undecided];
    const expected = EDGES[number].says ? refusals : [VERDICTS.accepted];
    if (isUnanswered || !expected.includes(verdict))
      fail(`the API server disagrees with case ${number} of edges.yaml: ${causes[0] ?? "accepted"}`);
  }
}

function printMistake(number, generated, { causes = [] }, { mistake, faults }) {
  const said = [
    ...causes.map((cause) => `server: ${cause}`),
    ...faults.map((fault) => `velagate: ${describeFault(fault)}`),
  ];
  console.log([`case ${number}: ${mistake}`, JSON.stringify(generated), ...said].join("\n  "));
}

function printRival(refusals, answers, results) {
  const rows = {};
  for (const [number, refuses] of refusals.entries()) {
    if (refuses === undefined) continue;
    const group =
      answers[number].verdict === VERDICTS.dropped ? "accepted, with an unknown field" : results[number].group;
    rows[group] ??= { cases: 0, "kubectl-validate refuses": 0 };
    rows[group].cases++;
    rows[group]["kubectl-validate refuses"] += Number(refuses);
  }
  console.table(rows);
}

const seed = Number(options.seed);
const cases = options.sweep ? sweptCases() : casesOf(seed, Number(options.cases));
const server = await Server.start({ program: options.server, emulated: Number(options.emulate) || undefined });
const isNewest = !options.server && !options.emulate;
if (isNewest) await checkDescription(server);
const answers = await askAll(server, isNewest ? [...cases, ...EDGES] : cases);
checkEdges(answers.splice(cases.length));
const results = cases.map((generated, number) => compare(generated, answers[number].verdict, server.minor));

for (const [number, result] of results.entries()) {
  const isMiss = result.group.startsWith("refused");
  if (!result.mistake || (isMiss && !options.misses)) continue;
  printMistake(number, cases[number], answers[number], result);
  if (!isMiss) process.exitCode = 1;
}
const { groups, refusals, found, warned } = summaryOf(results);
console.table(groups);
const share = `${((100 * found) / refusals).toFixed(2)}%`;
console.log(
  `Kubernetes 1.${server.minor}, ${options.sweep ? "sweep" : `seed ${seed}`}: ${found} of ${refusals} refusals found (${share}), and ${warned} more warned of`,
);
if (!(found >= LEAST_FOUND * refusals) || refusals === 0)
  fail(`too few refusals were found; --misses lists the others`);
if (options["kubectl-validate"])
  printRival(refusalsOf(options["kubectl-validate"], server, cases, answers), answers, results);
if (options.record)
  record(options.sweep ? "sweep" : server.minor, options.sweep ? undefined : seed, cases, answers, results);
server.stop();
