import path from "node:path";
import { toPosix } from "../sources/walk.js";

/** A file as a CI service knows it: from the root of the checkout, where the service names that. */
export function checkoutPath(file: string): string {
  const absolute = path.resolve(file);
  const roots = [process.env.GITHUB_WORKSPACE, process.env.CI_PROJECT_DIR, "."];
  const below = roots.map((root) => root && path.relative(root, absolute));
  return toPosix(below.find((each) => each && each.split(path.sep)[0] !== ".." && !path.isAbsolute(each)) ?? file);
}
