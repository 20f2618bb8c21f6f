import type { Scalar } from "../scalar.js";

/** Offsets into the source text. Lines and columns are looked up only for a message. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface SourceFile {
  readonly text: string;
  readonly packageName: string | undefined;
  readonly imports: readonly Import[];
  readonly declarations: readonly Declaration[];
}

export interface Import extends Span {
  readonly path: string;
  /** The name that it is known by: the stated one, or else the one that its path gives. */
  readonly name: string;
}

export type Expression =
  | Identifier
  | Literal
  | BottomLiteral
  | Interpolation
  | StructLiteral
  | ListLiteral
  | Parenthesized
  | Selector
  | Index
  | Slice
  | Call
  | Unary
  | Binary;

/** Also `_`. */
export interface Identifier extends Span {
  readonly type: "identifier";
  readonly name: string;
}

export interface Literal extends Span {
  readonly type: "literal";
  readonly value: Scalar;
}

export interface BottomLiteral extends Span {
  readonly type: "bottom";
}

export interface Interpolation extends Span {
  readonly type: "interpolation";
  readonly isBytes: boolean;
  /** Text with its escapes resolved and its indentation removed, as literals, between the expressions. */
  readonly parts: readonly Expression[];
}

/** Also the struct that `a: b: 1` implies. */
export interface StructLiteral extends Span {
  readonly type: "struct";
  readonly declarations: readonly Declaration[];
}

export interface ListLiteral extends Span {
  readonly type: "list";
  readonly items: readonly (Expression | Comprehension)[];
  readonly rest: Ellipsis | undefined;
}

export interface Parenthesized extends Span {
  readonly type: "parenthesized";
  readonly inner: Expression;
}

export interface Selector extends Span {
  readonly type: "selector";
  readonly target: Expression;
  readonly label: NameLabel;
}

export interface Index extends Span {
  readonly type: "index";
  readonly target: Expression;
  readonly index: Expression;
}

export interface Slice extends Span {
  readonly type: "slice";
  readonly target: Expression;
  readonly low: Expression | undefined;
  readonly high: Expression | undefined;
}

export interface Call extends Span {
  readonly type: "call";
  readonly callee: Expression;
  readonly args: readonly Expression[];
}

export type BoundOperator = "<" | "<=" | ">" | ">=" | "!=" | "=~" | "!~";

export interface Unary extends Span {
  readonly type: "unary";
  /** `*` marks a default. */
  readonly operator: "+" | "-" | "!" | "*" | "==" | BoundOperator;
  readonly operand: Expression;
}

export type BinaryOperator =
  ("|" | "&" | "||" | "&&" | "==" | BoundOperator) | ("+" | "-" | "*" | "/" | "div" | "mod" | "quo" | "rem");

export interface Binary extends Span {
  readonly type: "binary";
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export type Declaration = Field | Embedding | LetClause | Ellipsis | Comprehension | Attribute;

export interface Field extends Span {
  readonly type: "field";
  readonly label: Label;
  /** The `X` of `X=label: value`. */
  readonly alias: string | undefined;
  readonly constraint: "?" | "!" | undefined;
  /** The `X` of `label: X=value`. */
  readonly valueAlias: string | undefined;
  readonly value: Expression;
  readonly attributes: readonly Attribute[];
  /** The comments that CUE attaches to the field, in order. */
  readonly comments: readonly Comment[];
}

export interface Comment extends Span {
  /** One line, less its `//`. */
  readonly text: string;
  /** Whether it is in the block right above the field, as opposed to set apart from it or after it. */
  readonly isDoc: boolean;
}

export type Label = NameLabel | DynamicLabel | PatternLabel;

export interface NameLabel extends Span {
  readonly type: "name";
  readonly name: string;
  /** A quoted label is a regular field whatever it begins with, and no identifier refers to it. */
  readonly isQuoted: boolean;
}

/** `(expression): value` or `"text\(expression)": value`. */
export interface DynamicLabel extends Span {
  readonly type: "dynamic";
  readonly expression: Expression;
}

export interface PatternLabel extends Span {
  readonly type: "pattern";
  /** The `X` of `[X=string]: value`. */
  readonly alias: string | undefined;
  readonly expression: Expression;
}

export interface Embedding extends Span {
  readonly type: "embedding";
  readonly expression: Expression;
}

export interface Ellipsis extends Span {
  readonly type: "ellipsis";
  readonly element: Expression | undefined;
}

export interface Attribute extends Span {
  readonly type: "attribute";
  readonly name: string;
  /** What stands between its parentheses. */
  readonly body: string;
}

export interface Comprehension extends Span {
  readonly type: "comprehension";
  readonly clauses: readonly Clause[];
  readonly body: StructLiteral;
}

export type Clause = ForClause | IfClause | LetClause;

export interface ForClause extends Span {
  readonly type: "for";
  readonly key: string | undefined;
  readonly value: string;
  readonly source: Expression;
}

export interface IfClause extends Span {
  readonly type: "if";
  readonly condition: Expression;
}

export interface LetClause extends Span {
  readonly type: "let";
  readonly name: string;
  readonly value: Expression;
}
