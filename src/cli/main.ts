import { CommanderError } from "commander";
import { UserError } from "../base/errors.js";
import { printableLines } from "../report/terminal.js";
import { EXIT, printAside, tell } from "./output.js";
import { createProgram } from "./program.js";

function exitCodeFor(error: unknown): number {
  // Commander has said what was wrong.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.passed : EXIT.couldNotRun;
  if (error instanceof UserError) {
    tell("error", error.message);
    if (error.help) tell("help", error.help);
  } else {
    tell("error", `velagate met an internal fault: ${error instanceof Error ? error.message : error}`);
    if (process.env.VELAGATE_DEBUG && error instanceof Error) printAside(`${printableLines(error.stack ?? "")}\n`);
    else tell("help", "please report it, with what VELAGATE_DEBUG=1 adds to this message");
  }
  return EXIT.couldNotRun;
}

createProgram(process.argv[2])
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = exitCodeFor(error);
  });
