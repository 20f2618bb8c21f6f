// The half of a `.cue` definition that says what it is: `name: {type: ..., description: ..., attributes: ...}`.
import { type Data, type DataObject, getOwn, isDataObject, type Path, setOwn } from "../base/data.js";
import { dedent } from "../base/dedent.js";
import { exportCue } from "../cue/index.js";
import type { Declaration, Expression, Field, Span } from "../cue/syntax/ast.js";
import { SourceError } from "../cue/syntax/source-error.js";
import { fieldName, fieldsNamed, isRegular, shorthandField } from "../cue/syntax/walk.js";

const KEYS = ["type", "description", "alias", "labels", "annotations", "attributes"];

export const STATUS_BLOCKS = ["details", "healthPolicy", "customStatus"] as const;

/** How KubeVela records in a status block's text that its author turned the checks of `vela def` off. */
export const UNCHECKED_STATUS = "// cue-attr:@disableValidation()";

/** The fields that are reached from `roots` along as much of `path` as is written out, and how much that is. */
export function fieldsAlong(roots: readonly Field[], path: Path): { fields: readonly Field[]; depth: number } {
  let fields = roots;
  let depth = 0;
  for (; depth < path.length; depth++) {
    const inner = fields.flatMap(({ value }) => (value.type === "struct" ? value.declarations : []));
    const found = fieldsNamed(inner, String(path[depth]));
    if (found.length === 0) break;
    fields = found;
  }
  return { fields, depth };
}

/** What stands between the braces of a field's struct, less the blank rest of the opening line. */
export function bodyOf(text: string, field: Field): Span {
  const { start, end } = field.value;
  if (shorthandField(field) !== undefined) return { start, end };
  const body = text.slice(start + 1, end - 1);
  const opening = /^[ \t\r]*\n/.exec(body)?.[0].length ?? 0;
  return { start: start + 1 + opening, end: start + 1 + Math.max(opening, body.trimEnd().length) };
}

/** The text that each status block becomes, which is a string in the resource even where it is written as CUE. */
function statusTexts(text: string, roots: readonly Field[]): Map<Expression, string> {
  const texts = new Map<Expression, string>();
  for (const block of STATUS_BLOCKS) {
    const { fields, depth } = fieldsAlong(roots, ["attributes", "status", block]);
    if (depth < 3) continue;
    const [field] = fields;
    const { value } = field;
    const note = field.attributes.some(({ name }) => name === "disableValidation") ? `\n${UNCHECKED_STATUS}` : "";
    if (value.type === "struct") {
      const { start, end } = bodyOf(text, field);
      texts.set(value, `${dedent(text.slice(start, end)) || "{}"}${note}`);
    } else if (value.type === "literal" && typeof value.value === "string") texts.set(value, value.value + note);
  }
  return texts;
}

/** The value of what is written as plain literals, which nearly all metadata is. */
function literalValue(expression: Expression, texts: ReadonlyMap<Expression, string>): Data | undefined {
  const replaced = texts.get(expression);
  if (replaced !== undefined) return replaced;
  if (expression.type === "struct") return literalStruct(expression.declarations, texts);
  if (expression.type === "literal") {
    const { value } = expression;
    return value === null || (typeof value !== "object" && typeof value !== "bigint") ? value : undefined;
  }
  if (expression.type !== "list" || expression.rest !== undefined) return undefined;
  const items = expression.items.map((item) => (item.type === "comprehension" ? undefined : literalValue(item, texts)));
  return items.every((item) => item !== undefined) ? items : undefined;
}

function literalStruct(
  declarations: readonly Declaration[],
  texts: ReadonlyMap<Expression, string>,
): DataObject | undefined {
  const object: DataObject = {};
  for (const field of declarations) {
    if (field.type === "ellipsis" || field.type === "attribute") continue;
    if (field.type !== "field" || field.constraint !== undefined || !isRegular(field)) return undefined;
    const [name, value] = [fieldName(field), literalValue(field.value, texts)];
    if (name === undefined || value === undefined || !merge(object, name, value)) return undefined;
  }
  return object;
}

/** Says whether the value fits with what is there already. */
function merge(object: DataObject, key: string, value: Data): boolean {
  const present = getOwn(object, key);
  if (present === undefined) setOwn(object, key, value);
  else if (isDataObject(present) && isDataObject(value)) {
    return Object.entries(value).every(([inner, item]) => merge(present, inner, item));
  }
  return present === undefined || present === value;
}

/** KubeVela reads these keys alone, so only they have to be concrete. The file's imports are not in scope. */
function evaluate(text: string, name: string, fields: readonly Field[], texts: ReadonlyMap<Expression, string>): Data {
  const sources = fields.map(({ start, end }) => {
    const inside = [...texts].filter(([block]) => block.start >= start && block.end <= end);
    let source = text.slice(start, end);
    for (const [block, replacement] of inside.sort(([a], [b]) => b.start - a.start)) {
      source = source.slice(0, block.start - start) + JSON.stringify(replacement) + source.slice(block.end - start);
    }
    return source;
  });
  const picking = `for key, value in _file[${JSON.stringify(name)}] if key =~ "^(${KEYS.join("|")})$" {(key): value}`;
  try {
    return JSON.parse(exportCue(`_file: {\n${sources.join("\n")}\n}\n${picking}\n`));
  } catch (error) {
    const reason = error instanceof Error ? error.message.replace(/^_file\./, "") : error;
    throw new SourceError(`\`${name}\` does not evaluate: ${reason}`, fieldsNamed(fields, name)[0].start);
  }
}

/**
 * The metadata of the definition `name`.
 * @param fields All top-level fields but `template`, since hidden ones may be referred to.
 */
export function readMetadata(text: string, name: string, fields: readonly Field[]): DataObject {
  const roots = fieldsNamed(fields, name);
  const texts = statusTexts(text, roots);
  const plain = literalStruct(fields, texts);
  const metadata = plain === undefined ? evaluate(text, name, fields, texts) : getOwn(plain, name);
  if (!isDataObject(metadata)) throw new SourceError(`\`${name}\` must be a struct`, roots[0].start);
  return metadata;
}
