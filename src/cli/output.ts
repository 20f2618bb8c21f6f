import fs from "node:fs";
import { codeOf } from "../base/errors.js";
import { formatReport } from "../report/index.js";
import type { Report } from "../report/result.js";
import { printable } from "../report/terminal.js";
import type { OutputOptions, ReportOptions } from "./options.js";

const STDOUT = 1;
const STDERR = 2;
/** A run that is over sooner shows no progress. */
const QUIET_MS = 500;
const REDRAW_MS = 100;

export const EXIT = { passed: 0, failed: 1, couldNotRun: 2 } as const;

/** Asks `process.stdout` only if it may be a terminal, since making that stream is a good part of a short run. */
function isTerminal(descriptor: number): boolean {
  if (process.platform !== "win32") {
    const stats = fs.fstatSync(descriptor);
    if (!stats.isCharacterDevice()) return false;
    if (stats.rdev === fs.statSync("/dev/null", { throwIfNoEntry: false })?.rdev) return false;
  }
  return (descriptor === STDOUT ? process.stdout : process.stderr).isTTY === true;
}

function writeTo(descriptor: number, text: string): void {
  if (isTerminal(descriptor)) {
    (descriptor === STDOUT ? process.stdout : process.stderr).write(text);
    return;
  }
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += fs.writeSync(descriptor, bytes, written);
    } catch (error) {
      // The reader has had enough, as with `| head`.
      if (codeOf(error) === "EPIPE") return;
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

let drawnAt: number | undefined;

export function clearProgress(): void {
  if (drawnAt !== undefined) writeTo(STDERR, "\r\x1b[K");
  drawnAt = undefined;
}

/** A line on a terminal, which the next output replaces. */
export function showProgress(text: string): void {
  const now = process.uptime() * 1000;
  if (now < QUIET_MS || now < (drawnAt ?? 0) + REDRAW_MS || process.env.TERM === "dumb" || !isTerminal(STDERR)) return;
  drawnAt = now;
  writeTo(STDERR, `\r${printable(text).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}

/** The command's result. Users' text in it must be printable already. */
export function print(text: string): void {
  clearProgress();
  writeTo(STDOUT, text);
}

/** As `print`, but beside the result. */
export function printAside(text: string): void {
  clearProgress();
  writeTo(STDERR, text);
}

/** One line for the person at the terminal, apart from the result. */
export function tell(label: "error" | "warning" | "note" | "help", message: string): void {
  printAside(`${label}: ${printable(message)}\n`);
}

export const warn = (message: string): void => tell("warning", message);

export function usesColour({ color }: OutputOptions, stream: "stdout" | "stderr" = "stdout"): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (color !== undefined || NO_COLOR) return color ?? false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : TERM !== "dumb" && isTerminal(stream === "stdout" ? STDOUT : STDERR);
}

export function exitCodeOf({ summary }: Report): number {
  return summary.checked === 0 ? EXIT.couldNotRun : summary.errors > 0 ? EXIT.failed : EXIT.passed;
}

/** Prints a report in the chosen format, and gives the exit code that it calls for. */
export async function printReport(report: Report, options: ReportOptions): Promise<number> {
  print(await formatReport(report, options.output, usesColour(options)));
  return exitCodeOf(report);
}
