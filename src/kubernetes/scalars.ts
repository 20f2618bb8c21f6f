// Scalars as Go's JSON decoder reads them into the types of Kubernetes.
import { describeValue, quote, wrongKind } from "../base/shape.js";
import type { Decoded } from "./field.js";
import { Quantity, quantityHelp } from "./formats/quantity.js";
import type { ScalarName } from "./types.js";

/** Why a value does not decode. */
export class Misfit {
  /** @param discreet The message for a value that must not be shown. */
  constructor(
    readonly message: string,
    readonly help?: string,
    readonly discreet: string = message.replace(/, got .*/s, ""),
  ) {}
}

/** @param expected A type of JSON Schema. */
export function wrongType(expected: string, value: unknown): Misfit {
  const { message, help } = wrongKind([], expected, value);
  return new Misfit(message, help);
}

function integer(value: unknown, bits: number): number | Misfit {
  if (typeof value !== "number" || !Number.isInteger(value)) return wrongType("integer", value);
  const limit = 2 ** (bits - 1);
  // As a double, the largest integer of 64 bits is the limit itself.
  if (value >= -limit && value <= limit - 1) return value;
  return new Misfit(`expected a number that fits ${bits} bits, got ${value}`);
}

function quantity(value: unknown): Quantity | Misfit {
  if (value instanceof Quantity) return value;
  const isScalar = typeof value === "string" || typeof value === "number";
  const parsed = isScalar ? Quantity.parse(String(value)) : undefined;
  return (
    parsed ?? new Misfit(`expected a quantity, got ${describeValue(value)}`, quantityHelp(String(isScalar && value)))
  );
}

const isByte = (value: unknown): boolean =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) < 256;

/** Bytes stay in base64. They are often secret, so no message shows them. */
function bytes(value: unknown): string | Misfit {
  if (Array.isArray(value) && value.every(isByte)) return Buffer.from(value).toString("base64");
  const text = typeof value === "string" ? value.replace(/[\r\n]/g, "") : undefined;
  if (text !== undefined && text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text)) return text;
  return new Misfit("expected text in base64", "encode the value with base64");
}

const TIME =
  /^(\d{4}-\d\d-\d\d)T(?:[01]?\d|2[0-3]):[0-5]\d:[0-5]\d(?:[.,]\d+)?(?:Z|[+-](?:[01]\d|2[0-4]):(?:[0-5]\d|60))$/;

function time(value: unknown): string | Misfit {
  if (typeof value !== "string") return wrongType("string", value);
  const day = TIME.exec(value)?.[1];
  if (day && new Date(day).toJSON()?.startsWith(day)) return value;
  return new Misfit(`expected a time, got ${quote(value)}`, "write it as `2030-01-31T12:00:00Z`");
}

export function decodeScalar(form: ScalarName, value: unknown): Decoded | Misfit {
  switch (form) {
    case "string":
    case "boolean":
    case "number":
      return typeof value === form ? (value as Decoded) : wrongType(form, value);
    case "int32":
      return integer(value, 32);
    case "int64":
      return integer(value, 64);
    case "intOrString":
      if (typeof value === "number") return integer(value, 32);
      return typeof value === "string"
        ? value
        : new Misfit(`expected a whole number or a string, got ${describeValue(value)}`);
    case "quantity":
      return quantity(value);
    case "bytes":
      return bytes(value);
    case "time":
      return time(value);
    case "any":
      return value as Decoded;
  }
}

/** What `null` becomes as an item of a list or a map. */
export function zeroOf(form: ScalarName): Decoded {
  if (form === "quantity") return Quantity.parse("0");
  if (form === "boolean") return false;
  return form === "string" || form === "bytes" || form === "time" ? "" : 0;
}
