import { execFileSync, spawnSync } from "node:child_process";
import path from "node:path";

const PROGRAM = path.resolve(".cache/differential/cue-oracle");

export function buildOracle() {
  execFileSync("go", ["build", "-o", PROGRAM, "."], {
    cwd: "test/differential/oracle",
    stdio: "inherit",
  });
}

/** Real CUE's answer to each `{source, fields}`. A case that kills the process is skipped. */
export function askOracle(cases) {
  const answers = [];
  while (answers.length < cases.length) {
    const requests = cases.slice(answers.length).map(({ source, fields }) => JSON.stringify({ source, fields }));
    const { stdout, status, error } = spawnSync(PROGRAM, {
      input: requests.join("\n"),
      encoding: "utf8",
      maxBuffer: 2 ** 30,
    });
    if (error !== undefined && error.code !== "EPIPE") throw error;
    for (const line of stdout.split("\n").slice(0, -1)) answers.push(JSON.parse(line));
    if (status !== 0) answers.push({ skip: true });
  }
  return answers;
}
