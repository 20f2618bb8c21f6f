// The calls that a workflow step can make. A call is made if it is a field of the template, and its results are references.
import { checkKeys } from "./error.js";
import { expressionOf, reference } from "./reference.js";
import { type AnySchema, type Infer, p, parametersOf, type SchemaFields } from "./schema.js";
import { shapeOf } from "./schema-syntax.js";
import { ANY_SHAPE, type Shape } from "./shape.js";
import { Binding, binary, imported, struct } from "./syntax.js";
import type { Fields, Items, MayBeDropped, Operand, Ref, Reference, Untyped, Value } from "./types.js";

type Argument<T> = [T] extends [never]
  ? Value
  : [T] extends [readonly (infer Item)[]]
    ? Reference<readonly Item[]> | readonly (Argument<Item> | Items<Item>)[]
    : [T] extends [object]
      ? Reference<[T] extends [Record<string, never>] ? object : T> | Arguments<T>
      : Operand<T>;

type Arguments<T> = {
  readonly [Key in keyof T]:
    | Argument<Exclude<T[Key], undefined>>
    | (undefined extends T[Key] ? MayBeDropped<unknown> : never);
};

function providerCall<Result>(path: string, name: string, args: unknown, shape: Shape): Result {
  const callee = imported(`vela/${path}`, `#${name}`);
  const value = binary("&", callee, struct([{ type: "field", label: "$params", value: expressionOf(args, name) }]));
  const title = `${path}.#${name}`;
  const binding = new Binding(name, { title: `the call of \`${title}\`` });
  return reference({ term: { type: "provider", binding, value }, shape, title });
}

/** Any function of a `vela/...` package, such as `provider("email", "SendEmail", {...})`. */
export function provider(path: string, name: string, args: Fields | Reference<object>): Untyped {
  return providerCall(path, name, args, ANY_SHAPE);
}

function typed<Takes extends SchemaFields, Gives extends SchemaFields = Record<never, AnySchema>>(
  path: string,
  name: string,
  takes: Takes,
  gives?: Gives,
): (args: Arguments<Infer<Takes>>) => Ref<Infer<Gives>> {
  return (args) => {
    checkKeys(`the call of \`${path}.#${name}\``, args, Object.keys(takes));
    return providerCall(path, name, args, shapeOf(parametersOf(gives)));
  };
}

const text = p.string();
const perhaps = text.optional();
const anything = p.any();
const labels = p.map(text).optional();
const target = { cluster: perhaps, value: anything };

export const kube = {
  apply: typed("kube", "Apply", target, { value: anything }),
  patch: typed("kube", "Patch", { ...target, patch: anything }, { result: anything }),
  read: typed("kube", "Read", target, { value: anything, err: perhaps }),
  list: typed(
    "kube",
    "List",
    {
      cluster: perhaps,
      resource: p.object({ apiVersion: text, kind: text }),
      filter: p.object({ namespace: perhaps, matchingLabels: labels }).optional(),
    },
    { values: anything, err: perhaps },
  ),
  delete: typed("kube", "Delete", target, { err: perhaps }),
};

export const http = {
  request: typed(
    "http",
    "HTTPDo",
    {
      method: p.enum(["GET", "POST", "PUT", "DELETE"]).optional(),
      url: text,
      request: p.object({ timeout: perhaps, body: perhaps, header: labels }).optional(),
    },
    { statusCode: p.int(), body: text, header: p.map(p.list(text)).optional() },
  ),
};

const message = { message: perhaps };

export const workflow = {
  /** The step goes no further until `continue` is true. */
  wait: typed("builtin", "ConditionalWait", { continue: p.boolean(), ...message }),
  suspend: typed("builtin", "Suspend", { duration: perhaps, ...message }),
  fail: typed("builtin", "Fail", message),
  /** Ends the workflow without a failure. */
  stop: typed("builtin", "Break", message),
  message: typed("builtin", "Message", message),
  log: typed("util", "Log", { data: anything, level: p.int().optional() }),
};
