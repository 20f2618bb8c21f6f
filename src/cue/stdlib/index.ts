import type { PurePackage } from "./builtin.js";

/** Each is built when a template first imports it. */
const BUILDERS = new Map<string, () => PurePackage>([]);

/** Packages of CUE v0.14.1 that we lack entirely. */
const LACKING = new Set([
  "encoding/toml",
  "text/tabwriter",
  "tool",
  "tool/cli",
  "tool/exec",
  "tool/file",
  "tool/http",
  "tool/os",
]);

/** Members that we lack in the other packages. */
const LACKING_MEMBERS = new Map<string, readonly string[]>([]);

const built = new Map<string, PurePackage>();

/** The members of a package that need no evaluator. The object has no prototype, so any name can be looked up. */
export function purePackage(importPath: string): PurePackage | undefined {
  const build = BUILDERS.get(importPath);
  if (build !== undefined && !built.has(importPath)) built.set(importPath, Object.setPrototypeOf(build(), null));
  return built.get(importPath);
}

/** Whether real CUE has this package built in. */
export function isStandardPackage(importPath: string): boolean {
  return BUILDERS.has(importPath) || LACKING.has(importPath) || importPath === "struct";
}

/** Whether real CUE may have this member while we do not, which makes its value unknown. */
export function isUnimplemented(importPath: string, name: string): boolean {
  return LACKING.has(importPath) || (LACKING_MEMBERS.get(importPath)?.includes(name) ?? false);
}
