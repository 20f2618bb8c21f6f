import { toInt } from "../scalar.js";
import { type PurePackage, predicate, pure } from "./builtin.js";
import { digest } from "./crypto.js";
import { absolute } from "./numbers.js";
import { quoted, refuse } from "./text.js";

const DASHED = "[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}";
const VALID = new RegExp(`^(?:(?:urn:uuid:)?${DASHED}|\\{${DASHED}\\}|[\\da-f]{32})$`, "i");
/** Parsing does not look at the two characters that should be braces. */
const PARSED = new RegExp(`^(?:(?:urn:uuid:)?(${DASHED})|[ -~](${DASHED})[ -~]|([\\da-f]{32}))$`, "i");
const VARIANTS = ["Invalid", "RFC4122", "Reserved", "Microsoft", "Future"];

export function uuidPackage(): PurePackage {
  const namespace = (digit: number): string => `6ba7b81${digit}-9dad-11d1-80b4-00c04fd430c8`;
  return {
    ns: new Map([
      ["DNS", namespace(0)],
      ["URL", namespace(1)],
      ["OID", namespace(2)],
      ["X500", namespace(4)],
      ["Nil", format(Buffer.alloc(16))],
    ]),
    variants: new Map(VARIANTS.map((name, index) => [name, index])),
    Valid: predicate(["string"], (text) => VALID.test(text) || invalid(text)),
    Parse: pure(["string"], (text) => format(parse(text))),
    ToString: pure(["string"], (text) => text),
    URN: pure(["string"], (text) => `urn:uuid:${format(parse(text))}`),
    FromInt: pure(["bigint"], (value) => format(parse(absolute(value).toString(16).padStart(32, "0")))),
    // CUE takes the bytes of the text itself, not of the UUID that it spells.
    ToInt: pure(["string"], (text) => toInt(BigInt(`0x0${Buffer.from(text).toString("hex")}`))),
    Version: pure(["string"], (text) => parse(text)[6] >> 4),
    Variant: pure(["string"], (text) => [2, 2, 2, 2, 1, 1, 3, 4][parse(text)[8] >> 5]),
    MD5: pure(["string", "bytes"], (space, name) => fromName("md5", 3, space, name)),
    SHA1: pure(["string", "bytes"], (space, name) => fromName("sha1", 5, space, name)),
  };
}

function invalid(text: string): never {
  refuse(`invalid UUID ${quoted(text)}`);
}

function parse(text: string): Buffer {
  const [, dashed, braced, bare] = PARSED.exec(text) ?? invalid(text);
  return Buffer.from((dashed ?? braced ?? bare).replaceAll("-", ""), "hex");
}

function format(bytes: Buffer): string {
  return bytes.toString("hex", 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function fromName(algorithm: string, version: number, space: string, name: Uint8Array): string {
  const bytes = digest(algorithm, Buffer.concat([parse(space), name]));
  bytes[6] = (bytes[6] & 0x0f) | (version << 4);
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return format(bytes);
}
