// Says what a parameter has to be, in the words of someone who writes YAML.
import { QUOTE_IT, REMOVE_QUOTES } from "../../base/advice.js";
import { type Data, isDataObject, Unknown } from "../../base/data.js";
import { didYouMeanValue, listNames } from "../../base/nearest.js";
import { describeValue, helpForKind } from "../../base/shape.js";
import { admits } from "../../cue/eval/constraints.js";
import { describe, describeScalar, kindNames } from "../../cue/eval/describe.js";
import { expanded } from "../../cue/eval/expand.js";
import { Op } from "../../cue/eval/expression.js";
import { isRegular } from "../../cue/eval/label.js";
import { KINDS_OF_TYPES } from "../../cue/eval/unify.js";
import { Bound, type Constraint, Kind } from "../../cue/eval/value.js";
import { type Choice, Presence, Vertex } from "../../cue/eval/vertex.js";
import { readMarkers } from "../../oam/markers.js";

const KINDS: Readonly<Record<string, { readonly words: string; readonly schemaType: string }>> = {
  null: { words: "null", schemaType: "null" },
  bool: { words: "true or false", schemaType: "boolean" },
  number: { words: "a number", schemaType: "number" },
  int: { words: "a whole number", schemaType: "integer" },
  float: { words: "a number with a fraction", schemaType: "number" },
  string: { words: "a string", schemaType: "string" },
  bytes: { words: "bytes", schemaType: "bytes" },
  list: { words: "a list", schemaType: "array" },
  struct: { words: "a map", schemaType: "object" },
};

const BOUNDS = {
  "<": "below",
  "<=": "of at most",
  ">": "above",
  ">=": "of at least",
  "!=": "other than",
  "=~": "that matches",
  "!~": "that does not match",
};

const VALIDATORS: Readonly<Record<string, string>> = {
  "strings.MinRunes": "of at least % characters",
  "strings.MaxRunes": "of at most % characters",
  "strings.HasPrefix": "that starts with %",
  "strings.HasSuffix": "that ends with %",
  "strings.Contains": "that contains %",
  "list.MinItems": "of at least % items",
  "list.MaxItems": "of at most % items",
  "list.UniqueItems": "without repeats",
  "list.Contains": "that contains %",
  "struct.MinFields": "of at least % keys",
  "struct.MaxFields": "of at most % keys",
  "math.MultipleOf": "that is a multiple of %",
  "time.Duration": 'that is a duration such as "1h30m"',
  "time.Time": "that is an RFC 3339 time",
  matchN: "that fits % of the definition's alternatives",
};

function constraintWords(constraint: Constraint): string {
  if (constraint instanceof Bound) return `${BOUNDS[constraint.operator]} ${describeScalar(constraint.limit)}`;
  const { builtin, args } = constraint;
  const words = VALIDATORS[builtin.name]?.replace("%", () => describe(args[0])).replace(/ 1 (\w+)s$/, " 1 $1");
  return words ?? `that passes ${describe(constraint)}`;
}

const NO_CHOICE: Choice = { survivors: [], defaults: [], rejected: [] };

function alternativesOf(schema: Vertex): readonly Vertex[] {
  const { survivors, defaults } = schema.choice ?? NO_CHOICE;
  if (survivors.length === 0) return [schema];
  // In `*80 | int` the 80 is only a default.
  const isCovered = ({ kinds, scalar }: Vertex): boolean =>
    scalar !== undefined &&
    survivors.some(
      (other) =>
        other.scalar === undefined &&
        other.kinds & kinds &&
        (other.constraints ?? []).every((each) => admits(each, scalar)),
    );
  return survivors.filter((each) => !(defaults.includes(each) && isCovered(each)));
}

function either(words: readonly string[]): string {
  const unique = [...new Set(words)];
  return unique.length < 2 ? unique[0] : `${unique.slice(0, -1).join(", ")} or ${unique.at(-1)}`;
}

/** The keys that must be written, by which one of several maps is told from the others. */
function neededKeys({ arcs = [] }: Vertex): string[] {
  const isNeeded = (arc: Vertex): boolean =>
    arc.presence === Presence.Required || (arc.presence === Presence.Regular && !expanded(arc).choice?.defaults.length);
  return arcs.filter((arc) => isRegular(arc.label as string) && isNeeded(arc)).map(({ label }) => label as string);
}

