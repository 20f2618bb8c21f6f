import os from "node:os";
import type { Piscina } from "piscina";
import { codeOf } from "../base/errors.js";
import { LimitError } from "../base/limits.js";
import { usableCores } from "../sources/cores.js";
import { signalAt } from "./deadline.js";
import type { Examination } from "./examination.js";
import type { Impact, ImpactTask } from "./impact.js";
import { NoVerdict } from "./no-verdict.js";
import { MalformedReview } from "./request.js";
import type { DefinitionStore } from "./store.js";
import type { ReviewResult, ReviewTask } from "./worker.js";

const MIB = 1024 * 1024;
const HEAP_MIB = 256;
const YOUNG_HEAP_MIB = 16;
/** What a thread can come to occupy, with its heaps full. */
const THREAD_MIB = 320;
const IDLE_MS = 10_000;
/** Expensive reviews give way to the main thread, which answers the ordinary ones and the probes. */
const NICENESS = 5;
/** The bodies that may wait in the queue, together. */
const QUEUE_BYTES = 64 * MIB;

/** One for each CPU that the container may use, as far as its memory allows. */
export function defaultThreads(): number {
  const memoryMib = (process.constrainedMemory() || os.totalmem()) / MIB;
  return Math.max(1, Math.min(usableCores(), Math.floor(memoryMib / THREAD_MIB) - 1));
}

/** Worker threads that start on demand and end when idle. One that dies or overruns is replaced. */
export class WorkerPool {
  private piscina: Piscina | undefined;
  private tasks = 0;
  private bytes = 0;

  constructor(
    private readonly store: DefinitionStore,
    private readonly size: { readonly threads: number; readonly queue: number },
  ) {}

  usage(): { threads: number; tasks: number } {
    return { threads: this.piscina?.threads.length ?? 0, tasks: this.tasks };
  }

  /** @throws LimitError if the review fills the worker's heap, and NoVerdict if it cannot be done in time. */
  async review(task: ReviewTask, deadline: number): Promise<Examination> {
    const result = await this.run<ReviewResult>("review", task, task.body.length, deadline);
    if ("malformed" in result) throw new MalformedReview(result.malformed);
    return result;
  }

  impact(task: ImpactTask, deadline: number): Promise<Impact> {
    return this.run("impact", task, 0, deadline);
  }

  async close(): Promise<void> {
    await this.piscina?.destroy();
  }

  private async run<Result>(name: string, task: object, bytes: number, deadline: number): Promise<Result> {
    const { threads, queue } = this.size;
    if (this.tasks >= threads + queue || this.bytes + bytes > QUEUE_BYTES) {
      throw new NoVerdict(
        "overloaded",
        `velagate is busy with ${this.tasks} other expensive reviews; try again shortly`,
      );
    }
    this.tasks++;
    this.bytes += bytes;
    const signal = signalAt(deadline);
    try {
      const piscina = await this.start();
      return await piscina.run({ ...task, snapshot: this.store.snapshot() }, { name, signal });
    } catch (error) {
      if (codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY")
        throw new LimitError(`evaluation would take more than ${HEAP_MIB} MiB of memory`);
      if (signal.aborted)
        throw new NoVerdict("deadline", "velagate could not finish this review within the webhook's timeout");
      throw error;
    } finally {
      this.tasks--;
      this.bytes -= bytes;
    }
  }

  private async start(): Promise<Piscina> {
    const { Piscina } = await import("piscina");
    this.piscina ??= new Piscina({
      filename: new URL("./webhook-worker.js", import.meta.url).href,
      minThreads: 0,
      maxThreads: this.size.threads,
      idleTimeout: IDLE_MS,
      niceIncrement: process.platform === "linux" ? NICENESS : 0,
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB, maxYoungGenerationSizeMb: YOUNG_HEAP_MIB },
      recordTiming: false,
    });
    // A worker that dies between tasks is simply replaced by the next task.
    if (this.piscina.listenerCount("error") === 0) this.piscina.on("error", () => {});
    return this.piscina;
  }
}
