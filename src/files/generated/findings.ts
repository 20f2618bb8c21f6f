// The findings of a generated object, as its author should see them.
import type { SourceText } from "../../base/source-text.js";
import type { Problem } from "../../diagnostics/problem.js";
import type { LocatedFinding } from "../../report/result.js";
import type { Finding } from "../../review/finding.js";
import type { Dependency } from "../../sources/addon-metadata.js";
import { applyIgnores } from "../ignore.js";
import type { Job } from "../job.js";
import { located } from "../locate.js";
import type { Spot } from "./generated.js";

/** Whether a comment in the file silences it. No comment counts as unused, since other values may need it. */
function isSilenced(finding: LocatedFinding, source: SourceText): boolean {
  const comments = [...source.text.matchAll(/(?<=^|\s)(?:#|\/\/)[ \t]*velagate-.*/g)].map(({ 0: text, index }) => ({
    text,
    position: source.positionOf(index, index + text.length),
  }));
  return applyIgnores([finding], comments, source, () => false).kept.length === 0;
}

/** @param file That of the result. */
export function atSpot(finding: Finding, { source, position }: Spot, file: string, hint?: string): LocatedFinding[] {
  const help = [finding.help, hint].filter(Boolean).join("; ") || undefined;
  const placed = located({ ...finding, help }, source, position);
  return isSilenced(placed, source) ? [] : [source.file === file ? placed : { ...placed, file: source.file }];
}

/** Those of an addon's dependencies, and of theirs, whose definitions are not at hand. */
export function missingAddons(dependencies: readonly Dependency[], { addons }: Job): Dependency[] {
  const all = new Map(dependencies.map((each) => [each.name, each]));
  for (const name of all.keys()) for (const further of addons?.get(name) ?? []) all.set(further.name, further);
  return [...all.values()].filter(({ name }) => !addons?.has(name));
}

/** What is said of an unknown type that one of these addons may bring. */
export function fromDependency({ place, type }: Finding, missing: readonly Dependency[]): Problem {
  const names = missing.map(({ name }) => `\`${name}\``).join(" or ");
  return {
    rule: "not-checked",
    place,
    type,
    message: `\`${type}\` was not checked: it may come from the dependency ${names}, whose definitions are not at hand`,
    help: `run \`velagate def pull ${missing[0].name}\`, or check that addon's folder in the same run`,
  };
}
