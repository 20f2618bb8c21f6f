import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { reasonOf, UserError } from "../../../base/errors.js";
import { printable } from "../../../report/terminal.js";
import { refOf } from "../../../sources/cluster/kinds.js";
import { EXIT, print, tell } from "../../output.js";
import { type ApplyOptions, apply } from "./apply.js";
import { Cluster, titleOf } from "./cluster.js";
import { fileOf } from "./get.js";
import { readDefinitionInputs } from "./sources.js";

/** As for git, the variable is a command line such as `code --wait`, so a shell reads it. */
function openEditor(file: string): void {
  const isWindows = process.platform === "win32";
  const editor = process.env.EDITOR || process.env.VISUAL || (isWindows ? "notepad" : "vi");
  const { status, signal, error } = isWindows
    ? spawnSync(`${editor} "${file}"`, { shell: true, stdio: "inherit" })
    : spawnSync("/bin/sh", ["-c", `${editor} "$1"`, "sh", file], { stdio: "inherit" });
  if (status === 0) return;
  const cause = error ? reasonOf(error) : `it ended with ${signal ?? `exit code ${status}`}`;
  throw new UserError(`the editor \`${editor}\` failed: ${cause}`, "name another with the variable EDITOR");
}

export async function run(name: string, options: ApplyOptions): Promise<number> {
  const cluster = await Cluster.connect(options);
  const live = await cluster.findLive(name);
  const { text, extension } = fileOf(live);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-edit-"));
  const file = path.join(folder, refOf(live).name + extension);
  fs.writeFileSync(file, text);
  const isEdited = (): boolean => fs.existsSync(file) && fs.readFileSync(file, "utf8") !== text;

  let isStored = false;
  // Ctrl-C would otherwise end the program without a word about the file.
  const interrupt = (): never => process.exit(EXIT.couldNotRun);
  process.once("SIGINT", interrupt).once("exit", () => {
    if (isStored || !isEdited()) fs.rmSync(folder, { recursive: true, force: true });
    else tell("note", `your edit is kept in ${file}; \`velagate def apply -n ${cluster.namespace}\` takes that file`);
  });

  openEditor(file);
  if (!isEdited()) {
    print(`${printable(titleOf(live))} unchanged\n`);
    return EXIT.passed;
  }
  const changes = await apply(cluster, await readDefinitionInputs([file]), options, live);
  const outcome = changes?.[0].outcome;
  isStored = outcome === "updated" && !options.dryRun;
  return changes ? EXIT.passed : EXIT.failed;
}
