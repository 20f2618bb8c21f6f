// The entry of the server's threads. All evaluation happens here, where it can be stopped.
import type { Edit } from "../base/edits.js";
import { Checker } from "../files/checker.js";
import { mendInputs } from "../files/fix/index.js";
import type { Input } from "../files/inputs.js";
import type { Job } from "../files/job.js";
import { formatObjects } from "../report/objects.js";
import type { LocatedFinding } from "../report/result.js";
import { SharedCatalog } from "./catalogs.js";

export { readDisk } from "./disk.js";

export interface Request {
  readonly project: string;
  readonly revision: number;
  /** It holds every definition, so it is sent only to a thread that lacks this revision. */
  readonly job?: Job;
  readonly input: Input;
}

interface Bench {
  readonly revision: number;
  readonly job: Job;
  readonly shared: SharedCatalog;
  readonly checker: Checker;
}

const benches = new Map<string, Bench>();

/** The task gives `undefined` if it needs the job. */
function withBench<Answer>(work: (bench: Bench, input: Input) => Answer): (request: Request) => Answer | undefined {
  return ({ project, revision, job, input }) => {
    if (job) {
      const shared = benches.get(project)?.shared ?? new SharedCatalog();
      benches.set(project, { revision, job, shared, checker: new Checker(job, undefined, shared.of(job.sources)) });
    }
    const bench = benches.get(project);
    return bench?.revision === revision ? work(bench, input) : undefined;
  };
}

export const check = withBench(({ checker }, input): LocatedFinding[] =>
  checker.check(input).results.flatMap(({ findings }) => findings),
);

/** The edits that `validate --fix` would make to this file. */
export const fixAll = withBench(({ checker, job }, input): readonly Edit[] =>
  mendInputs([input], job, checker.check(input).results, ({ safe }) => safe).flatMap(({ edits }) => edits),
);

/** What `dry-run` prints, and how many errors may have kept objects out of it. */
export const render = withBench(({ job, shared }, input) => {
  const checker = new Checker({ ...job, only: "applications", renders: true }, undefined, shared.of(job.sources));
  const results = checker.check(input).results.map((result) => ({ ...result, objects: result.objects ?? [] }));
  const errors = results.flatMap(({ findings }) => findings).filter(({ severity }) => severity === "error");
  return { text: formatObjects(results), errors: errors.length };
});

export default check;
