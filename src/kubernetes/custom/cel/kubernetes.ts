// Kubernetes' own CEL libraries: quantities, URLs, addresses, named formats and semantic versions.
import { formatAddress, parseAddress, unmapped } from "../../../cue/stdlib/net-address.js";
import { dnsLabel, dnsSubdomain, labelValue, letterFirstLabel, qualifiedName } from "../../formats/names.js";
import { Quantity } from "../../formats/quantity.js";
import { NotEvaluated } from "../allowance.js";
import { formatOf, isRequestUri } from "../formats.js";
import { contentOf, type Functions, text } from "./signature.js";
import { CelMap, Failure, Optional, Typed, type Value } from "./values.js";

function required(value: Typed | undefined, noun: string): Typed {
  if (!value) throw new Failure(`it is not ${noun}`);
  return value;
}

interface Amount {
  readonly milli: number;
  /** It is small and written as a whole number. Kubernetes does not count `1000m` or `1.5Gi` as an integer. */
  readonly isPlain: boolean;
}

const ofMilli = (milli: number, isPlain: boolean): Typed =>
  new Typed<Amount>("quantity", String(milli), { milli, isPlain: isPlain && Math.abs(milli) < 1e15 });

function toQuantity(written: string): Typed | undefined {
  const quantity = written.trim() === written ? Quantity.parse(written) : undefined;
  if (quantity && /[nu]$|[eE]-|\.\d{4}|\.\d+m$/.test(written))
    throw new NotEvaluated("it reads a quantity finer than thousandths");
  return quantity && ofMilli(quantity.milli, !/[.m]/.test(written));
}

const amountOf = (value: Value): Amount =>
  typeof value === "bigint" ? { milli: Number(value) * 1000, isPlain: true } : contentOf(value, "quantity");
const milliOf = (value: Value): number => amountOf(value).milli;

function isWhole(value: Value): boolean {
  const { milli, isPlain } = amountOf(value);
  if (milli % 1000 !== 0 || Math.abs(milli) >= 2 ** 63 * 1000) return false;
  if (!isPlain) throw new NotEvaluated("whether this quantity is an integer depends on how Kubernetes stores it");
  return true;
}

const sumOf = (a: Value, b: Value, sign: number): Typed =>
  ofMilli(milliOf(a) + sign * milliOf(b), amountOf(a).isPlain && amountOf(b).isPlain);

const QUANTITIES: Functions = {
  quantity: ([written]) => required(toQuantity(text(written)), "a quantity"),
  isQuantity: ([written]) => text(written).trim() === written && Quantity.parse(written) !== undefined,
  sign: ([value]) => BigInt(Math.sign(milliOf(value))),
  ".isInteger": ([value]) => isWhole(value),
  ".asInteger": ([value]) => {
    if (!isWhole(value)) throw new Failure("the quantity is not a whole number");
    return BigInt(milliOf(value) / 1000);
  },
  ".asApproximateFloat": ([value]) => milliOf(value) / 1000,
  ".add": ([a, b]) => sumOf(a, b, 1),
  ".sub": ([a, b]) => sumOf(a, b, -1),
};

interface Url {
  readonly scheme: string;
  readonly host: string;
  readonly path: string;
  readonly query: string;
}

