import type { Server } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";

/** No API server waits longer for a reply. */
const DRAIN_MS = 30_000;
const POLL_MS = 50;

/**
 * Returns a function that stops `server` once every request has its reply. Node's own `close` would also wait for the
 * spare connections that Go clients open and never use.
 */
export function drainer(server: Server): () => Promise<void> {
  let unanswered = 0;
  const answered = (): number => unanswered--;
  server.prependListener("request", (_, reply) => {
    unanswered++;
    reply.on("close", answered);
  });
  return async () => {
    server.close();
    const end = performance.now() + DRAIN_MS;
    do await sleep(POLL_MS);
    while (unanswered > 0 && performance.now() < end);
    server.closeAllConnections();
  };
}
