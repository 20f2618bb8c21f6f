// The formats of strings that the API server checks in custom resources. It ignores every other.
import { lazy } from "../../base/lazy.js";
import { BuiltinError } from "../../cue/stdlib/builtin.js";
import { parseAddress } from "../../cue/stdlib/net-address.js";
import { schemeOfUrl } from "../../cue/stdlib/net-url.js";

export interface Format {
  readonly noun: string;
  test(text: string): boolean;
  /** The first minor version of Kubernetes that checks it. */
  readonly since?: number;
}

const matching = (noun: string, pattern: RegExp): Format => ({ noun, test: (text) => pattern.test(text) });

/** A URL with a scheme, or an absolute path. What follows `#` is not set apart, as in the target of a request. */
export function isRequestUri(text: string): boolean {
  try {
    const target = text.startsWith("/") ? `x://host${text}` : text;
    return text === "*" || schemeOfUrl(target.replaceAll("#", "%23")) !== "";
  } catch (error) {
    if (error instanceof BuiltinError) return false;
    throw error;
  }
}

function isDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(`${text}T00:00:00Z`).toJSON()?.startsWith(text) === true;
}

function isDateTime(text: string): boolean {
  const [date, time = ""] = text.toLowerCase().split("t");
  return isDate(date) && /^([01]\d|2[0-3])(:[0-5]\d){2}(.\d+)?(z|[+-]\d\d:\d\d)$/.test(time);
}

const GO_UNITS: Readonly<Record<string, number>> = {
  ns: 1,
  us: 1e3,
  µs: 1e3,
  μs: 1e3,
  ms: 1e6,
  s: 1e9,
  m: 6e10,
  h: 36e11,
};

/** The nanoseconds of a duration in Go's form, such as `1h30m`. */
export function parseGoDuration(text: string): bigint | undefined {
  if (/^[+-]?0$/.test(text)) return 0n;
  const body = text.replace(/^[+-]/, "");
  let [nanoseconds, length] = [0n, 0];
  for (const { 0: all, 1: whole, 2: fraction = "", 3: unit } of body.matchAll(
    /(?=\.?\d)(\d{0,30})(?:\.(\d*))?(ns|[uµμm]s|[smh])/gy,
  )) {
    nanoseconds +=
      BigInt(whole) * BigInt(GO_UNITS[unit]) + BigInt(Math.trunc(Number(`0.${fraction}`) * GO_UNITS[unit]));
    length += all.length;
  }
  if (length === 0 || length < body.length || nanoseconds >= 2n ** 63n) return undefined;
  return text.startsWith("-") ? -nanoseconds : nanoseconds;
}

const WORD_UNITS: readonly [RegExp, number][] = [
  [/^(ns$|nano)/, 1],
  [/^([uµ]s$|micro)/, 1e3],
  [/^(ms$|milli)/, 1e6],
  [/^(s$|sec)/, 1e9],
  [/^(m$|min)/, 6e10],
  [/^(hr?$|hour)/, 36e11],
  [/^(d$|day)/, 864e11],
  [/^(wk?$|week)/, 6048e11],
];

/** The format `duration` also takes any text in which a number and a unit occur, such as `3 days`. */
export function parseLooseDuration(text: string): bigint | undefined {
  let nanoseconds = parseGoDuration(text);
  if (nanoseconds !== undefined) return nanoseconds;
  for (const { 1: digits, 2: word } of text.matchAll(/(?<!\d)(\d{1,19})\s*([a-zµ]+)/gi)) {
    const unit = WORD_UNITS.find(([pattern]) => pattern.test(word.toLowerCase()));
    if (unit) nanoseconds = (nanoseconds ?? 0n) + BigInt(digits) * BigInt(unit[1]);
  }
  return nanoseconds;
}

/** The bytes of an address in which, as in old versions of Go, a number may have zeros before it. */
function looseAddress(text: string): number[] | undefined {
  return text.includes("%") ? undefined : parseAddress(text.replace(/(?<=^|[.:])0+(?=[\da-f])/gi, ""))?.bytes;
}

function isCidr(text: string): boolean {
  const [, address = "", bits] = /^([^/]+)\/(\d+)$/.exec(text) ?? [];
  return Number(bits) <= 8 * (looseAddress(address)?.length ?? -1);
}

const HOSTNAME = lazy(() => ({
  alone: /^[\d\p{S}\p{L}]-?[\d\p{S}\p{L}]*$/u,
  inner: /^(?!-)[\d\p{S}\p{L}-]+(?<!-)$/u,
  last: /^\p{L}{2,}$/u,
}));

function isHostname(text: string): boolean {
  const labels = text.split(".");
  if (Buffer.byteLength(text) > 255 || labels.some((label) => Buffer.byteLength(label) > 63)) return false;
  const { alone, inner, last } = HOSTNAME();
  if (labels.length === 1) return alone.test(text);
  return labels.every((label, at) => (at === labels.length - 1 ? last : inner).test(label));
}

/** Mail addresses have many rare forms. Any with quotes, brackets, comments or a group is given the benefit of the doubt. */
function isEmail(text: string): boolean {
  if (/["<([:]/.test(text)) return text.includes("@");
  const parts = text.trim().split("@");
  return (
    parts.length === 2 && parts.every((part) => part.split(".").every((atom) => /^[^\0- \x7f,;\\>)\]]+$/.test(atom)))
  );
}

