// Runs Helm or Kustomize on a copy of the files that it needs, so that it can read no others by accident or design.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { reasonOf, UserError } from "../base/errors.js";
import { Refusal } from "./confined.js";
import { decodeText, MAX_FILE_SIZE } from "./text.js";

const DEFAULT_SECONDS = 30;
/** Helm loads no larger chart. */
const MAX_COPY_SIZE = 100 * 1024 * 1024;
const MAX_COMPLAINT = 4000;

export interface ToolRun {
  /** Absolute. */
  readonly program: string;
  /** The paths among them are relative to the copy. */
  readonly args: readonly string[];
  /** By their relative paths. */
  readonly files: ReadonlyMap<string, Buffer>;
  /** @param copy The folder in which it runs. */
  environment(copy: string): NodeJS.ProcessEnv;
}

/** Whether a message says that Helm or Kustomize is missing, which is a fault of the machine and not of the files. */
export const isAboutMissingProgram = (message: string): boolean => message.endsWith(" on the PATH");

/** Only absolute entries of the PATH count, since any other could name a program in the files under review. */
export function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  return folders
    .map((folder) => path.join(folder, process.platform === "win32" ? `${name}.exe` : name))
    .find(isProgram);
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

function secondsAllowed(): number {
  const stated = process.env.VELAGATE_RENDER_TIMEOUT;
  const seconds = stated ? Number(stated) : DEFAULT_SECONDS;
  if (seconds > 0 && seconds <= 86_400) return seconds;
  throw new UserError(`VELAGATE_RENDER_TIMEOUT is \`${stated}\`, which is no number of seconds`);
}

function execute({ program, args, environment }: ToolRun, copy: string): Promise<string> {
  const [name, seconds] = [path.basename(program, ".exe"), secondsAllowed()];
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd: copy, env: environment(copy), stdio: ["ignore", "pipe", "pipe"] });
    const output: Buffer[] = [];
    let [size, complaint] = [0, ""];
    // It does not wait for the pipes to close, which a process that the tool started may hold.
    const stop = (refusal: Refusal): void => {
      clearTimeout(timer);
      child.kill("SIGKILL");
      for (const stream of [child.stdout, child.stderr]) stream.destroy();
      reject(refusal);
    };
    const help = "VELAGATE_RENDER_TIMEOUT sets the number of seconds";
    const timer = setTimeout(() => stop(new Refusal(`${name} took more than ${seconds} s`, help)), seconds * 1000);
    child.stdout.on("data", (chunk: Buffer) => {
      output.push(chunk);
      size += chunk.length;
      if (size > MAX_FILE_SIZE) stop(new Refusal(`${name} printed more than ${MAX_FILE_SIZE >> 20} MiB`));
    });
    child.stderr.setEncoding("utf8").on("data", (chunk: string) => {
      complaint = (complaint + chunk).slice(-16 * MAX_COMPLAINT);
    });
    child.on("error", (error) => stop(new Refusal(`${name} did not start: ${reasonOf(error)}`)));
    child.on("close", (status, signal) => {
      clearTimeout(timer);
      if (status === 0) return resolve(decodeText(Buffer.concat(output)));
      const said = complaint.slice(Math.max(0, complaint.search(/^error: /im))).replace(/^error: /i, "");
      const reason = said
        .replaceAll(copy + path.sep, "")
        .trim()
        .slice(0, MAX_COMPLAINT);
      reject(new Refusal(`${name} failed: ${reason || `it ended with ${signal ?? `status ${status}`}`}`));
    });
  });
}

async function runInCopy(run: ToolRun): Promise<string> {
  let copy: string | undefined;
  try {
    try {
      copy = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "velagate-")));
      for (const [name, bytes] of run.files) {
        fs.mkdirSync(path.dirname(path.join(copy, name)), { recursive: true });
        fs.writeFileSync(path.join(copy, name), bytes);
      }
    } catch (error) {
      throw new Refusal(`cannot copy the files to ${os.tmpdir()}: ${reasonOf(error)}`);
    }
    return await execute(run, copy);
  } finally {
    if (copy) fs.rmSync(copy, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** The files for one run. */
export class Copy extends Map<string, Buffer> {
  private bytes = 0;

  override set(name: string, content: Buffer): this {
    this.bytes += content.length;
    if (this.bytes > MAX_COPY_SIZE) throw new Refusal(`its files have more than ${MAX_COPY_SIZE >> 20} MiB`);
    return super.set(name, content);
  }
}

/** Files that are the same at the base are rendered once. */
export class Tools {
  private readonly outputs = new Map<string, Promise<string>>();

  /** What the tool prints. @throws Refusal */
  run(run: ToolRun): Promise<string> {
    const hash = createHash("sha256").update(JSON.stringify([run.program, run.args]));
    for (const [name, bytes] of run.files) hash.update(`${name}\0${bytes.length}\0`).update(bytes);
    const key = hash.digest("hex");
    const output = this.outputs.get(key) ?? runInCopy(run);
    this.outputs.set(key, output);
    return output;
  }
}
