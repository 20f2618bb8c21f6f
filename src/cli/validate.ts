import { makeReport } from "../report/result.js";
import type { ReportOptions } from "./options.js";
import { printReport } from "./output.js";
import { type ReviewOptions, review } from "./review.js";

/** With `only: "definitions"`, this is `def vet`. */
export async function run(paths: string[], options: ReviewOptions & ReportOptions): Promise<number> {
  const { results, skipped } = await review(paths, options);
  return printReport(makeReport(results, skipped), options);
}
