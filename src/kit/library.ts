// The functions of CUE's library that KubeVela 1.10 and 1.11 both have. Using one imports its package.
import { strictRecord } from "./error.js";
import { expressionOf, resultOf } from "./reference.js";
import { ANY_SHAPE } from "./shape.js";
import { call, imported } from "./syntax.js";
import type { Items, Operand, Ref, Reference, Value } from "./types.js";

type Argument<T> = unknown extends T
  ? Value
  : [T] extends [readonly (infer Item)[]]
    ? Reference<readonly Item[]> | readonly (Argument<Item> | Items<Item>)[]
    : Operand<T>;

type Callable<Signature> = Signature extends (...args: infer Args) => infer Result
  ? (...args: { [At in keyof Args]: Argument<Args[At]> }) => Ref<Result>
  : never;

/** Stands for a function of this type. Only its name is needed at run time. */
const is = <Signature>(): Callable<Signature> => undefined as never;

function packageOf<Functions extends object>(path: string, functions: Functions): Functions {
  const made = Object.keys(functions).map((name) => [
    name,
    (...args: unknown[]) =>
      resultOf(name, call(imported(path, name), ...args.map((each) => expressionOf(each, name))), ANY_SHAPE),
  ]);
  return strictRecord(`the package \`${path}\``, Object.fromEntries(made));
}

const text = is<(text: string) => string>();
const trims = is<(text: string, part: string) => string>();
const tests = is<(text: string, part: string) => boolean>();
const rounds = is<(value: number) => number>();
const sums = is<(values: number[]) => number>();
const marshal = { Marshal: is<(value: unknown) => string>(), Unmarshal: is<(text: string) => never>() };
const hashes = is<(text: string) => string>();

export const lib = strictRecord("`lib`", {
  strings: packageOf("strings", {
    ...{ ToLower: text, ToUpper: text, ToTitle: text, ToCamel: text, TrimSpace: text },
    ...{ Trim: trims, TrimLeft: trims, TrimRight: trims, TrimPrefix: trims, TrimSuffix: trims },
    ...{ Contains: tests, ContainsAny: tests, HasPrefix: tests, HasSuffix: tests },
    Index: is<(text: string, part: string) => number>(),
    Count: is<(text: string, part: string) => number>(),
    Fields: is<(text: string) => string[]>(),
    Split: is<(text: string, separator: string) => string[]>(),
    SplitN: is<(text: string, separator: string, count: number) => string[]>(),
    Join: is<(parts: string[], separator: string) => string>(),
    Repeat: is<(text: string, count: number) => string>(),
    Replace: is<(text: string, old: string, replacement: string, count: number) => string>(),
    SliceRunes: is<(text: string, start: number, end: number) => string>(),
  }),
  strconv: packageOf("strconv", {
    Atoi: is<(text: string) => number>(),
    ParseBool: is<(text: string) => boolean>(),
    ParseFloat: is<(text: string, bits: number) => number>(),
    ParseInt: is<(text: string, base: number, bits: number) => number>(),
    FormatInt: is<(value: number, base: number) => string>(),
    Quote: text,
  }),
  list: packageOf("list", {
    ...{ Sum: sums, Product: sums, Min: sums, Max: sums, Avg: sums },
    Range: is<(start: number, limit: number, step: number) => number[]>(),
    SortStrings: is<(texts: string[]) => string[]>(),
    UniqueItems: is<(items: unknown[]) => boolean>(),
    Take: is<(items: unknown[], count: number) => never[]>(),
    Drop: is<(items: unknown[], count: number) => never[]>(),
  }),
  math: packageOf("math", {
    ...{ Abs: rounds, Ceil: rounds, Floor: rounds, Round: rounds, Trunc: rounds },
    Pow: is<(base: number, exponent: number) => number>(),
  }),
  regexp: packageOf("regexp", {
    Find: is<(pattern: string, text: string) => string>(),
    FindSubmatch: is<(pattern: string, text: string) => string[]>(),
    ReplaceAll: is<(pattern: string, text: string, replacement: string) => string>(),
  }),
  json: packageOf("encoding/json", marshal),
  yaml: packageOf("encoding/yaml", marshal),
  base64: packageOf("encoding/base64", {
    Encode: is<(encoding: null, text: string) => string>(),
    Decode: is<(encoding: null, text: string) => string>(),
  }),
  hex: packageOf("encoding/hex", { Encode: text, Decode: text }),
  md5: packageOf("crypto/md5", { Sum: hashes }),
  sha256: packageOf("crypto/sha256", { Sum256: hashes }),
});
