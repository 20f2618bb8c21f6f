import path from "node:path";
import { structuredPatch } from "diff";
import { stringifyJson } from "../base/large-integers.js";
import { textAt } from "../oam/definition.js";
import type { PlainObject } from "./objects.js";
import { type Paint, painter, printable, printableLines } from "./terminal.js";
import { toYaml } from "./yaml.js";

export interface Change {
  readonly change: "added" | "removed" | "changed";
  readonly cluster?: string;
  readonly kind?: string;
  readonly namespace?: string;
  readonly name?: string;
  readonly component?: string;
  readonly old?: PlainObject["object"];
  readonly new?: PlainObject["object"];
  /** The hunks of a unified diff of the two as YAML. */
  readonly diff: string;
}

/** Past this many changed lines, finding the shortest diff takes longer than it is worth. */
const MAX_EDITS = 5000;

function identityOf({ cluster, object }: PlainObject): Pick<Change, "cluster" | "kind" | "namespace" | "name"> {
  const [namespace, name] = [textAt(object, "metadata", "namespace"), textAt(object, "metadata", "name")];
  return { cluster, kind: textAt(object, "kind"), namespace, name };
}

/** Where several steps apply one object, the last leaves it as it will stay. */
function byIdentity(objects: readonly PlainObject[]): Map<string, PlainObject> {
  const groupOf = ({ object }: PlainObject): string | undefined => textAt(object, "apiVersion")?.replace(/[^/]*$/, "");
  return new Map(objects.map((each) => [JSON.stringify([groupOf(each), identityOf(each)]), each]));
}

export function unifiedDiff(before: string, after: string): string {
  const signed = (sign: string, text: string): string[] =>
    (text === "" ? [] : text.replace(/\n$/, "").split("\n")).map((line) => sign + line);
  const [gone, come] = [signed("-", before), signed("+", after)];
  const whole = {
    oldStart: Math.min(1, gone.length),
    oldLines: gone.length,
    newStart: Math.min(1, come.length),
    newLines: come.length,
    lines: [...gone, ...come],
  };
  const patch =
    before && after
      ? structuredPatch("", "", before, after, "", "", { context: 3, maxEditLength: MAX_EDITS })
      : undefined;
  return (patch?.hunks ?? [whole])
    .map(
      (hunk) =>
        `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@\n${hunk.lines.join("\n")}\n`,
    )
    .join("");
}

export function compareObjects(oldObjects: readonly PlainObject[], newObjects: readonly PlainObject[]): Change[] {
  const [olds, news] = [byIdentity(oldObjects), byIdentity(newObjects)];
  return [...new Map([...olds, ...news])].flatMap(([key, latest]): Change[] => {
    const [before, after] = [olds.get(key)?.object, news.get(key)?.object];
    if (stringifyJson(before) === stringifyJson(after)) return [];
    const [oldText, newText] = [before, after].map((object) => (object ? toYaml(object, true) : ""));
    if (oldText === newText) return [];
    const change = !before ? "added" : !after ? "removed" : "changed";
    return [
      {
        change,
        ...identityOf(latest),
        component: latest.component,
        old: before,
        new: after,
        diff: unifiedDiff(oldText, newText),
      },
    ];
  });
}

const LINE_STYLES = { "+": "added", "-": "removed", "@": "cyan" } as const;

export function painted(hunks: string, paint: Paint): string {
  return hunks.replace(/^[-+@].*/gm, (line) => paint(LINE_STYLES[line[0] as keyof typeof LINE_STYLES], line));
}

/** A change to a user's file, as `git apply` takes it. */
export function formatFileDiff(file: string, before: string, after: string, colour: boolean): string {
  const paint = painter(colour);
  const name = printable(path.relative(".", file).replaceAll(path.sep, "/"));
  const hunks = unifiedDiff(before, after).split("\r\n").map(printableLines).join("\r\n");
  return `${paint("bold", `--- a/${name}`)}\n${paint("bold", `+++ b/${name}`)}\n${painted(hunks, paint)}`;
}

export function formatChanges(application: string, changes: readonly Change[], colour: boolean): string {
  const paint = painter(colour);
  return changes
    .map(({ change, cluster, kind, namespace, name, diff }) => {
      const title = `${application}: ${change} ${kind} ${namespace ? `${namespace}/` : ""}${name} in cluster ${cluster}`;
      return `${paint("bold", printable(title))}\n${painted(diff, paint)}\n`;
    })
    .join("");
}
