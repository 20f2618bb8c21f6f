// Ports, IP addresses and ranges of addresses.
import { REMOVE_QUOTES } from "../../base/advice.js";
import { quote } from "../../base/shape.js";
import { formatAddress, parseAddress, unmapped } from "../../cue/stdlib/net-address.js";
import type { Field, Rule } from "../field.js";
import { portName } from "./names.js";

export const portNumber: Rule = (field) => {
  const { number } = field;
  if (number < 1 || number > 65535) field.refuse(`expected a port from 1 to 65535, got ${number}`);
};

export const portNumberOrName: Rule = (field) => {
  if (typeof field.known !== "string") portNumber(field);
  else if (!/^\d+$/.test(field.text)) portName(field);
  else field.refuse(`${quote(field.text)} is text, and so is taken as the name of a port`, { help: REMOVE_QUOTES });
};

/** From this version, addresses that programs read in different ways are refused. */
const STRICT_SINCE = 36;

/** Longer text is no address, however many zeros it starts with. */
const LONGEST_ADDRESS = 100;

/** The 4 or 16 bytes of an address, read as leniently as Kubernetes ever has. */
export function addressBytes(text: string): number[] | undefined {
  if (text.length > LONGEST_ADDRESS || text.includes("%")) return undefined;
  const bytes = parseAddress(text.replace(/(?<![\da-f])0+(?=[\da-f])/gi, ""))?.bytes;
  return bytes && unmapped(bytes);
}

export function familyOf(text: string): string | undefined {
  const bytes = addressBytes(text);
  return bytes && (bytes.length === 4 ? "IPv4" : "IPv6");
}

function isAmbiguous(text: string): boolean {
  const bytes = parseAddress(text)?.bytes;
  return !bytes || unmapped(bytes).length !== bytes.length;
}

export const ipAddress: Rule = (field) => {
  const { text } = field;
  const bytes = addressBytes(text);
  if (!bytes) field.refuse(`${quote(text)} is not an IP address`, { help: "write it as `10.9.8.7` or `2001:db8::1`" });
  else if (isAmbiguous(text) && field.inspection.isSince(STRICT_SINCE)) {
    const help = `did you mean \`${formatAddress({ bytes, zone: "" })}\`?`;
    field.refuse(`${quote(text)} is ambiguous as an IP address`, { help });
  }
};

/** An IPv6 address has many spellings, and some fields take only the shortest, in lower case. */
export const shortestAddress: Rule = (field) => {
  const bytes = addressBytes(field.text);
  const shortest = bytes && formatAddress({ bytes, zone: "" });
  if (!shortest || shortest === field.text) return;
  field.refuse(`${quote(field.text)} has to be written in its shortest form`, {
    help: `did you mean \`${shortest}\`?`,
  });
};

function specialRange(bytes: readonly number[]): string | undefined {
  const [a, b, c] = bytes;
  if (bytes.every((byte) => byte === 0)) return "the unspecified address";
  if (bytes.length === 4 ? a === 127 : bytes.every((byte, at) => byte === (at === 15 ? 1 : 0)))
    return "a loopback address";
  const isLinkLocal =
    bytes.length === 4
      ? (a === 169 && b === 254) || (a === 224 && b === 0 && c === 0)
      : (a === 0xfe && (b & 0xc0) === 0x80) || (a === 0xff && (b & 0x0f) === 2);
  return isLinkLocal ? "a link-local address" : undefined;
}

/** An address that traffic from another host can be sent to. */
export const reachableAddress: Rule = (field) => {
  const bytes = addressBytes(field.text);
  const special = bytes && specialRange(bytes);
  if (special) field.refuse(`${quote(field.text)} is ${special}, which cannot be used here`);
  else ipAddress(field);
};

export interface Range {
  readonly bytes: readonly number[];
  readonly bits: number;
}

export function parseRange(text: string): Range | undefined {
  const [, address, length] = /^([^/]+)\/(\d+)$/.exec(text) ?? [];
  const bytes = address === undefined ? undefined : addressBytes(address);
  if (!bytes) return undefined;
  const written = address.includes(":") ? 128 : 32;
  // The prefix of an IPv4 address inside an IPv6 address counts the 96 bits before it.
  return Number(length) <= written ? { bytes, bits: Number(length) - (written - bytes.length * 8) } : undefined;
}

function masked(bytes: readonly number[], bits: number): number[] {
  return bytes.map((byte, at) => byte & (0xff00 >> Math.max(0, Math.min(8, bits - 8 * at))));
}

export function isInside(inner: Range, outer: Range): boolean {
  return inner.bits > outer.bits && `${masked(inner.bytes, outer.bits)}` === `${masked(outer.bytes, outer.bits)}`;
}

export function addressRange(field: Field): void {
  const { text } = field;
  const range = parseRange(text);
  if (!range) {
    const example = familyOf(text) ? `${text}/${text.includes(":") ? 128 : 32}` : "10.9.8.0/24";
    field.refuse(`${quote(text)} is not a range of IP addresses`, { help: `write it as \`${example}\`` });
    return;
  }
  const network = masked(range.bytes, range.bits);
  const isClear = !isAmbiguous(text.split("/")[0]) && !/\/0\d/.test(text) && `${network}` === `${range.bytes}`;
  if (isClear || !field.inspection.isSince(STRICT_SINCE)) return;
  const help = `did you mean \`${formatAddress({ bytes: network, zone: "" })}/${range.bits}\`?`;
  field.refuse(`${quote(text)} is ambiguous as a range of IP addresses`, { help });
}
