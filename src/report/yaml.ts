import { Document, Scalar, visit } from "yaml";
import { resolvePlain } from "../yaml/scalars.js";
import { printableLines } from "./terminal.js";

/** A document that kubectl and every other reader take for the same value. */
export function toYaml(value: unknown, sorted: boolean = false): string {
  const document = new Document(value, { aliasDuplicateObjects: false, compat: "yaml-1.1", sortMapEntries: sorted });
  visit(document, {
    Scalar(_, node) {
      const text = node.value;
      if (typeof text !== "string") return;
      if (/^\s|^<<$/.test(text) || resolvePlain(text) !== text || printableLines(text) !== text)
        node.type = Scalar.QUOTE_DOUBLE;
    },
  });
  return printableLines(document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }));
}
