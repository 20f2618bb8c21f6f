// Gives kubectl-validate the same new objects, with the schemas of the same API server. It cannot judge an update.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { VERDICTS } from "./verdicts.mjs";

/** For each case, whether the program refuses its object, or `undefined` if it is an update. */
export function refusalsOf(program, server, cases, answers) {
  const folder = path.join(server.directory, "objects");
  fs.mkdirSync(folder);
  const files = cases.map(({ old, object }, number) => {
    if (old && answers[number].verdict !== VERDICTS.oldRefused) return undefined;
    const file = path.join(folder, `${number}.json`);
    fs.writeFileSync(file, JSON.stringify(old ?? object));
    return file;
  });
  const env = { HOME: server.directory, KUBECONFIG: path.join(server.directory, "kubeconfig") };
  const { stdout, stderr, error } = spawnSync(program, [folder, "--output=json"], { env, maxBuffer: 1 << 30 });
  if (!stdout?.length) throw new Error(`${program} gave no verdicts: ${error ?? stderr}`);
  const statuses = JSON.parse(stdout);
  return files.map((file) => file && statuses[file].some(({ status }) => status !== "Success"));
}
