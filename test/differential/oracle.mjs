import { execFileSync, spawnSync } from "node:child_process";
import path from "node:path";

/** The CUE of each KubeVela release, and the module file that builds the oracle with it. */
export const ORACLES = {
  "1.10": { cue: "v0.9.2", modfile: "v0.9.2.mod" },
  1.11: { cue: "v0.14.1", modfile: "go.mod" },
};

const programOf = (release) => path.resolve(`.cache/differential/cue-oracle-${ORACLES[release].cue}`);

export function buildOracle(release = "1.11") {
  execFileSync("go", ["build", `-modfile=${ORACLES[release].modfile}`, "-o", programOf(release), "."], {
    cwd: "test/differential/oracle",
    stdio: "inherit",
  });
}

/** Real CUE's answer to each `{source, fields}`. A case that kills the process is skipped. */
export function askOracle(cases, release = "1.11") {
  const answers = [];
  while (answers.length < cases.length) {
    const requests = cases.slice(answers.length).map(({ source, fields }) => JSON.stringify({ source, fields }));
    const { stdout, status, error } = spawnSync(programOf(release), {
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