function wordsFor(schema: Vertex): string {
  const alternatives = alternativesOf(schema);
  const hasSeveralMaps = alternatives.filter(({ isStruct }) => isStruct).length > 1;
  const words = alternatives.map((alternative) => {
    const { scalar, kinds, constraints = [], items, isOpenList } = alternative;
    const keys = hasSeveralMaps ? neededKeys(alternative) : [];
    if (keys.length > 0) return `a map with ${listNames(keys, 4)}`;
    if (scalar !== undefined) return describeScalar(scalar);
    if (items?.length && !isOpenList) return `a list of ${items.length}`;
    const kind =
      kinds === Kind.Top || kindNames(kinds).length > 4
        ? "a value"
        : either(kindNames(kinds).map((name) => KINDS[name].words));
    return [kind, constraints.map(constraintWords).join(" and ")].join(" ").trim();
  });
  return either(words);
}

/** The parameter as the definition alone declares it. */
function schemaOf({ parent, label, conjuncts }: Vertex): Vertex {
  const declared = conjuncts.filter(({ expression }) => expression.op !== Op.Data);
  return expanded(new Vertex(parent, label, declared));
}

/** Such as "a string: the image to run". */
export function describeParameter(arc: Vertex): string {
  const comments = arc.conjuncts.flatMap(({ field }) => field?.syntax?.comments ?? []);
  const usage = readMarkers(comments).description?.split("\n")[0];
  const schema = schemaOf(arc);
  return [schema.error ? "a value" : wordsFor(schema), usage].filter(Boolean).join(": ");
}

function kindOfData(data: Data): Kind {
  if (typeof data === "number") return Number.isInteger(data) ? Kind.Int : Kind.Float;
  if (typeof data === "string") return Kind.String;
  if (typeof data === "boolean") return Kind.Bool;
  return Array.isArray(data) ? Kind.List : isDataObject(data) ? Kind.Struct : Kind.Null;
}

function helpFor(schema: Vertex, data: Data): string | undefined {
  if (schema.kinds & kindOfData(data)) {
    const names = alternativesOf(schema).flatMap(({ scalar }) => (typeof scalar === "string" ? scalar : []));
    return typeof data === "string" ? didYouMeanValue(data, names, JSON.stringify) : undefined;
  }
  const helps = kindNames(schema.kinds).map((name) => helpForKind(KINDS[name].schemaType, data));
  return helps.find((help) => help?.startsWith(QUOTE_IT) || help === REMOVE_QUOTES) ?? helps.find(Boolean);
}

/** The kinds that a value can have, when only its type is known. */
function kindsOfUnknown({ type }: Unknown): Kind {
  return type ? KINDS_OF_TYPES[type] : Kind.Top;
}

/** Whether no value of the unknown's type fits. Evaluation does not tell, since it leaves alternatives open for one. */
export function refusesType(arc: Vertex, unknown: Unknown): boolean {
  if (!unknown.type) return false;
  const schema = schemaOf(arc);
  const kinds = alternativesOf(schema).reduce((all, each) => all | each.kinds, 0);
  // An output that finds nothing at run time is null.
  return !schema.error && (kinds & (kindsOfUnknown(unknown) | Kind.Null)) === 0;
}

/** Why a value does not fit its parameter. `reason` is CUE's, for when the declaration alone does not tell. */
export function describeMismatch(arc: Vertex, data: Data, reason: () => string): { message: string; help?: string } {
  const schema = schemaOf(arc);
  if (data instanceof Unknown) {
    const got = data.type ? either(kindNames(kindsOfUnknown(data)).map((name) => KINDS[name].words)) : undefined;
    return { message: got ? `expected ${wordsFor(schema)}, got ${got}` : reason() };
  }
  const isRightKind = (schema.kinds & kindOfData(data)) !== 0;
  const isPlain = alternativesOf(schema).every((each) => each.isStruct && !each.constraints);
  if (isRightKind && (schema.error || isPlain)) return { message: reason() };
  const got = Array.isArray(data) && isRightKind ? `a list of ${data.length}` : describeValue(data);
  return { message: `expected ${wordsFor(schema)}, got ${got}`, help: helpFor(schema, data) };
}
