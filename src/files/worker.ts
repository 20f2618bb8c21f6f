// The entry of a worker thread of a large run.
import { workerData } from "piscina";
import { Checker } from "./checker.js";
import type { Job, Outcome } from "./job.js";
import type { Task } from "./run.js";

let checker: Checker | undefined;

export default function check(tasks: readonly Task[]): Outcome[] {
  checker ??= new Checker(workerData as Job);
  return tasks.map(({ input, share }) => (checker as Checker).check(input, share));
}
