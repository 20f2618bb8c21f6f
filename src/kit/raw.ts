// The way out, for what the kit has no function for.
import { dedent } from "../base/dedent.js";
import { KitError } from "./error.js";
import { expressionOf, resultOf } from "./reference.js";
import { ANY_SHAPE } from "./shape.js";
import { Binding, type Expression, packageBinding } from "./syntax.js";
import type { Untyped, Value } from "./types.js";

const PACKAGES = [
  ...["list", "math", "net", "path", "regexp", "strconv", "strings", "struct", "time", "uuid"],
  ...["base64", "csv", "hex", "json", "yaml"].map((name) => `encoding/${name}`),
  ...["hmac", "md5", "sha1", "sha256", "sha512"].map((name) => `crypto/${name}`),
  ...["builtin", "config", "email", "http", "kube", "metrics", "multicluster", "oam", "op", "query", "util"].map(
    (name) => `vela/${name}`,
  ),
].map(packageBinding);

const INPUTS = ["parameter", "context"].map((name) => new Binding(name, { isGlobal: true }));

/** Stands for each reference while the text is trimmed and searched. CUE allows this character nowhere. */
const HOLE = "\0";

/** Comments, and the text of strings up to any interpolation. */
const NOT_CODE = /\/\/.*|"(?:[^"\\\n]|\\[^(])*(?:"|\\\()/g;

/** A comment at the end would swallow what is printed after it. */
function withoutLastComment(source: string): string {
  const last = [...source.matchAll(NOT_CODE)].at(-1);
  const isAtEnd =
    last?.[0].startsWith("//") && !last[0].includes(HOLE) && last.index + last[0].length === source.length;
  return last && isAtEnd ? withoutLastComment(source.slice(0, last.index).trimEnd()) : source;
}

function usesOf(source: string): Binding[] {
  const code = source.replace(NOT_CODE, " ");
  const isUsed = (name: string, after: string): boolean => new RegExp(`(?<![\\w.$#])${name}${after}`).test(code);
  return [
    ...PACKAGES.filter(({ name }) => isUsed(name, "\\.[A-Z#]")),
    ...INPUTS.filter(({ name }) => isUsed(name, "\\b")),
  ];
}

/**
 * The tag for raw CUE: a value, a schema for `p.raw`, or declarations to spread into an object. Backslashes stay as they
 * are written, `${...}` takes any value, and the packages that the text uses are imported.
 */
export function cue(texts: TemplateStringsArray, ...values: Value[]): Untyped {
  if (!texts?.raw) throw new KitError("cue is a tag; write cue`...`");
  const source = withoutLastComment(dedent(texts.raw.join(HOLE)).trim());
  const pieces = source.split(HOLE);
  if (pieces.length !== texts.length) throw new KitError("raw CUE cannot hold the character U+0000");
  const parts = pieces.flatMap((piece, at): (string | Expression)[] =>
    at < values.length ? [piece, expressionOf(values[at], "cue")] : [piece],
  );
  return resultOf("cue", { type: "raw", parts, uses: usesOf(source) }, ANY_SHAPE);
}
