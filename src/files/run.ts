// Checks many files, on every core if that pays.
import { lazy } from "../base/lazy.js";
import type { Warn } from "../sources/definition-files.js";
import { Checker } from "./checker.js";
import type { Input } from "./inputs.js";
import type { Job, Outcome, Share } from "./job.js";

export interface Task {
  readonly input: Input;
  readonly share?: Share;
}

export interface RunOptions {
  /** Unless given, it follows from the machine and the size of the inputs. */
  readonly threads?: number;
  readonly warn?: Warn;
  /** From 0 to 1. */
  progress?(done: number): void;
}

/** A thread must start and compile its own definitions, which takes about as long as checking this many characters. */
const SIZE_PER_THREAD = 1_500_000;
/** Large enough to be worth a message between threads, and small enough for all to end together. */
const BATCH_SIZE = 50_000;
/** Opening a result and a place in the report costs as much as some text. */
const SIZE_OF_A_FILE = 300;

const sizeOf = ({ input, share }: Task): number => input.text.length / (share?.of ?? 1) + SIZE_OF_A_FILE;

/** Functions do not cross threads, and nor do the digits of the earlier Applications' large integers. */
function staysOnThisThread({ generated, text }: Input, { previous }: Job): boolean {
  return generated !== undefined || (previous !== undefined && /[:,[-]\s*-?\d{16}/.test(text));
}

function toBatches(inputs: readonly Input[], threads: number): Task[][] {
  const batches: Task[][] = [];
  let room = 0;
  for (const input of inputs) {
    // Each thread reads a large stream whole, and checks its own share of the objects.
    const of = input.text.length > BATCH_SIZE * 4 && /\.(ya?ml|json)$|^<stdin>$/i.test(input.file) ? threads : 1;
    for (let index = 0; index < of; index++) {
      const task = { input, share: { index, of } };
      if (room <= 0) room = batches.push([]) && BATCH_SIZE;
      batches[batches.length - 1].push(task);
      room -= sizeOf(task);
    }
  }
  return batches;
}

async function threadsFor(size: number): Promise<number> {
  if (size < SIZE_PER_THREAD * 2) return 1;
  const { usableCores } = await import("../sources/cores.js");
  return Math.min(usableCores(), Math.floor(size / SIZE_PER_THREAD));
}

export async function checkAll(inputs: readonly Input[], job: Job, options: RunOptions = {}): Promise<Outcome> {
  const total = inputs.reduce((sum, input) => sum + sizeOf({ input }), 0);
  const threads = options.threads ?? (await threadsFor(total));
  const batches = toBatches(inputs, threads);
  const checker = lazy(() => new Checker(job, options.warn));
  const checkHere = (batch: Task[]): Outcome[] => batch.map(({ input, share }) => checker().check(input, share));
  const outcomes: Outcome[][] = [];
  let [next, done] = [0, 0];
  async function work(check: (batch: Task[]) => Promise<Outcome[]>): Promise<void> {
    while (next < batches.length) {
      const index = next++;
      outcomes[index] = await check(batches[index]);
      done += batches[index].reduce((sum, task) => sum + sizeOf(task), 0);
      options.progress?.(Math.min(1, done / total));
    }
  }

  const pool = threads > 1 ? await startPool(job, threads - 1) : undefined;
  try {
    // Two batches for each worker, so that it has the next at hand while this thread is busy with its own.
    const handOver = async (batch: Task[]): Promise<Outcome[]> =>
      !pool || batch.some(({ input }) => staysOnThisThread(input, job)) ? checkHere(batch) : pool.run(batch);
    const helpers = Array.from({ length: (threads - 1) * 2 }, () => work(handOver));
    checker();
    const own = work(async (batch) => {
      if (pool) await new Promise(setImmediate);
      return checkHere(batch);
    });
    await Promise.all([own, ...helpers]);
  } finally {
    await pool?.destroy();
  }
  const all = outcomes.flat();
  return {
    results: all.flatMap(({ results }) => results),
    skipped: all.reduce((sum, { skipped }) => sum + skipped, 0),
    lacksDefinitions: all.some((each) => each.lacksDefinitions),
    lacksAddons: all.flatMap(({ lacksAddons = [] }) => lacksAddons),
  };
}

async function startPool(job: Job, threads: number): Promise<import("piscina").Piscina<Task[], Outcome[]>> {
  const { Piscina } = await import("piscina");
  return new Piscina({
    filename: new URL("./check-worker.js", import.meta.url).href,
    workerData: job,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 2,
    recordTiming: false,
  });
}
