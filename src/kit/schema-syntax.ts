// A schema as CUE, and as the shape of the references to its parameters.
import { KitError, strictRecord } from "./error.js";
import { asHiddenFields, inFrame } from "./frames.js";
import { expressionOf, given } from "./reference.js";
import { ANY_SHAPE, eitherShape, SCALAR, type Shape } from "./shape.js";
import { accepts, fieldsOf, type Spec } from "./spec.js";
import {
  Binding,
  binary,
  call,
  comprehension,
  type Expression,
  type Field,
  ifClause,
  imported,
  index,
  isPresent,
  list,
  type Member,
  OPEN,
  predeclared,
  struct,
  TOP,
  text,
  token,
  unary,
  variable,
} from "./syntax.js";

export function shapeOf(spec: Spec): Shape {
  const { kind, item, values, groups = [] } = spec;
  const fallback = spec.fallback && expressionOf(spec.fallback[0], "default");
  if (kind === "any" || kind === "raw") return { ...ANY_SHAPE, fallback };
  if (kind === "oneOf") return { ...eitherShape((spec.alternatives ?? []).map(shapeOf)), fallback };
  if (kind === "list" || kind === "map") return { kind, item: item && shapeOf(item), fallback };
  if (kind !== "object") return { ...SCALAR, values: spec.isOpen ? undefined : values?.map(String), fallback };
  const all = [fieldsOf(spec), ...groups.map(({ fields }) => Object.entries(fields))];
  return eitherShape(all.map((fields) => ({ fields: new Map(fields.map(([name, field]) => [name, shapeOf(field)])) })));
}

/** A line break in the text would begin a marker of its own. */
function marker(name: string, value: string | undefined): string[] {
  return value === undefined
    ? []
    : [
        `+${name}=${String(value)
          .replace(/[\s\p{Cc}\p{Cs}\ufffd]+/gu, " ")
          .trim()}`,
      ];
}

function fieldFor(name: string, spec: Spec, place: string, binding?: Binding): Field {
  const comments = [
    ...marker("usage", spec.usage),
    ...marker("short", spec.short),
    ...marker("deprecated", spec.deprecation),
    ...(spec.isImmutable ? ["+immutable"] : []),
    ...(spec.isIgnored ? ["+ignore"] : []),
  ];
  const isOptional = spec.isOptional && !spec.fallback;
  return { type: "field", label: name, value: typeOf(spec, `${place}.${name}`), isOptional, comments, binding };
}

const CONTEXT = variable(new Binding("context", { isGlobal: true }));

/** The conflict of a failed check has the message in its path, which is all that CUE v0.9.2 can show. */
function checkOf(condition: Expression, message: string): Member {
  const value = struct([{ type: "field", label: message, value: binary("&", token("true"), condition) }]);
  // KubeVela admits a definition only if it has no conflict without properties, and then there is no context either.
  const isInUse = ifClause(isPresent(index(CONTEXT, "name")));
  return comprehension([isInUse], [{ type: "field", label: new Binding("_check"), value }]);
}

function objectType(spec: Spec, place: string): Expression {
  const { groups = [], checks = [] } = spec;
  const fields = fieldsOf(spec).map(([name, field]) => ({ name, field, binding: new Binding(name) }));
  const references = fields.map(({ name, field, binding }) => [
    name,
    given({ term: variable(binding), shape: shapeOf(field), title: `${place}.${name}` }),
  ]);
  const self = strictRecord(`\`${place}\``, Object.fromEntries(references)) as never;
  const [conditional, frame] = inFrame((): Member[] => [
    ...groups.map(({ condition, fields: more }) =>
      comprehension(
        [ifClause(expressionOf(condition(self), "fieldsIf"))],
        Object.entries(more).map(([name, field]) => fieldFor(name, field, place)),
      ),
    ),
    ...checks.map(({ condition, message }) => checkOf(expressionOf(condition(self), "check"), message)),
  ]);
  const own = fields.map(({ name, field, binding }) => fieldFor(name, field, place, binding));
  const type = struct([
    ...own,
    ...asHiddenFields(frame),
    ...conditional.filter((each) => each.type !== "comprehension" || each.body.length > 0),
  ]);
  return spec.isClosed ? call(predeclared("close"), type) : type;
}

function bounds(
  { min, max }: Spec,
  least: (bound: Expression) => Expression,
  most: (bound: Expression) => Expression,
): Expression[] {
  return [
    ...(min === undefined ? [] : [least(expressionOf(min, "min"))]),
    ...(max === undefined ? [] : [most(expressionOf(max, "max"))]),
  ];
}

const validator = (path: string, name: string) => (bound: Expression) => call(imported(path, name), bound);

/** The alternatives of a type, apart from its default. */
function alternativesOf(spec: Spec, place: string): Expression[] {
  const { kind, item = { kind: "any" }, values = [], patterns = [] } = spec;
  switch (kind) {
    case "string": {
      const lengths = bounds(spec, validator("strings", "MinRunes"), validator("strings", "MaxRunes"));
      return [binary("&", predeclared(kind), ...patterns.map((each) => unary("=~", text(each))), ...lengths)];
    }
    case "int":
    case "number":
      return [
        binary(
          "&",
          predeclared(kind),
          ...bounds(
            spec,
            (min) => unary(">=", min),
            (max) => unary("<=", max),
          ),
        ),
      ];
    case "enum": {
      const others = values
        .filter((value) => value !== spec.fallback?.[0] || values.length === 1)
        .map((value) => expressionOf(value, place));
      return spec.isOpen ? [...others, predeclared(typeof values[0] === "string" ? "string" : "number")] : others;
    }
    case "list": {
      const lengths = bounds(spec, validator("list", "MinItems"), validator("list", "MaxItems"));
      return [binary("&", list([], typeOf(item, `${place}[]`)), ...lengths)];
    }
    case "map": {
      const label = { type: "pattern", keys: predeclared("string") } as const;
      return [struct([item.kind === "any" ? OPEN : { ...fieldFor("", item, place), label, isOptional: false }])];
    }
    case "object":
      return [objectType(spec, place)];
    case "oneOf":
      return (spec.alternatives ?? []).map((each) => typeOf(each, place));
    default:
      return [kind === "bool" ? predeclared(kind) : (spec.raw ?? TOP)];
  }
}

/** @param place How errors name the parameter. */
export function typeOf(spec: Spec, place: string): Expression {
  if (spec.fallback && !accepts(spec, spec.fallback[0])) {
    throw new KitError(`the default of \`${place}\`, ${JSON.stringify(spec.fallback[0])}, does not fit its own schema`);
  }
  const alternatives = alternativesOf(spec, place);
  if (!spec.fallback || spec.kind === "object") return binary("|", ...alternatives);
  const [value] = spec.fallback;
  const written = expressionOf(value, place);
  const parts = typeof value === "object" && value !== null ? Object.values(value) : undefined;
  if (!parts || (Array.isArray(value) && parts.every((part) => typeof part !== "object"))) {
    return binary("|", unary("*", written), ...alternatives);
  }
  // A struct that is only an alternative would take any further fields, unchecked and without their defaults.
  const type = binary("|", ...alternatives);
  if (Array.isArray(value)) return binary("&", type, binary("|", unary("*", written), list([], TOP)));
  if (parts.length === 0 && spec.kind === "map") return type;
  return binary("&", type, binary("|", unary("*", call(predeclared("close"), written)), TOP));
}
