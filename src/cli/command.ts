import type { Command } from "commander";

/** Gets the command's arguments and then its options, and gives the exit code. */
type Run = (...args: never[]) => number | Promise<number>;

/** An action whose code is loaded only when its command runs: `.action(lazily(() => import("./serve.js")))`. */
export function lazily(load: () => Promise<{ run: Run }>): (this: Command, ...args: unknown[]) => Promise<void> {
  return async (...args) => {
    process.exitCode = await (await load()).run(...(args as never[]));
  };
}

/** The end of a command's help. */
export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
