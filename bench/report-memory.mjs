// Loaded before a program, to tell the most resident memory that it had.
import { isMainThread } from "node:worker_threads";

if (isMainThread)
  process.on("exit", () => console.error(`peak-megabytes ${(process.resourceUsage().maxRSS * 1024) / 1e6}`));
