import type { ReportOptions } from "../options.js";
import type { ReviewOptions } from "../review.js";
import { run as validate } from "../validate.js";

export function run(paths: string[], options: ReviewOptions & ReportOptions): Promise<number> {
  return validate(paths, { ...options, only: "definitions" });
}
