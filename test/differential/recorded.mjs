// Writes real CUE's answer beside each case that `npm test` replays.
import fs from "node:fs";
import { askOracle, ORACLES } from "./oracle.mjs";

const FOLDER = "test/cue/recorded";
const DIFFERENCES = "test/releases/language.jsonl";

function rewrite(file, answered) {
  const lines = fs.readFileSync(file, "utf8").trim().split("\n");
  const cases = answered(lines.map((line) => JSON.parse(line)));
  fs.writeFileSync(file, cases.map((each) => `${JSON.stringify(each)}\n`).join(""));
  console.log(`${file}: ${cases.length} answers recorded`);
}

const withAnswers = (cases) =>
  askOracle(cases).map(({ json, error }, at) => ({ source: cases[at].source, json, error }));

/** These cases put their result into the field `v`, and have an answer for each release. */
function withAnswersOfEachRelease(cases) {
  return cases.map(({ difference, source }) => {
    const answers = Object.keys(ORACLES).map((release) => {
      const [whole] = askOracle([{ source, fields: ["v"] }], release);
      const { json, error } = whole.fields?.v ?? whole;
      return [release, { json, error }];
    });
    return { difference, source, ...Object.fromEntries(answers) };
  });
}

export function record() {
  for (const name of fs.readdirSync(FOLDER)) rewrite(`${FOLDER}/${name}`, withAnswers);
  rewrite(DIFFERENCES, withAnswersOfEachRelease);
}
