import fs from "node:fs";
import path from "node:path";
import { stringify } from "yaml";
import { figure, medianOf, PROGRAM, runNode, scratch, table, times } from "../support.mjs";
import { nth } from "../workload.mjs";

const RUNS = 59;

export async function measure({ definitions, applications }) {
  const folder = scratch();
  const commands = {
    "node -e 0": () => ["-e", "0"],
    "velagate validate": (file) => [PROGRAM, "validate", file, "-d", definitions, "--no-config"],
    "velagate dry-run": (file) => [PROGRAM, "dry-run", "-f", file, "-d", definitions, "--no-config"],
  };
  // The commands take turns, so that a busy moment slows them alike.
  const rounds = times(RUNS, (run) => {
    const file = path.join(folder, `${run}.yaml`);
    fs.writeFileSync(file, stringify(nth(applications, Math.floor((run * applications.length) / RUNS))));
    return Object.values(commands).map((args) => runNode(args(file)).ms);
  });
  const medians = Object.keys(commands).map((_, index) => medianOf(rounds, index));
  return table(
    ["One file, cold", "Median, ms", "Times `node -e 0`"],
    ...Object.keys(commands).map((name, index) => [`\`${name}\``, medians[index], figure(medians[index] / medians[0])]),
  );
}
