import type { Unknown } from "../../base/data.js";
import { Decimal } from "../decimal.js";
import type { Scalar } from "../scalar.js";
import type { BoundOperator } from "../syntax/ast.js";
import type { Vertex } from "./vertex.js";

/** Bits, so that a set of kinds is a number and unification is `&`. */
export enum Kind {
  Null = 1,
  Bool = 2,
  Int = 4,
  Float = 8,
  Number = 12,
  String = 16,
  Bytes = 32,
  List = 64,
  Struct = 128,
  Top = 255,
}

/** In rising order of finality. */
export enum Fault {
  /** More information could still mend it. */
  Incomplete,
  /** It needs a value that is being computed, so it is worth another try later. */
  Cycle,
  Conflict,
}

/** An error, as a value. Most are only ever compared with `_|_`, so the text is built on demand. */
export class Bottom {
  constructor(
    readonly fault: Fault,
    private readonly text: string | (() => string),
    /** The vertex that a cycle waits for. */
    readonly blocker: Vertex | undefined = undefined,
  ) {}

  get message(): string {
    return typeof this.text === "string" ? this.text : this.text();
  }
}

/** A cycle that may only be one of timing: the blocker has work under way that can still give the value. */
export class Pending extends Bottom {
  constructor(blocker: Vertex) {
    super(Fault.Cycle, "the value depends on itself", blocker);
  }
}

/** An optional field that is not set, and is read above its declaration. CUE puts off judging that. */
export class UnsetEarly extends Bottom {
  constructor(cause: Bottom) {
    super(Fault.Incomplete, () => cause.message);
  }
}

export function conflict(text: string | (() => string)): Bottom {
  return new Bottom(Fault.Conflict, text);
}

export function incomplete(text: string | (() => string)): Bottom {
  return new Bottom(Fault.Incomplete, text);
}

/** `string`, `number`, `_` and the like. */
export class BasicType {
  constructor(readonly kinds: Kind) {}
}

export const TOP = new BasicType(Kind.Top);

export class Bound {
  readonly kinds: Kind;

  constructor(
    readonly operator: BoundOperator,
    readonly limit: Scalar,
  ) {
    const kind = kindOf(limit);
    if (limit === null) this.kinds = Kind.Top & ~Kind.Null;
    else this.kinds = kind & Kind.Number ? Kind.Number : kind;
  }
}

export class Builtin {
  constructor(
    readonly name: string,
    readonly minArguments: number,
    readonly maxArguments: number,
    readonly run: (args: readonly Value[]) => Value,
    /** The kinds that it constrains when its first argument is left out; none if it is no validator. */
    readonly validates: Kind | 0 = 0,
    /** Whether a definition that holds this validator allows any field there, at any depth. */
    readonly isOpening: boolean = false,
  ) {}
}

/** A builtin that waits for its first argument, such as `strings.MinRunes(3)`. */
export class Validator {
  readonly kinds: Kind;

  constructor(
    readonly builtin: Builtin,
    readonly args: readonly Value[],
  ) {
    this.kinds = builtin.validates || Kind.Top;
  }
}

export type Constraint = Bound | Validator;

/** What an expression evaluates to. A vertex may not have been expanded yet. */
export type Value = Scalar | Vertex | Bottom | Unknown | BasicType | Constraint | Builtin;

/** A value that an operation can use, or the reason why there is none. A vertex is a struct or a list. */
export type Operand = Scalar | Vertex | Bottom | Unknown;

export function isScalar(value: unknown): value is Scalar {
  return typeof value !== "object" || value === null || value instanceof Decimal || value instanceof Uint8Array;
}

export function kindOf(value: Scalar): Kind {
  if (typeof value === "string") return Kind.String;
  if (typeof value === "number" || typeof value === "bigint") return Kind.Int;
  if (typeof value === "boolean") return Kind.Bool;
  if (value === null) return Kind.Null;
  return value instanceof Uint8Array ? Kind.Bytes : Kind.Float;
}
