// Integers that a double cannot hold.
//
// KubeVela decodes `properties` into float64, so the rounded number is what a template gets, and `Data` holds just
// that. The exact digits are noted under a symbol on the map or list that holds the number. Only code that asks for
// them sees them, and ordinary numbers cost nothing. A spread and `isDeepStrictEqual` heed the notes; threads do not.
import type { Data, DataObject, Path } from "./data.js";

type Holder = DataObject | readonly Data[];
type Key = string | number;
type Notes = Record<symbol, ReadonlyMap<string, string> | undefined>;

export const isLargeInteger = (value: unknown): value is number =>
  typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;

class Digits {
  private readonly symbol: symbol = Symbol();

  note(holder: Holder, key: Key, digits: string): void {
    const notes = holder as unknown as Notes;
    notes[this.symbol] = ((notes[this.symbol] as Map<string, string>) ?? new Map()).set(String(key), digits);
  }

  /** For a copy into which the values of `patch` were merged. The map that it was copied from keeps its notes. */
  merge(copy: Holder, patch: Holder): void {
    const [notes, added] = [copy as unknown as Notes, (patch as unknown as Notes)[this.symbol]];
    if (added) notes[this.symbol] = new Map([...(notes[this.symbol] ?? []), ...added]);
  }

  /** The digits of the number at `key`, unless a copy of the holder has put another value there. */
  at(holder: Data | undefined, key: Key): string | undefined {
    const digits = (holder as unknown as Notes | null | undefined)?.[this.symbol]?.get(String(key));
    return digits !== undefined && Number(digits) === (holder as DataObject)[key] ? digits : undefined;
  }
}

/** What a user wrote, in YAML or JSON. KubeVela rounds it. */
export const writtenDigits = new Digits();
/** What a template worked out, or has as a literal. It reaches Kubernetes exactly. */
export const computedDigits = new Digits();

/** Whether two numbers that are equal as doubles were written differently. */
export function differInDigits(a: Data | undefined, b: Data | undefined, key: Key): boolean {
  const [left, right] = [writtenDigits.at(a, key), writtenDigits.at(b, key)];
  return left !== undefined && right !== undefined && left !== right;
}

export interface WrittenInteger {
  readonly path: Path;
  readonly digits: string;
  readonly rounded: number;
}

/** Every large integer that was written in `data`. */
export function writtenIntegersIn(data: Data | undefined): WrittenInteger[] {
  const found: WrittenInteger[] = [];
  const path: Key[] = [];
  const visit = (holder: Holder, key: Key, value: Data): void => {
    if (typeof value === "object" && value !== null) {
      path.push(key);
      search(value as Holder);
      path.pop();
    } else if (isLargeInteger(value)) {
      const digits = writtenDigits.at(holder as Data, key);
      if (digits) found.push({ path: [...path, key], digits, rounded: value });
    }
  };
  const search = (holder: Holder): void => {
    if (Array.isArray(holder)) for (let at = 0; at < holder.length; at++) visit(holder, at, holder[at]);
    else for (const key in holder) visit(holder, key, (holder as DataObject)[key]);
  };
  if (typeof data === "object" && data !== null) search(data as Holder);
  return found;
}

const LONG_NUMBER = /[:,[]\s*-?\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** `JSON.parse`, with the digits of large integers noted. */
export function parseJson(text: string): Data {
  const value: Data = JSON.parse(text);
  if (!LONG_NUMBER.test(text)) return value;
  const quoted = text.replace(STRING_OR_NUMBER, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : token));
  const pending: [Data, Data][] = [[value, JSON.parse(quoted)]];
  for (const [holder, twin] of pending) {
    if (typeof holder !== "object" || holder === null) continue;
    for (const [key, inner] of Object.entries(holder)) {
      const digits = (twin as DataObject)[key];
      if (isLargeInteger(inner) && typeof digits === "string") writtenDigits.note(holder as Holder, key, digits);
      else if (typeof inner === "object") pending.push([inner, digits]);
    }
  }
  return value;
}

/** A plain copy for printing, in which each large integer that a template computed is a `bigint`. */
export function withBigints(data: unknown): unknown {
  const value =
    (data as { toJSON?(): unknown } | null)?.toJSON instanceof Function ? JSON.parse(JSON.stringify(data)) : data;
  if (typeof value !== "object" || value === null) return value;
  const copy = (key: Key, inner: unknown): unknown => {
    const digits = isLargeInteger(inner) ? computedDigits.at(value, key) : undefined;
    return digits ? BigInt(digits) : withBigints(inner);
  };
  if (Array.isArray(value)) return value.map((inner, index) => copy(index, inner));
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return Object.fromEntries(entries.map(([key, inner]) => [key, copy(key, inner)]));
}

/** `JSON.stringify`, which also writes a `bigint`. */
export function stringifyJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, null, indent);
  } catch {
    // No user's text can hold a mark that is made up now.
    const mark = crypto.randomUUID();
    const text = JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${mark}${part}` : part), indent);
    return text.replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1");
  }
}
