/** A wall-clock time and its zone. */
export interface Time {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  nanosecond: number;
  /** Seconds east of UTC. */
  offset: number;
}

export const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);
export const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** The parts of Go's reference time, Mon Jan 2 15:04:05 MST 2006, that a layout may hold. */
const ELEMENT =
  /(January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|2006|002|0[1-6]|15|__2|_2(?!006)|[1-5]|PM|pm|[-Z]07(?:0000|:00:00|00|:00)?|[.,](?:0+|9+)(?!\d))/;

type Field = "year" | "month" | "day" | "hour" | "hour12" | "minute" | "second" | "yearDay";

/** For each numeric element: its field, the text that it reads, and how it is padded when written. */
const NUMBERS: Readonly<Record<string, [Field, RegExp, number, string]>> = {
  "2006": ["year", /^\d{4}/, 4, "0"],
  "1": ["month", /^\d\d?/, 1, ""],
  "01": ["month", /^\d\d/, 2, "0"],
  "2": ["day", /^\d\d?/, 1, ""],
  _2: ["day", /^ ?\d\d?/, 2, " "],
  "02": ["day", /^\d\d/, 2, "0"],
  __2: ["yearDay", /^ {0,2}\d{1,3}/, 3, " "],
  "002": ["yearDay", /^\d{3}/, 3, "0"],
  "15": ["hour", /^\d\d?/, 2, "0"],
  "3": ["hour12", /^\d\d?/, 1, ""],
  "03": ["hour12", /^\d\d/, 2, "0"],
  "4": ["minute", /^\d\d?/, 1, ""],
  "04": ["minute", /^\d\d/, 2, "0"],
  "5": ["second", /^\d\d?/, 1, ""],
  "05": ["second", /^\d\d/, 2, "0"],
};
const ZONE_NAME =
  /^(?:ChST|MeST|GMT(?:[+-](?:2[0-3]|[01]?\d)(?!\d))?|[+-](?:2[0-3]|[01]?\d)(?!\d)|UTC|(?:WITA|[A-Z]{3,4}T|[A-Z]{3})(?![A-Z]))/;

export function toDate({ year, month, day, hour, minute, second }: Time): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  date.setUTCHours(hour, minute, second);
  return date;
}

export function fromDate(date: Date, nanosecond: number): Time {
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    nanosecond,
    offset: 0,
  };
}

export function formatTime(layout: string, time: Time): string {
  return layout
    .split(ELEMENT)
    .map((part, index) => (index % 2 === 0 ? part : formatElement(part, time)))
    .join("");
}

function formatElement(element: string, time: Time): string {
  if (element in NUMBERS) {
    const [field, , width, pad] = NUMBERS[element];
    const value = field === "hour12" ? time.hour % 12 || 12 : field === "yearDay" ? yearDay(time) : time[field];
    return (value < 0 ? "-" : "") + String(Math.abs(value)).padStart(width, pad);
  }
  if (element === "06") return String(Math.max(time.year, 0) % 100).padStart(2, "0");
  if (element.startsWith("Jan")) return nameFor(element, MONTHS[time.month - 1]);
  if (element.startsWith("Mon")) return nameFor(element, WEEKDAYS[toDate(time).getUTCDay()]);
  if (element === "PM") return time.hour >= 12 ? "PM" : "AM";
  if (element === "pm") return time.hour >= 12 ? "pm" : "am";
  if (element === "MST") return time.offset === 0 ? "UTC" : formatElement("-0700", time);
  if (isFraction(element)) {
    const fraction =
      element[0] +
      String(time.nanosecond)
        .padStart(9, "0")
        .slice(0, element.length - 1);
    return element[1] === "9" ? fraction.replace(/[.,]?0*$/, "") : fraction;
  }
  if (element[0] === "Z" && time.offset === 0) return "Z";
  const seconds = Math.abs(time.offset);
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  const digits = element.slice(1).replace(/\d\d/g, () => String(Math.floor(parts.shift() ?? 0)).padStart(2, "0"));
  return (time.offset < 0 ? "-" : "+") + digits;
}

function nameFor(element: string, name: string): string {
  return element.length === 3 ? name.slice(0, 3) : name;
}

function isFraction(element: string | undefined): boolean {
  return element?.[0] === "." || element?.[0] === ",";
}

function yearDay(time: Time): number {
  return (toDate(time).getTime() - toDate({ ...time, month: 1, day: 0 }).getTime()) / 86_400_000;
}

