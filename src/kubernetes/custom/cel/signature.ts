// The arguments of CEL's functions. The API server checks their types when it takes the CRD, so a wrong one is not the object's fault.
import { type Allowance, NotEvaluated } from "../allowance.js";
import { Failure, known, Typed, type Value } from "./values.js";

export type Functions = Readonly<Record<string, (args: Value[], allowance: Allowance) => Value>>;

function expected(what: string): never {
  throw new NotEvaluated(`a function is not given the ${what} that it takes`);
}

/** Ends the evaluation, as the API server would. */
export function fail(reason: string): never {
  throw new Failure(reason);
}

export function text(value: Value): string {
  return typeof known(value) === "string" ? (value as string) : expected("string");
}

export function whole(value: Value): number {
  return typeof value === "bigint" ? Number(value) : expected("int");
}

export function list(value: Value): Value[] {
  return Array.isArray(value) ? value : expected("list");
}

export function contentOf<Content>(value: Value, type: string): Content {
  return value instanceof Typed && value.type === type ? (value.content as Content) : expected(type);
}
