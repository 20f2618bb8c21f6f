import { UserError } from "../base/errors.js";
import { makeReport } from "../report/result.js";
import type { ReportOptions } from "./options.js";
import { printReport } from "./output.js";
import { type ReviewOptions, review } from "./review.js";

export interface ValidateOptions extends ReviewOptions, ReportOptions {
  readonly fix?: boolean;
  readonly unsafeFixes?: boolean;
  readonly diff?: boolean;
}

/** With `only: "definitions"`, this is `def vet`. */
export async function run(paths: string[], options: ValidateOptions): Promise<number> {
  if (options.fix) return (await import("./fix.js")).fix(paths, options);
  if (options.diff || options.unsafeFixes)
    throw new UserError(`${options.diff ? "--diff" : "--unsafe-fixes"} needs --fix`);
  const { results, skipped } = await review(paths, options);
  return printReport(makeReport(results, skipped), options);
}
