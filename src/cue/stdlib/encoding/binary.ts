import { checkStringLength } from "../../../base/limits.js";
import { type Concrete, toInt } from "../../scalar.js";
import { type PurePackage, pure } from "../builtin.js";
import { asBuffer, hex, refuse } from "../text.js";

export function base64Package(): PurePackage {
  return {
    Encode: pure(["data", "bytes"], (encoding, bytes) => {
      checkEncoding(encoding);
      checkStringLength((bytes.length * 4) / 3);
      return asBuffer(bytes).toString("base64");
    }),
    Decode: pure(["data", "string"], (encoding, text) => {
      checkEncoding(encoding);
      return decodeBase64(text);
    }),
    EncodedLen: pure(["data", "bigint"], (encoding, length) => {
      checkEncoding(encoding);
      return toInt(((length + 2n) / 3n) * 4n);
    }),
    DecodedLen: pure(["data", "bigint"], (encoding, length) => {
      checkEncoding(encoding);
      return toInt((length / 4n) * 3n);
    }),
  };
}

export function hexPackage(): PurePackage {
  return {
    Encode: pure(["bytes"], (bytes) => {
      checkStringLength(bytes.length * 2);
      return asBuffer(bytes).toString("hex");
    }),
    Decode: pure(["string"], (text) =>
      text.length % 2 === 0 && !/[^\da-f]/i.test(text) ? Buffer.from(text, "hex") : refuse("invalid hexadecimal data"),
    ),
    EncodedLen: pure(["bigint"], (length) => toInt(length * 2n)),
    DecodedLen: pure(["bigint"], (length) => toInt(length / 2n)),
    Dump: pure(["bytes"], dump),
  };
}

function checkEncoding(encoding: Concrete): void {
  if (encoding !== null) refuse("the encoding must be null");
}

/** Needs padding, and skips line breaks alone. `Buffer` would accept anything. */
export function decodeBase64(text: string): Uint8Array {
  const data = text.replace(/[\r\n]/g, "");
  if (data.length % 4 !== 0 || /[^A-Za-z\d+/]/.test(data.replace(/==?$/, ""))) refuse("illegal base64 data");
  return Buffer.from(data, "base64");
}

/** The layout of `hexdump -C`. */
function dump(bytes: Uint8Array): string {
  checkStringLength(bytes.length * 5);
  let text = "";
  for (let offset = 0; offset < bytes.length; offset += 16) {
    const row = asBuffer(bytes.subarray(offset, offset + 16));
    const pairs = [...row].map((byte, column) => hex(byte, 2) + (column === 7 ? "  " : " ")).join("");
    text += `${hex(offset, 8)}  ${pairs.padEnd(50)}|${row.toString("latin1").replace(/[^ -~]/g, ".")}|\n`;
  }
  return text;
}
