// The help sentences that a program can act on. They are worded and read back here alone, so a check that gives such
// help gets a fix without knowing of fixes.

/** A change to the one key or scalar that a finding points at. A safe change keeps what was plainly intended. */
export type Remedy =
  | { readonly action: "quote" | "unquote"; readonly isSafe: true }
  | { readonly action: "respell" | "replace"; readonly name: string; readonly isSafe: boolean };

export const QUOTE_IT = "quote it";
export const REMOVE_QUOTES = "remove the quotes";
const CASE_MATTERS = " Letter case matters";

/** @param quoted The name, in backticks or as a JSON string. */
export function askIfMeant(quoted: string, isCaseSlip: boolean = false): string {
  return `did you mean ${quoted}?${isCaseSlip ? CASE_MATTERS : ""}`;
}

const MEANT = /^did you mean (?:`([^`]+)`|"([^"\\]+)")\?(.*)/;
/** With nothing after it, the successor of an API version takes the same fields. */
const SUCCESSOR = /^use `([\w.]+\/v\d\w*)`$/;

/** What following the help amounts to, if it begins with one of these sentences. */
export function remedyOf(help: string | undefined): Remedy | undefined {
  if (help === undefined) return undefined;
  if (help.startsWith(QUOTE_IT)) return { action: "quote", isSafe: true };
  if (help.startsWith(REMOVE_QUOTES)) return { action: "unquote", isSafe: true };
  const successor = SUCCESSOR.exec(help)?.[1];
  if (successor) return { action: "replace", name: successor, isSafe: false };
  const meant = MEANT.exec(help);
  return meant ? { action: "respell", name: meant[1] ?? meant[2], isSafe: meant[3] === CASE_MATTERS } : undefined;
}
