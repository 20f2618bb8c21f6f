import fs from "node:fs";
import path from "node:path";
import { stringify } from "yaml";
import { PROGRAM, runNode, scratch, table } from "../support.mjs";
import { nth } from "../workload.mjs";

function validateRepository(count, { definitions, applications }) {
  const root = scratch();
  for (let n = 0; n < count; n++) {
    const folder = path.join(root, `team-${Math.floor(n / 50)}`);
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, `app-${n}.yaml`), stringify(nth(applications, n)));
  }
  const args = [PROGRAM, "validate", root, "-d", definitions, "--no-config", "-o", "json"];
  const { ms, megabytes, stdout } = runNode(args, { withMemory: true });
  const { checked } = JSON.parse(stdout).summary;
  if (checked !== count) throw new Error(`${checked} of ${count} files were checked`);
  return [count, ms / 1000, count / (ms / 1000), megabytes];
}

export async function measure(workload) {
  const rows = [1000, 10_000].map((count) => validateRepository(count, workload));
  return table(["Files", "Seconds", "Files a second", "Peak memory, MB"], ...rows);
}
