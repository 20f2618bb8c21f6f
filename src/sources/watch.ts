// Waits for files to change. It polls, since editors replace a file when they save it, and events would miss that.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { SOURCE_FILE } from "./definition-files.js";
import { findFiles } from "./walk.js";

const POLL_MS = 250;

function stateOf(source: string): string {
  try {
    const files = findFiles([source], { wanted: SOURCE_FILE });
    return files.map(({ file }) => `${file} ${fs.statSync(file, { bigint: true }).ctimeNs}`).join("\n");
  } catch {
    // It may be in the middle of being replaced. If it stays away, the next run says so.
    return "";
  }
}

/** Notes the state of these files and folders now. The function that it returns waits until that state has changed. */
export function watchFiles(sources: readonly string[]): () => Promise<void> {
  const state = (): string => sources.map(stateOf).join("\n");
  const before = state();
  return async () => {
    while (state() === before) await sleep(POLL_MS);
  };
}
