// The compiled form of CUE: names are resolved, and nothing in it changes but its caches.
import type { Data, Unknown } from "../../base/data.js";
import type { Budget } from "../../base/limits.js";
import type { Concrete } from "../scalar.js";
import type { BinaryOperator, BoundOperator, Field as FieldSyntax } from "../syntax/ast.js";
import type { Value } from "./value.js";
import type { Presence, Vertex } from "./vertex.js";

export enum Op {
  Constant,
  Data,
  Perhaps,
  Struct,
  List,
  Conjunction,
  Disjunction,
  Close,
  Aliased,
  Link,
  Import,
  FieldReference,
  DynamicReference,
  LetReference,
  Variable,
  Selector,
  Index,
  Slice,
  Interpolation,
  Unary,
  Binary,
  Bound,
  Exists,
  Call,
  Field,
  DynamicField,
  Pattern,
  Embedding,
  Comprehension,
}

export type Expression =
  | Constant
  | DataExpression
  | Perhaps
  | Struct
  | List
  | Conjunction
  | Disjunction
  | Close
  | Aliased
  | Link
  | Import
  | Reference
  | Slice
  | Interpolation
  | Unary
  | Binary
  | BoundExpression
  | Exists
  | Call;

export type Reference = FieldReference | DynamicReference | LetReference | Variable | Selector | Index;

export interface Constant {
  readonly op: Op.Constant;
  readonly value: Exclude<Value, Vertex>;
}

/** Users' data, or what a builtin returned. It becomes vertices only as far as it is looked into. */
export interface DataExpression {
  readonly op: Op.Data;
  readonly data: Data | Concrete;
}

/** What a comprehension adds, if its unknown condition holds. */
export interface Perhaps {
  readonly op: Op.Perhaps;
  readonly writes: Writes;
  readonly unknown: Unknown;
}

/** The fields that a piece of CUE can add to, as far as its text tells. */
export interface Writes {
  readonly labels: Map<string, Writes>;
  /** Whether it can add anything else. */
  isOpen: boolean;
}

interface Shareable {
  /** Whether it holds no reference, call, operation or comprehension, so that all its uses can share one value. */
  readonly isLiteral: boolean;
  /** That value, once it is worked out. Null if it is too costly to share. */
  shared: Vertex | null | undefined;
}

export interface Struct extends Shareable {
  readonly op: Op.Struct;
  readonly declarations: readonly Declaration[];
  /** Whether it can only be a struct, which `{#a: 1, 2}` is not. */
  readonly isStrict: boolean;
  /** Whether it is the body of a comprehension. */
  readonly isBody: boolean;
  /** Whether it is such a body, or the value of a field in one, at any depth. */
  isInBody: boolean;
  readonly hasEmbeddings: boolean;
  readonly hasEllipsis: boolean;
  readonly offset: number;
}

export interface List extends Shareable {
  readonly op: Op.List;
  readonly items: readonly (Expression | Comprehension)[];
  /** The type of further items, if the list is open. */
  readonly rest: Expression | undefined;
  readonly hasComprehension: boolean;
}

export interface Conjunction {
  readonly op: Op.Conjunction;
  readonly operands: readonly Expression[];
}

export interface Disjunction extends Shareable {
  readonly op: Op.Disjunction;
  readonly alternatives: readonly { readonly value: Expression; readonly isDefault: boolean }[];
  readonly hasDefault: boolean;
  /** Whether it refers to nothing outside itself. */
  readonly isSelfContained: boolean;
}

export interface Close {
  readonly op: Op.Close;
  readonly operand: Expression;
}

/** `X=value`: a scope whose variable is the vertex that `value` is unified into. */
export interface Aliased {
  readonly op: Op.Aliased;
  readonly value: Expression;
}

/** A reference to a vertex that already exists. */
export interface Link {
  readonly op: Op.Link;
  readonly target: Vertex;
}

/** A package that is written in CUE. Each budget pays for a value of its own. */
export interface Import {
  readonly op: Op.Import;
  readonly root: Struct;
  readonly values: WeakMap<Budget, Vertex>;
}

interface Referring {
  /** Whether its text passes through a definition, which closes what it refers to. */
  readonly closes: boolean;
  readonly offset: number;
  /** Whether it was written `{x}`, which shows in the order of fields, in closedness and in `x: {x}`. */
  isBraced?: boolean;
}

