import { type Int, toInt } from "../scalar.js";
import { type PurePackage, predicate, pure, Unsupported } from "./builtin.js";
import { absolute } from "./numbers.js";
import { quoted, refuse } from "./text.js";
import { formatTime, fromDate, MONTHS, parseTime, type Time, toDate, WEEKDAYS } from "./time-layout.js";

const RFC3339_NANO = "2006-01-02T15:04:05.999999999Z07:00";
const SECOND = 1_000_000_000n;
const UNITS: ReadonlyMap<string, bigint> = new Map([
  ["ns", 1n],
  ["us", 1000n],
  ["\u00b5s", 1000n],
  ["\u03bcs", 1000n],
  ["ms", 1_000_000n],
  ["s", SECOND],
  ["m", 60n * SECOND],
  ["h", 3600n * SECOND],
]);

export function timePackage(): PurePackage {
  return {
    ...Object.fromEntries(MONTHS.map((name, index) => [name, index + 1])),
    ...Object.fromEntries(WEEKDAYS.map((name, index) => [name, index])),
    Nanosecond: 1,
    Microsecond: 1e3,
    Millisecond: 1e6,
    Second: 1e9,
    Minute: 60e9,
    Hour: 3600e9,
    ANSIC: "Mon Jan _2 15:04:05 2006",
    UnixDate: "Mon Jan _2 15:04:05 MST 2006",
    RubyDate: "Mon Jan 02 15:04:05 -0700 2006",
    RFC822: "02 Jan 06 15:04 MST",
    RFC822Z: "02 Jan 06 15:04 -0700",
    RFC850: "Monday, 02-Jan-06 15:04:05 MST",
    RFC1123: "Mon, 02 Jan 2006 15:04:05 MST",
    RFC1123Z: "Mon, 02 Jan 2006 15:04:05 -0700",
    RFC3339: "2006-01-02T15:04:05Z07:00",
    RFC3339Nano: RFC3339_NANO,
    RFC3339Date: "2006-01-02",
    Kitchen: "3:04PM",
    Kitchen24: "15:04",
    Duration: predicate(["string"], (text) => parseDuration(text) !== undefined),
    ParseDuration: pure(["string"], parseDuration),
    FormatDuration: pure(["bigint"], formatDuration),
    Time: predicate(["string"], (text) => read(RFC3339_NANO, text) !== undefined),
    Format: predicate(["string", "string"], (text, layout) => read(layout, text) !== undefined),
    FormatString: pure(["string", "string"], (layout, text) => formatTime(layout, read(RFC3339_NANO, text))),
    Parse: pure(["string", "string"], (layout, text) => {
      const time = read(layout, text);
      return inUtc(toDate(time).getTime() / 1000 - time.offset, time.nanosecond);
    }),
    Unix: pure(["bigint", "bigint"], (seconds, nanoseconds) => {
      const fraction = ((nanoseconds % SECOND) + SECOND) % SECOND;
      return inUtc(Number(seconds + (nanoseconds - fraction) / SECOND), Number(fraction));
    }),
    Split: pure(["string"], (text) => {
      const { offset: _, ...parts } = read(RFC3339_NANO, text);
      return new Map(Object.entries(parts));
    }),
  };
}

function read(layout: string, text: string): Time {
  return parseTime(layout, text) ?? refuse(`invalid time ${quoted(text)}`);
}

function inUtc(seconds: number, nanosecond: number): string {
  const date = new Date(seconds * 1000);
  if (Number.isNaN(date.getTime())) throw new Unsupported("a time past the year 275760");
  return formatTime(RFC3339_NANO, fromDate(date, nanosecond));
}

function parseDuration(text: string): Int {
  const invalid = (): never => refuse(`invalid duration ${quoted(text)}`);
  const terms = text.replace(/^[+-]/, "");
  if (terms === "0") return 0;
  const term = /(?=\.?\d)(\d*)(?:\.(\d*))?([^\d.]+)/y;
  let total = 0n;
  do {
    const [, whole, fraction = "", name] = term.exec(terms) ?? invalid();
    const unit = UNITS.get(name) ?? invalid();
    const places = fraction.slice(0, 18);
    total += BigInt(whole) * unit + BigInt(Math.trunc(Number(places) * (Number(unit) / 10 ** places.length)));
  } while (term.lastIndex < terms.length);
  const signed = text[0] === "-" ? -total : total;
  return BigInt.asIntN(64, signed) === signed ? toInt(signed) : invalid();
}

function formatDuration(duration: bigint): string {
  if (absolute(duration) >= 2n ** 64n) refuse(`${duration} overflows int64`);
  if (duration < 0n) return `-${formatDuration(-duration)}`;
  if (duration === 0n) return "0s";
  if (duration < 1000n) return `${duration}ns`;
  if (duration < 1_000_000n) return `${withFraction(duration, 3)}\u00b5s`;
  if (duration < SECOND) return `${withFraction(duration, 6)}ms`;
  const minutes = duration / (60n * SECOND);
  const seconds = `${withFraction(duration % (60n * SECOND), 9)}s`;
  if (minutes === 0n) return seconds;
  return minutes < 60n ? `${minutes}m${seconds}` : `${minutes / 60n}h${minutes % 60n}m${seconds}`;
}

function withFraction(value: bigint, places: number): string {
  const digits = value.toString().padStart(places + 1, "0");
  return digits.slice(0, -places) + `.${digits.slice(-places)}`.replace(/\.?0*$/, "");
}
