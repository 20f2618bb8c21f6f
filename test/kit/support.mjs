import fc from "fast-check";

const PIECES = [
  "\\(x)",
  "\\",
  '"',
  '"""',
  '"""#',
  "\\#(",
  "#",
  "'",
  "\n",
  "\r",
  "\t",
  "// ",
  "+immutable",
  "\0",
  "\ufeff",
  "\u2028",
];
const WORDS = [
  "parameter",
  "context",
  "_",
  "_|_",
  "__proto__",
  "null",
  "for",
  "let",
  "string",
  "0",
  "$&",
  "\ufffd",
  " ",
  "é",
  "😀",
];

/** Strings that mean something to CUE, to JavaScript or to a file, and any others. */
export const awkwardText = fc
  .array(fc.oneof(fc.constantFrom(...PIECES, ...WORDS), fc.string({ unit: "binary", maxLength: 3 })), { maxLength: 5 })
  .map((parts) => parts.join(""));

export const SEED = { seed: 15 };
