import { checkListLength, checkStringLength } from "../../base/limits.js";
import { compileRegexp } from "../regexp.js";
import { type PurePackage, predicate, pure } from "./builtin.js";
import { compareText, refuse } from "./text.js";

interface Match {
  start: number;
  /** The whole match, then each group; one that took no part is empty. */
  groups: string[];
}

export function regexpPackage(): PurePackage {
  return {
    Valid: predicate(["string"], (pattern) => compileRegexp(pattern) !== undefined),
    Match: predicate(["string", "string"], (pattern, text) => compileRegexp(pattern).test(text)),
    QuoteMeta: pure(["string"], (text) => text.replace(/[\\.+*?()|[\]{}^$]/g, "\\$&")),
    Find: pure(["string", "string"], (pattern, text) => find(pattern, text, 1)[0][0]),
    FindAll: pure(["string", "string", "int"], (pattern, text, limit) =>
      find(pattern, text, limit).map(([all]) => all),
    ),
    FindSubmatch: pure(["string", "string"], (pattern, text) => find(pattern, text, 1)[0]),
    FindAllSubmatch: pure(["string", "string", "int"], find),
    FindNamedSubmatch: pure(["string", "string"], (pattern, text) => findNamed(pattern, text, 1)[0]),
    FindAllNamedSubmatch: pure(["string", "string", "int"], findNamed),
    ReplaceAll: pure(["string", "string", "string"], (pattern, text, template) => {
      const names = groupNames(pattern);
      return replace(pattern, text, (groups) => expand(template, groups, names));
    }),
    ReplaceAllLiteral: pure(["string", "string", "string"], (pattern, text, literal) =>
      replace(pattern, text, () => literal),
    ),
  };
}

/** Successive matches. As in Go, an empty match directly after another match does not count. */
function* matches(pattern: string, text: string): Generator<Match> {
  const matcher = compileRegexp(pattern).engine().matcher(text);
  for (let from = 0, lastEnd = -1; from <= text.length && matcher.find(from); ) {
    const start = matcher.start();
    const end = matcher.end();
    if (end > lastEnd) {
      yield { start, groups: Array.from({ length: matcher.groupCount() + 1 }, (_, n) => matcher.group(n) ?? "") };
    }
    lastEnd = end;
    from = end > start ? end : end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
  }
}

function find(pattern: string, text: string, limit: number): string[][] {
  const found: string[][] = [];
  for (const { groups } of matches(pattern, text)) {
    if (found.length === limit) break;
    checkListLength(found.push(groups));
  }
  return found.length > 0 ? found : refuse("no match");
}

function groupNames(pattern: string): Map<string, number> {
  const names = Object.entries(compileRegexp(pattern).engine().namedGroups());
  return new Map(names.sort(([a], [b]) => compareText(a, b)));
}

function findNamed(pattern: string, text: string, limit: number): Map<string, string>[] {
  const names = [...groupNames(pattern)];
  return find(pattern, text, limit).map((groups) => new Map(names.map(([name, index]) => [name, groups[index]])));
}

function replace(pattern: string, text: string, replacement: (groups: string[]) => string): string {
  let result = "";
  let copied = 0;
  for (const { start, groups } of matches(pattern, text)) {
    result += text.slice(copied, start) + replacement(groups);
    checkStringLength(result.length);
    copied = start + groups[0].length;
  }
  return result + text.slice(copied);
}

function expand(template: string, groups: string[], names: Map<string, number>): string {
  let length = 0;
  return template.replace(/\$(?:\$|([\p{L}\p{Nd}_]+)|\{([\p{L}\p{Nd}_]+)\})/gu, (_, bare?: string, braced?: string) => {
    const name = bare ?? braced;
    if (name === undefined) return "$";
    const text = groups[/^(?:0|[1-9]\d*)$/.test(name) ? Number(name) : (names.get(name) ?? -1)] ?? "";
    length += text.length;
    checkStringLength(length);
    return text;
  });
}
