import { parse } from "../syntax/parser.js";
import { SourceError } from "../syntax/source-error.js";
import { quoted, refuse, toText } from "./text.js";

/** The value of a string or bytes literal of CUE's, which `strconv.Unquote` reads in place of Go's. */
export function unquote(text: string): string {
  try {
    const [first] = parse(`x:${text}`).declarations;
    const node = first.type === "field" ? first.value : undefined;
    if (node?.type === "literal" && node.end - node.start === text.length) {
      if (typeof node.value === "string") return node.value;
      if (node.value instanceof Uint8Array) return toText(node.value);
    }
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
  }
  return refuse(`${quoted(text)} is not a quoted string`);
}
