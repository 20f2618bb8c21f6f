import type { Decimal } from "../decimal.js";
import type { Concrete, Int } from "../scalar.js";

/** What a function receives for each kind of parameter. The evaluator converts, and refuses what does not fit. */
export interface ArgumentTypes {
  bool: boolean;
  string: string;
  /** Bytes, or a string as UTF-8. */
  bytes: Uint8Array;
  /** An integer of at most 64 bits, rounded if it is past 2^53. */
  int: number;
  bigint: bigint;
  /** Any number, rounded to a double. */
  double: number;
  /** Any number, exactly. */
  number: Int | Decimal;
  strings: string[];
  numbers: (Int | Decimal)[];
  /** Any concrete value, with defaults taken and fields in CUE's order. */
  data: Concrete;
}

export type ParameterKind = keyof ArgumentTypes;
export type Argument = ArgumentTypes[ParameterKind];
type Arguments<P extends readonly ParameterKind[]> = { [I in keyof P]: ArgumentTypes[P[I]] };

/** Thrown by a function to refuse its arguments. */
export class BuiltinError extends Error {}

/** Thrown by a function for arguments that CUE handles and we do not. The result is unknown. */
export class Unsupported extends Error {}

/** A function of concrete arguments. */
export class PureFunction {
  constructor(
    readonly parameters: readonly ParameterKind[],
    readonly run: (...values: never[]) => Concrete,
    /** Whether it also constrains a value when its first argument is left out, as `strings.MinRunes(3)` does. */
    readonly validates: boolean,
    /** Values for trailing parameters that a call may omit. */
    readonly defaults: readonly Argument[],
  ) {}
}

/** A JavaScript number in a result must be a safe integer; a float is a `Decimal`. */
export function pure<const P extends readonly ParameterKind[]>(
  parameters: P,
  run: (...values: Arguments<P>) => Concrete,
  defaults: readonly Argument[] = [],
): PureFunction {
  return new PureFunction(parameters, run as unknown as PureFunction["run"], false, defaults);
}

export function predicate<const P extends readonly ParameterKind[]>(
  parameters: P,
  run: (...values: Arguments<P>) => boolean,
  defaults: readonly Argument[] = [],
): PureFunction {
  return new PureFunction(parameters, run as unknown as PureFunction["run"], true, defaults);
}

/** The functions and constants of one package, by name. */
export type PurePackage = Readonly<Record<string, PureFunction | Concrete>>;