/** The time that `text` spells in this layout, or `undefined` if it spells none. */
export function parseTime(layout: string, text: string): Time | undefined {
  const reader = new TimeReader(text);
  const parts = layout.split(ELEMENT);
  const fits = parts.every((part, at) => (at % 2 === 0 ? reader.literal(part) : reader.element(part, parts[at + 2])));
  return fits ? reader.result() : undefined;
}

class TimeReader {
  private readonly fields: Partial<Record<Field | "nanosecond" | "offset", number>> = {};
  private afternoon: boolean | undefined;

  constructor(private rest: string) {}

  /** A run of spaces in the layout stands for any such run, or for the end of the text. */
  literal(text: string): boolean {
    return (text.match(/ +|[^ ]+/g) ?? []).every((part) => {
      if (part[0] === " ") return this.take(/^(?: +|$)/) !== undefined;
      const fits = this.rest.startsWith(part);
      this.rest = this.rest.slice(part.length);
      return fits;
    });
  }

  element(element: string, next: string | undefined): boolean {
    if (element in NUMBERS) {
      const [field, pattern] = NUMBERS[element];
      if (!this.number(field, pattern)) return false;
      // Seconds may have a fraction that the layout does not mention.
      return field !== "second" || isFraction(next) || this.fraction(/^(?:[.,]\d+)?/);
    }
    if (element === "06") {
      const year = Number(this.take(/^\d\d/));
      this.fields.year = year + (year >= 69 ? 1900 : 2000);
      return !Number.isNaN(year);
    }
    if (element.startsWith("Jan")) {
      this.fields.month = this.name(element, MONTHS) + 1;
      return this.fields.month > 0;
    }
    if (element.startsWith("Mon")) return this.name(element, WEEKDAYS) >= 0;
    if (element === "PM" || element === "pm") {
      const half = this.take(element === "PM" ? /^[AP]M/ : /^[ap]m/);
      this.afternoon = half === element;
      return half !== undefined;
    }
    if (element === "MST") return this.take(ZONE_NAME) !== undefined;
    if (!isFraction(element)) return this.offset(element);
    return this.fraction(element[1] === "9" ? /^(?:[.,]\d+)?/ : new RegExp(`^[.,]\\d{${element.length - 1}}`));
  }

  result(): Time | undefined {
    const { hour12, yearDay, ...given } = this.fields;
    const time = {
      year: 0,
      month: 1,
      day: 1,
      hour: hour12 ?? 0,
      minute: 0,
      second: 0,
      nanosecond: 0,
      offset: 0,
      ...given,
    };
    if (this.rest !== "" || (hour12 ?? 0) > 12 || time.hour > 23 || time.minute > 59 || time.second > 59)
      return undefined;
    if (this.afternoon === true && time.hour < 12) time.hour += 12;
    if (this.afternoon === false && time.hour === 12) time.hour = 0;
    const { year, month, day } = fromDate(
      toDate(yearDay === undefined ? time : { ...time, month: 1, day: yearDay }),
      0,
    );
    const isReal = year === time.year && month === (given.month ?? month) && day === (given.day ?? day);
    return isReal ? { ...time, month, day } : undefined;
  }

  private take(pattern: RegExp): string | undefined {
    const text = pattern.exec(this.rest)?.[0];
    this.rest = this.rest.slice(text?.length ?? 0);
    return text;
  }

  private number(field: Field, pattern: RegExp): boolean {
    this.fields[field] = Number(this.take(pattern));
    return !Number.isNaN(this.fields[field]);
  }

  private name(element: string, names: readonly string[]): number {
    return names.findIndex((name) => this.take(new RegExp(`^${nameFor(element, name)}`, "i")) !== undefined);
  }

  private fraction(pattern: RegExp): boolean {
    const text = this.take(pattern);
    if (text) this.fields.nanosecond = Number(text.slice(1, 10).padEnd(9, "0"));
    return text !== undefined;
  }

  private offset(element: string): boolean {
    if (element[0] === "Z" && this.take(/^Z/) !== undefined) return true;
    const text = this.take(new RegExp(`^[+-]${element.slice(1).replace(/\d/g, "\\d")}`));
    if (text === undefined) return false;
    const [hours, minutes = 0, seconds = 0] = (text.match(/\d\d/g) ?? []).map(Number);
    this.fields.offset = (text[0] === "-" ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
    return hours <= 24 && minutes <= 60 && seconds <= 60;
  }
}
