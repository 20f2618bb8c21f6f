import { spawnSync } from "node:child_process";

/** Runs the built program on the files here, so that dist/program.cache holds the code that a short run uses. */
export function storeBytecode() {
  for (const command of ["validate", "dry-run"]) {
    const args = ["run.cjs", command, "applications.yaml", "-d", ".", "--offline", "--no-config"];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: import.meta.dirname, encoding: "utf8" });
    // One of the Applications is broken on purpose, and a crash of Node has the same exit code.
    if (status !== 1 || /^Node\.js v/m.test(stderr)) {
      throw new Error(`the warm-up of \`${command}\` ended with exit code ${status}:\n${stderr}`);
    }
  }
}
