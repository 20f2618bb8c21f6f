import type { Concrete } from "../scalar.js";
import { type PureFunction, type PurePackage, predicate, pure } from "./builtin.js";
import { type Address, formatAddress, IPV4_IN_IPV6, parseAddress, unmapped } from "./net-address.js";
import { percentDecode, percentEncode, schemeOfUrl } from "./net-url.js";
import { quoted, refuse, toText } from "./text.js";

export function netPackage(): PurePackage {
  return {
    IPv4len: 4,
    IPv6len: 16,
    IP: ofAddress(() => true),
    IPv4: ofAddress(({ bytes }) => bytes.length === 4),
    IPv6: ofAddress(({ bytes }) => bytes.length === 16),
    IPCIDR: predicate(["data"], isCidr),
    LoopbackIP: ofAddress(({ bytes }) => isLoopback(unmapped(bytes))),
    MulticastIP: ofAddress(({ bytes }) => isMulticast(unmapped(bytes))),
    InterfaceLocalMulticastIP: ofAddress(({ bytes }) => multicastScope(bytes) === 1),
    LinkLocalMulticastIP: ofAddress(
      ({ bytes }) => multicastScope(bytes) === 2 || /^224\.0\.0\.\d+$/.test(unmapped(bytes).join(".")),
    ),
    LinkLocalUnicastIP: ofAddress(({ bytes }) => isLinkLocal(unmapped(bytes))),
    GlobalUnicastIP: ofAddress(({ bytes, zone }) => isGlobal(unmapped(bytes), zone)),
    UnspecifiedIP: ofAddress(({ bytes, zone }) => zone === "" && bytes.every((byte) => byte === 0)),
    ParseIP: pure(["string"], (text) => validAddress(text).bytes),
    IPString: pure(["data"], (value) => formatAddress(validAddress(value))),
    ToIP4: pure(["data"], (value) => {
      const { bytes } = validAddress(value);
      return bytes.length === 4 ? bytes : refuse("not an IPv4 address");
    }),
    ToIP16: pure(["data"], (value) => [...IPV4_IN_IPV6, ...validAddress(value).bytes].slice(-16)),
    FQDN: predicate(["string"], isDomainName),
    SplitHostPort: pure(["string"], (text) => {
      const parts = /^(?:\[([^[\]]*)\]|([^[\]:]*)):([^[\]:]*)$/.exec(text);
      return parts === null ? refuse(`${quoted(text)} is not host:port`) : [parts[1] ?? parts[2], parts[3]];
    }),
    JoinHostPort: pure(["data", "data"], joinHostPort),
    PathEscape: pure(["string"], (text) => percentEncode(text, /[^\w.~$&+=:@-]/g)),
    PathUnescape: pure(["string"], percentDecode),
    QueryEscape: pure(["string"], (text) => percentEncode(text, /[^\w.~ -]/g).replaceAll(" ", "+")),
    QueryUnescape: pure(["string"], (text) => percentDecode(text.replaceAll("+", " "))),
    URL: predicate(["string"], (text) => schemeOfUrl(text) !== undefined),
    AbsURL: predicate(["string"], (text) => schemeOfUrl(text) !== "" || refuse(`URL ${quoted(text)} is not absolute`)),
  };
}

function textOf(value: Concrete): string | undefined {
  return value instanceof Uint8Array ? toText(value) : typeof value === "string" ? value : undefined;
}

function toAddress(value: Concrete): Address | undefined {
  if (!Array.isArray(value)) return parseAddress(textOf(value) ?? "");
  const areBytes = value.every((byte): byte is number => typeof byte === "number" && byte >= 0 && byte < 256);
  return areBytes && (value.length === 4 || value.length === 16) ? { bytes: value, zone: "" } : undefined;
}

function validAddress(value: Concrete): Address {
  return toAddress(value) ?? refuse("invalid IP address");
}

function ofAddress(holds: (address: Address) => boolean): PureFunction {
  return predicate(["data"], (value) => {
    const address = toAddress(value);
    return address !== undefined && holds(address);
  });
}

function isLoopback(bytes: number[]): boolean {
  return bytes.length === 4 ? bytes[0] === 127 : bytes.every((byte, at) => byte === (at === 15 ? 1 : 0));
}

function isMulticast(bytes: number[]): boolean {
  return bytes.length === 4 ? bytes[0] >> 4 === 0xe : bytes[0] === 0xff;
}

function multicastScope(bytes: number[]): number | undefined {
  return bytes.length === 16 && isMulticast(bytes) ? bytes[1] & 0xf : undefined;
}

function isLinkLocal(bytes: number[]): boolean {
  return bytes.length === 4 ? bytes[0] === 169 && bytes[1] === 254 : bytes[0] === 0xfe && bytes[1] >> 6 === 2;
}

function isGlobal(bytes: number[], zone: string): boolean {
  const isUnspecified = bytes.every((byte) => byte === 0) && (zone === "" || bytes.length === 4);
  const isBroadcast = bytes.every((byte) => byte === 255);
  return !(isUnspecified || isBroadcast || isLoopback(bytes) || isMulticast(bytes) || isLinkLocal(bytes));
}

/** CUE lets any value that is not text pass. */
function isCidr(value: Concrete): boolean {
  const text = textOf(value);
  if (text === undefined) return true;
  const [, host = "", bits] = /^([^%/]*)\/(0|[1-9]\d*)$/.exec(text) ?? [];
  return Number(bits) <= (parseAddress(host)?.bytes.length ?? -1) * 8 || refuse(`invalid CIDR ${quoted(text)}`);
}

/** CUE checks only lengths, hyphens and that the text is ASCII. */
function isDomainName(text: string): boolean {
  const name = text.replace(/\.$/, "");
  const isLabel = (label: string): boolean => /^(?!-|(?!xn)..--)[^\x80-\uffff]{1,63}(?<!-)$/.test(label);
  return name.length <= 253 && name.split(".").every(isLabel);
}

function joinHostPort(host: Concrete, port: Concrete): string {
  const name = textOf(host) ?? formatAddress(validAddress(host));
  const service =
    typeof port === "number" || typeof port === "bigint" ? port : (textOf(port) ?? refuse("invalid port"));
  return name.includes(":") ? `[${name}]:${service}` : `${name}:${service}`;
}
