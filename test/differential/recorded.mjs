// Writes real CUE's answer beside each case that `npm test` replays.
import fs from "node:fs";
import { askOracle } from "./oracle.mjs";

const FOLDER = "test/cue/recorded";

export function record() {
  for (const name of fs.readdirSync(FOLDER)) {
    const lines = fs.readFileSync(`${FOLDER}/${name}`, "utf8").trim().split("\n");
    const cases = lines.map((line) => ({ source: JSON.parse(line).source }));
    const answered = askOracle(cases).map(({ json, error }, at) => JSON.stringify({ ...cases[at], json, error }));
    fs.writeFileSync(`${FOLDER}/${name}`, `${answered.join("\n")}\n`);
    console.log(`${name}: ${cases.length} answers recorded`);
  }
}