function weightedSum(digits: string, weight: (digit: number, at: number) => number): number {
  return [...digits].reduce((sum, digit, at) => sum + weight(digit === "X" ? 10 : Number(digit), at), 0);
}

function isIsbn10(text: string): boolean {
  const digits = text.replace(/[\s-]/g, "");
  return /^\d{9}[\dX]$/.test(digits) && weightedSum(digits, (digit, at) => digit * (at + 1)) % 11 === 0;
}

function isIsbn13(text: string): boolean {
  const digits = text.replace(/[\s-]/g, "");
  return /^\d{13}$/.test(digits) && weightedSum(digits, (digit, at) => digit * (at % 2 ? 3 : 1)) % 10 === 0;
}

const CARD_NUMBER =
  /^(4\d{12}(\d{3})?|5[1-5]\d{14}|6(011|5\d\d)\d{12}|3[47]\d{13}|3(0[0-5]|[68]\d)\d{11}|(2131|1800|35\d{3})\d{11})$/;

function isCreditCard(text: string): boolean {
  const digits = text.replace(/\D/g, "");
  const luhn = (digit: number, at: number): number =>
    (digits.length - at) % 2 ? digit : 2 * digit - (digit > 4 ? 9 : 0);
  return CARD_NUMBER.test(digits) && weightedSum(digits, luhn) % 10 === 0;
}

function uuid(version: string = "", variant: string = "[\\da-f]"): Format {
  const pattern = `^[\\da-f]{8}-?[\\da-f]{4}-?${version || "[\\da-f]"}[\\da-f]{3}-?${variant}[\\da-f]{3}-?[\\da-f]{12}$`;
  return matching(`a UUID${version && ` of version ${version}`}`, new RegExp(pattern, "i"));
}

function isMac(text: string): boolean {
  const isGrouped = /^([\da-f]{2}([:-])([\da-f]{2}\2)+[\da-f]{2}|([\da-f]{4}\.)+[\da-f]{4}|[\da-f]+)$/i.test(text);
  return isGrouped && [12, 16, 40].includes(text.replace(/[:.-]/g, "").length);
}

function isRgbColor(text: string): boolean {
  const parts = /^rgb\(([^()]*)\)$/.exec(text)?.[1].split(",") ?? [];
  return parts.length === 3 && parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part.trim()) && Number(part) < 256);
}

const isLabel = (text: string): boolean => /^(?!-)[a-z\d-]+(?<!-)$/.test(text);

/** By their names without dashes, which is how the API server finds them. */
const FORMATS = lazy(
  () =>
    new Map<string, Format>(
      Object.entries({
        bsonobjectid: matching("a BSON object ID", /^[\da-f]{24}$/i),
        uri: { noun: "a URL or an absolute path", test: isRequestUri },
        email: { noun: "a mail address", test: isEmail },
        hostname: { noun: "a host name", test: isHostname },
        ipv4: { noun: "an IPv4 address", test: (text) => text.includes(".") && looseAddress(text) !== undefined },
        ipv6: { noun: "an IPv6 address", test: (text) => text.includes(":") && parseAddress(text)?.zone === "" },
        cidr: { noun: "an address range such as 10.0.0.0/8", test: isCidr },
        mac: { noun: "a MAC address", test: isMac },
        uuid: uuid(),
        uuid3: uuid("3"),
        uuid4: uuid("4", "[89ab]"),
        uuid5: uuid("5", "[89ab]"),
        isbn: { noun: "an ISBN", test: (text) => isIsbn10(text) || isIsbn13(text) },
        isbn10: { noun: "an ISBN of 10 digits", test: isIsbn10 },
        isbn13: { noun: "an ISBN of 13 digits", test: isIsbn13 },
        creditcard: { noun: "a credit card number", test: isCreditCard },
        ssn: matching("a social security number", /^\d{3}[- ]\d\d[- ]\d{4}$/),
        hexcolor: matching("a colour such as #ff8800", /^#?([\da-f]{3}){1,2}$/i),
        rgbcolor: { noun: "a colour such as rgb(255,136,0)", test: isRgbColor },
        byte: { noun: "base64", test: (text) => text.length % 4 === 0 && /^[a-z\d+/]+={0,2}$/i.test(text) },
        date: { noun: "a date such as 2025-01-31", test: isDate },
        datetime: { noun: "a time such as 2025-01-31T12:00:00Z", test: isDateTime },
        duration: { noun: "a duration such as 90s", test: (text) => parseLooseDuration(text) !== undefined },
        k8sshortname: { noun: "a DNS label", test: (text) => text.length <= 63 && isLabel(text), since: 34 },
        k8slongname: {
          noun: "a DNS subdomain",
          test: (text) => text.length <= 253 && text.split(".").every(isLabel),
          since: 34,
        },
      } satisfies Record<string, Format>),
    ),
);

export function formatOf(name: string, minor: number = Number.POSITIVE_INFINITY): Format | undefined {
  const format = FORMATS().get(name.replaceAll("-", ""));
  return format && minor >= (format.since ?? 0) ? format : undefined;
}
