import { Piscina } from "piscina";
import { codeOf } from "../base/errors.js";
import { lazy } from "../base/lazy.js";
import { LimitError } from "../base/limits.js";
import type * as tasks from "./worker.js";

export type Tasks = typeof tasks;

/** Evaluation stops at its own budget long before these. They are for what that budget does not count. */
const DEADLINE_SECONDS = 30;
const HEAP_MB = 1024;

/** Runs one task at a time, away from the thread that answers the editor. A stopped task costs a new thread. */
export class Thread {
  /** Not before it is needed, since an editor starts the server for any YAML. */
  readonly start = lazy(() =>
    new Piscina({
      filename: new URL("./lsp-worker.js", import.meta.url).href,
      minThreads: 1,
      maxThreads: 1,
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
    }).on("error", () => {}),
  );

  /** @throws LimitError */
  async run<Name extends keyof Tasks>(
    name: Name,
    request: Parameters<Tasks[Name]>[0],
    stop: AbortController = new AbortController(),
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const late = new LimitError(`it took more than ${DEADLINE_SECONDS} seconds`);
    const deadline = setTimeout(() => stop.abort(late), DEADLINE_SECONDS * 1000);
    try {
      return await this.start().run(request, { name, signal: stop.signal });
    } catch (error) {
      if (codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY") throw new LimitError(`it took more than ${HEAP_MB} MB`);
      throw stop.signal.reason === late ? late : error;
    } finally {
      clearTimeout(deadline);
    }
  }
}
