import { setTimeout as sleep } from "node:timers/promises";

/** Waits, and says whether it did so to the end. */
export function pause(ms: number, signal: AbortSignal): Promise<boolean> {
  return sleep(ms, true, { signal }).catch(() => false);
}
