import { checkStringLength } from "../../base/limits.js";
import { parseAddress } from "./net-address.js";
import { hex, quoted, refuse } from "./text.js";

const BAD_ESCAPE = /%(?![\da-f]{2})/i;

/** Writes each byte that `unsafe` matches as `%XX`. */
export function percentEncode(text: string, unsafe: RegExp): string {
  const bytes = Buffer.from(text).toString("latin1");
  const encoded = bytes.replace(unsafe, (byte) => `%${hex(byte.charCodeAt(0), 2).toUpperCase()}`);
  checkStringLength(encoded.length);
  return encoded;
}

export function percentDecode(text: string): string {
  if (BAD_ESCAPE.test(text)) refuse(`invalid URL escape in ${quoted(text)}`);
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** Refuses what Go's lenient URL parser refuses, which is far less than `URL` does, and gives the scheme or "". */
export function schemeOfUrl(url: string): string {
  const invalid = (why: string): never => refuse(`invalid URL ${quoted(url)}: ${why}`);
  const [, target, fragment] = /^([^#]*)(.*)$/s.exec(url) ?? [];
  if (/[^ -~\x80-\uffff]/.test(target)) invalid("it has a control character");
  if (BAD_ESCAPE.test(fragment)) invalid("bad escape");
  const [, scheme = "", rest] = /^(?:([a-z][a-z\d+.-]*):)?([^?]*)/i.exec(target) ?? [];
  if (scheme !== "" && !rest.startsWith("/")) return scheme;
  if (/^[^/]*:/.test(rest)) invalid("no scheme before the colon");
  if (BAD_ESCAPE.test(rest)) invalid("bad escape");
  const authority = /^\/\/([^/]*)/.exec(rest)?.[1] ?? "";
  const at = authority.lastIndexOf("@");
  if (/[^\w.:~!$&'()*+,;=%@-]/.test(authority.slice(0, at + 1))) invalid("bad user name or password");
  if (!isHost(authority.slice(at + 1), scheme)) invalid("bad host or port");
  return scheme;
}

function isHost(host: string, scheme: string): boolean {
  if (/[ \\^`{|}]/.test(host)) return false;
  if (host.includes("[")) {
    const literal = /^\[([^[]*)\](?::\d*)?$/.exec(host)?.[1] ?? "";
    return !/^[^%]*%(?!25)/.test(literal) && parseAddress(percentDecode(literal))?.bytes.length === 16;
  }
  // Other schemes may list several hosts, as database URLs do.
  const colon = /^https?$/i.test(scheme) ? host.indexOf(":") : host.lastIndexOf(":");
  return !/%(?!25)[0-7]/.test(host) && (colon < 0 || /^\d*$/.test(host.slice(colon + 1)));
}
