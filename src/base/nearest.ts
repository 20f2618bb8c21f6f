import { distance } from "fastest-levenshtein";
import { askIfMeant } from "./advice.js";

/** Longer text is no misspelt name, and comparing it would be slow. */
const LONGEST_NAME = 253;

/** Case, separators and the plural in `-ies` are the commonest slips, so they cost little or nothing. */
function fold(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, "").replace(/ies$/, "ys");
}

function differsBySwap(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return a.length === b.length && a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}

/** The candidate that `name` is most likely a misspelling of, if any is close. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const wanted = fold(name);
  let nearest: string | undefined;
  let fewestEdits = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    if (candidate === name || candidate.length > LONGEST_NAME) continue;
    const folded = fold(candidate);
    const allowed = Math.min(4, fewestEdits - 1, Math.floor(Math.max(wanted.length, folded.length) / 3));
    if (Math.abs(wanted.length - folded.length) > allowed) continue;
    let edits = distance(wanted, folded);
    if (edits === 2 && differsBySwap(wanted, folded)) edits = 1;
    if (edits > allowed) continue;
    nearest = candidate;
    fewestEdits = edits;
  }
  return nearest;
}

/** Help that offers the nearest name. Where a finding points at the misspelt name, this gives it an unsafe fix. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? undefined : askIfMeant(`\`${nearest}\``);
}

/** As `didYouMean`, for the values of an enum. The fix is safe if just one of them differs only in letter case. */
export function didYouMeanValue(
  value: string,
  allowed: readonly string[],
  show: (name: string) => string = (name) => `\`${name}\``,
): string | undefined {
  const lowerCase = value.toLowerCase();
  const alike = [...new Set(allowed)].filter((each) => each !== value && each.toLowerCase() === lowerCase);
  const nearest = alike[0] ?? nearestName(value, allowed);
  return nearest === undefined ? undefined : askIfMeant(show(nearest), alike.length === 1);
}

/** Names for a message, of which a long list shows only the first. */
export function listNames(names: Iterable<string>, shown: number = 12): string {
  const first: string[] = [];
  for (const name of names) {
    if (first.length === shown) return `${first.join(", ")} and more`;
    first.push(`\`${name}\``);
  }
  return first.join(", ");
}
