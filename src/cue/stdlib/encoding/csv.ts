import { checkListLength } from "../../../base/limits.js";
import { toJsonText } from "../../json.js";
import type { Concrete } from "../../scalar.js";
import { type PurePackage, pure } from "../builtin.js";
import { joined, refuse, SPACES, toText } from "../text.js";
import { asList } from "./decoded.js";

const NEEDS_QUOTES = new RegExp(`[",\\r\\n]|^[${SPACES}]|^\\\\\\.$`);

export function csvPackage(): PurePackage {
  return {
    Encode: pure(["data"], (rows) => joined(asList(rows), (row) => `${joined(asList(row), cell).slice(1)}\n`)),
    Decode: pure(["bytes"], (bytes) => decode(toText(bytes).replace(/\r(?=\n|$)/g, ""))),
  };
}

/** With the comma before it. */
function cell(value: Concrete): string {
  const text = typeof value === "string" ? value : toJsonText(value);
  return NEEDS_QUOTES.test(text) ? `,"${text.replaceAll('"', '""')}"` : `,${text}`;
}

function decode(text: string): string[][] {
  const field = /(?:"([^"]*(?:""[^"]*)*)"|([^",\n]*))(,|\n|$)/y;
  const rows: string[][] = [];
  let row: string[] = [];
  while (field.lastIndex < text.length || row.length > 0) {
    const [whole, inQuotes, bare, end] = field.exec(text) ?? refuse(`record ${rows.length + 1} has a stray quote`);
    if (whole === "\n" && row.length === 0) continue;
    checkListLength(row.push(bare ?? inQuotes.replaceAll('""', '"')));
    if (end === ",") continue;
    checkListLength(rows.push(row));
    if (row.length !== rows[0].length) refuse(`record ${rows.length} has the wrong number of fields`);
    row = [];
  }
  return rows;
}
