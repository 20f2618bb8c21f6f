const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** Milliseconds in a duration such as `1m30s`, written as Go writes it or with days. */
export function parseDuration(text: string): number | undefined {
  if (!/^(\d+(\.\d+)?(ms|[smhd]))+$/.test(text)) return undefined;
  let total = 0;
  for (const [, amount, unit] of text.matchAll(/([\d.]+)(ms|[smhd])/g)) total += Number(amount) * UNIT_MS[unit];
  return total;
}

const DEFAULT_TIMEOUT_MS = 10_000;
const LONGEST_TIMEOUT_MS = 30_000;

/** How long we may take, given `?timeout=`. The API server rounds that up to seconds, so one may be gone already. */
export function timeAllowed(timeout: unknown): number {
  const asked = (typeof timeout === "string" && parseDuration(timeout)) || DEFAULT_TIMEOUT_MS;
  const timeoutMs = Math.min(asked, LONGEST_TIMEOUT_MS);
  return Math.max(timeoutMs - 1250, timeoutMs / 2);
}

/** Aborts at `deadline`, which is on the clock of `performance.now()`. */
export function signalAt(deadline: number): AbortSignal {
  return AbortSignal.timeout(Math.max(0, Math.floor(deadline - performance.now())));
}