function toUrl(written: string): Typed | undefined {
  if (!isRequestUri(written)) return undefined;
  const [, scheme = "", authority = "", path, query = ""] =
    /^(?:([^:/?#]+):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?/.exec(written) ?? [];
  const host = authority.slice(authority.lastIndexOf("@") + 1);
  return new Typed<Url>("url", written, {
    scheme: scheme.toLowerCase(),
    host,
    path: path.startsWith("/") ? path : "",
    query,
  });
}

const urlOf = (value: Value): Url => contentOf(value, "url");

const URLS: Functions = {
  url: ([written]) => required(toUrl(text(written)), "a URL"),
  isURL: ([written]) => isRequestUri(text(written)),
  ".getScheme": ([url]) => urlOf(url).scheme,
  ".getHost": ([url]) => urlOf(url).host,
  ".getHostname": ([url]) =>
    urlOf(url)
      .host.replace(/:\d*$/, "")
      .replace(/^\[(.*)\]$/, "$1"),
  ".getPort": ([url]) => /:(\d*)$/.exec(urlOf(url).host)?.[1] ?? "",
  ".getEscapedPath": ([url]) => {
    const { path } = urlOf(url);
    if (/[^\w!$&'()*+,;=:@[\]%~./ -]/.test(path)) throw new NotEvaluated("it escapes a path with unusual characters");
    return path.replaceAll(" ", "%20");
  },
  ".getQuery": ([url]) => {
    const values = new Map<Value, Value[]>();
    for (const [key, value] of new URLSearchParams(urlOf(url).query)) {
      if (!values.get(key)?.push(value)) values.set(key, [value]);
    }
    return new CelMap(values);
  },
};

/** An address is a range of full length. */
interface Range {
  readonly bytes: readonly number[];
  readonly bits: number;
}

const ofBytes = (bytes: number[]): Typed =>
  new Typed<Range>("ip", formatAddress({ bytes, zone: "" }), { bytes, bits: 8 * bytes.length });
const ofRange = (bytes: number[], bits: number): Typed =>
  new Typed<Range>("cidr", `${ofBytes(bytes).key}/${bits}`, { bytes, bits });

/** Zones and IPv4 addresses inside IPv6 ones are not taken. */
function toAddress(written: string): Typed | undefined {
  const address = parseAddress(written);
  return address?.zone === "" && unmapped(address.bytes) === address.bytes ? ofBytes(address.bytes) : undefined;
}

function toRange(written: string): Typed | undefined {
  const [, address = "", bits] = /^([^/]+)\/(0|[1-9]\d*)$/.exec(written) ?? [];
  const { bytes } = (toAddress(address)?.content ?? {}) as Partial<Range>;
  return bytes && Number(bits) <= 8 * bytes.length ? ofRange([...bytes], Number(bits)) : undefined;
}

const addressOf = (value: Value): Range =>
  contentOf(typeof value === "string" ? required(toAddress(value), "an IP address") : value, "ip");
const rangeOf = (value: Value): Range =>
  contentOf(typeof value === "string" ? required(toRange(value), "an address range") : value, "cidr");

function masked(bytes: readonly number[], bits: number): number[] {
  return bytes.map((byte, at) => byte & (0xff00 >> Math.min(8, Math.max(0, bits - 8 * at))));
}

function covers(outer: Range, inner: Range): boolean {
  return outer.bits <= inner.bits && masked(outer.bytes, outer.bits).join() === masked(inner.bytes, outer.bits).join();
}

const isIn = (address: Value, ...ranges: string[]): boolean =>
  ranges.some((range) => covers(rangeOf(range), addressOf(address)));

const UNSPECIFIED = ["0.0.0.0/32", "::/128"];
const LOOPBACK = ["127.0.0.0/8", "::1/128"];
const LINK_LOCAL = ["169.254.0.0/16", "fe80::/10"];
const NOT_UNICAST = ["224.0.0.0/4", "ff00::/8", "255.255.255.255/32"];

const ADDRESSES: Functions = {
  ip: ([written]) => required(toAddress(text(written)), "an IP address"),
  isIP: ([written]) => toAddress(text(written)) !== undefined,
  "ip.isCanonical": ([written]) => required(toAddress(text(written)), "an IP address").key === written,
  ".family": ([address]) => (addressOf(address).bits === 32 ? 4n : 6n),
  ".isUnspecified": ([address]) => isIn(address, ...UNSPECIFIED),
  ".isLoopback": ([address]) => isIn(address, ...LOOPBACK),
  ".isLinkLocalUnicast": ([address]) => isIn(address, ...LINK_LOCAL),
  ".isLinkLocalMulticast": ([address]) =>
    isIn(address, "224.0.0.0/24") || (isIn(address, "ff00::/8") && addressOf(address).bytes[1] % 16 === 2),
  ".isGlobalUnicast": ([address]) => !isIn(address, ...UNSPECIFIED, ...LOOPBACK, ...LINK_LOCAL, ...NOT_UNICAST),
  cidr: ([written]) => required(toRange(text(written)), "an address range"),
  isCIDR: ([written]) => toRange(text(written)) !== undefined,
  ".containsIP": ([range, address]) => covers(rangeOf(range), addressOf(address)),
  ".containsCIDR": ([range, other]) => covers(rangeOf(range), rangeOf(other)),
  ".ip": ([range]) => ofBytes([...rangeOf(range).bytes]),
  ".prefixLength": ([range]) => BigInt(rangeOf(range).bits),
  ".masked": ([range]) => ofRange(masked(rangeOf(range).bytes, rangeOf(range).bits), rangeOf(range).bits),
};

type Test = (written: string) => boolean;

/** The start of a name may end in a dash. */
const asPrefix =
  (accepts: Test): Test =>
  (written) =>
    accepts(written.replace(/.-$/s, "a"));
const inSchemas =
  (name: string): Test =>
  (written) =>
    formatOf(name)?.test(written) === true;

const NAMED_FORMATS = new Map<string, Test>([
  ["dns1123Label", dnsLabel.accepts],
  ["dns1123Subdomain", dnsSubdomain.accepts],
  ["dns1035Label", letterFirstLabel.accepts],
  ["dns1123LabelPrefix", asPrefix(dnsLabel.accepts)],
  ["dns1123SubdomainPrefix", asPrefix(dnsSubdomain.accepts)],
  ["dns1035LabelPrefix", asPrefix(letterFirstLabel.accepts)],
  ["qualifiedName", qualifiedName.accepts],
  ["labelValue", labelValue.accepts],
  ...["uri", "uuid", "byte", "date", "datetime"].map((name): [string, Test] => [name, inSchemas(name)]),
]);

const toFormat = (name: string): Typed => new Typed("format", name, name);

const FORMATS: Functions = {
  ...Object.fromEntries([...NAMED_FORMATS.keys()].map((name) => [`format.${name}`, () => toFormat(name)])),
  "format.named": ([name]) => new Optional(NAMED_FORMATS.has(text(name)) ? toFormat(text(name)) : undefined),
  ".validate": ([format, written]) => {
    const name = contentOf<string>(format, "format");
    return new Optional(NAMED_FORMATS.get(name)?.(text(written)) ? undefined : [`it does not have the format ${name}`]);
  },
};

/** Its three numbers, then the parts of its pre-release. */
type Semver = readonly (bigint | string)[];

function normalized(written: string): string {
  const [major, minor = "0", ...rest] = written.replace(/^v/, "").split(".");
  return [major, minor, rest.length > 0 ? rest.join(".") : "0"].map((part) => part.replace(/^0+(?=\d)/, "")).join(".");
}

function toSemver([written, isLoose]: Value[]): Typed | undefined {
  const exact = isLoose === true ? normalized(text(written)) : text(written);
  const [, core, preRelease, build] =
    /^(\d{1,19}\.\d{1,19}\.\d{1,19})(?:-([\da-z.-]+))?(?:\+([\da-z.-]+))?$/i.exec(exact) ?? [];
  const parts = [core, preRelease].flatMap((each) => each?.split(".") ?? []);
  if (!core || parts.some((part) => /^(0\d+)?$/.test(part)) || build?.split(".").includes("")) return undefined;
  return new Typed<Semver>(
    "semver",
    parts.join("."),
    parts.map((part) => (/^\d{1,19}$/.test(part) ? BigInt(part) : part)),
  );
}

function compareSemvers(a: Semver, b: Semver): number {
  const at = a.findIndex((part, index) => index < b.length && part !== b[index]);
  // A release comes after its pre-releases.
  if (at < 0) return Math.sign(a.length === 3 || b.length === 3 ? b.length - a.length : a.length - b.length);
  if (typeof a[at] !== typeof b[at]) return typeof a[at] === "bigint" ? -1 : 1;
  return a[at] < b[at] ? -1 : 1;
}

function order(a: Value, b: Value): number {
  if (a instanceof Typed && a.type === "semver") return compareSemvers(contentOf(a, "semver"), contentOf(b, "semver"));
  return Math.sign(milliOf(a) - milliOf(b)) || 0;
}

export const KUBERNETES_FUNCTIONS: Functions = {
  ...QUANTITIES,
  ...URLS,
  ...ADDRESSES,
  ...FORMATS,
  semver: (args) => required(toSemver(args), "a semantic version"),
  isSemver: (args) => toSemver(args) !== undefined,
  ".major": ([version]) => contentOf<Semver>(version, "semver")[0],
  ".minor": ([version]) => contentOf<Semver>(version, "semver")[1],
  ".patch": ([version]) => contentOf<Semver>(version, "semver")[2],
  ".compareTo": ([a, b]) => BigInt(order(a, b)),
  ".isLessThan": ([a, b]) => order(a, b) < 0,
  ".isGreaterThan": ([a, b]) => order(a, b) > 0,
};