export interface FieldReference extends Referring {
  readonly op: Op.FieldReference;
  /** Scopes to go up. */
  readonly up: number;
  readonly label: string;
  /** The label and the selectors that follow it: only what writes there has to run first. */
  readonly path: string[];
}

export interface DynamicReference extends Referring {
  readonly op: Op.DynamicReference;
  readonly up: number;
  readonly binding: Binding;
}

export interface LetReference extends Referring {
  readonly op: Op.LetReference;
  readonly up: number;
  readonly binding: Binding;
}

/** The expression behind a name. It is filled in late, since a name can be used above its declaration. */
export interface Binding {
  expression: Expression;
}

export interface Variable extends Referring {
  readonly op: Op.Variable;
  readonly up: number;
  readonly isKey: boolean;
}

export interface Selector extends Referring {
  readonly op: Op.Selector;
  readonly target: Expression;
  readonly label: string;
  /** The label and the selectors that follow it. */
  readonly path: string[];
  /** Whether what it selects from is part of a definition. */
  readonly isInDefinition: boolean;
}

export interface Index extends Referring {
  readonly op: Op.Index;
  readonly target: Expression;
  readonly index: Expression;
}

export interface Slice {
  readonly op: Op.Slice;
  readonly target: Expression;
  readonly low: Expression | undefined;
  readonly high: Expression | undefined;
}

export interface Interpolation {
  readonly op: Op.Interpolation;
  readonly isBytes: boolean;
  readonly parts: readonly Expression[];
}

export interface Unary {
  readonly op: Op.Unary;
  readonly operator: "+" | "-" | "!";
  readonly operand: Expression;
}

export type ScalarOperator = Exclude<BinaryOperator, "|" | "&">;

export interface Binary {
  readonly op: Op.Binary;
  readonly operator: ScalarOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface BoundExpression {
  readonly op: Op.Bound;
  readonly operator: BoundOperator;
  readonly operand: Expression;
}

/** `operand != _|_`, or `operand == _|_` if negated. */
export interface Exists {
  readonly op: Op.Exists;
  readonly operand: Expression;
  readonly isNegated: boolean;
}

export interface Call {
  readonly op: Op.Call;
  readonly callee: Expression;
  readonly args: readonly Expression[];
}

export type Declaration = Field | DynamicField | Pattern | Embedding | Comprehension;

export interface Field {
  readonly op: Op.Field;
  readonly label: string;
  readonly presence: Presence;
  readonly value: Expression;
  readonly syntax: FieldSyntax | undefined;
}

export interface DynamicField {
  readonly op: Op.DynamicField;
  readonly key: Expression;
  readonly presence: Presence;
  readonly value: Expression;
  readonly syntax: FieldSyntax;
}

export interface Pattern {
  readonly op: Op.Pattern;
  readonly filter: Expression;
  /** Whether `value` lies in a scope of its own, which holds the matched label and field. */
  readonly hasScope: boolean;
  readonly value: Expression;
  readonly syntax: FieldSyntax;
}

export interface Embedding {
  readonly op: Op.Embedding;
  readonly value: Expression;
}

/** A first clause of the form `if name.label != _|_`, where `name` is a field, or else the value of a loop. */
export interface Guard {
  readonly up: number;
  readonly field: string | undefined;
  readonly label: string;
}

export interface Comprehension {
  readonly op: Op.Comprehension;
  readonly clauses: readonly { readonly type: "for" | "if" | "let"; readonly expression: Expression }[];
  readonly body: Expression;
  readonly guard: Guard | undefined;
  writes: Writes | undefined;
  /** What it tests with `== _|_`, and may set itself. */
  suspects: readonly Expression[] | undefined;
}

export function constant(value: Constant["value"]): Constant {
  return { op: Op.Constant, value };
}

export function dataExpression(data: Data | Concrete): DataExpression {
  return { op: Op.Data, data };
}

export function link(target: Vertex): Link {
  return { op: Op.Link, target };
}

export function isReference(expression: Expression): expression is Reference {
  return expression.op >= Op.FieldReference && expression.op <= Op.Index;
}

export function closes(expression: Expression): boolean {
  return isReference(expression) && expression.closes;
}

export function isBraced(expression: Expression): boolean {
  return isReference(expression) && expression.isBraced === true;
}
