// What is said of a key or a value, on hover and beside a completion.
import { DESCRIPTION_ANNOTATION } from "../oam/cue-file.js";
import { textAt } from "../oam/definition.js";
import { alternativesOf, OTHER_CASES, restrictionsOf, typeText } from "../schema/schema.js";
import type { Draft, Meaning, UseKind } from "./meaning.js";
import { namedInReach, referenceOf } from "./references.js";
import { fieldsOf } from "./schemas.js";

/** A definition's words must not become links, images or HTML in the editor. */
const prose = (text: string): string => text.replace(/[\\[\]<]/g, "\\$&");

function code(text: string): string {
  const fence = "`".repeat((text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 0) + 1);
  const padding = fence.length > 1 ? " " : "";
  return fence + padding + text.replace(/\s+/g, " ") + padding + fence;
}

const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n\n");

/** In Markdown, all that is known of a field but its type and whether it is always required. */
export function notesOn({ schema = {}, isRequired, isImmutable }: Omit<Meaning, "route">): string {
  const condition = isRequired ? undefined : schema["x-required-if"];
  const fallback = JSON.stringify(schema.default) ?? schema["x-default"];
  const restrictions = alternativesOf(schema).flatMap(restrictionsOf);
  return paragraphs(
    schema.description && prose(schema.description),
    condition && `Required ${condition === OTHER_CASES ? condition : `if ${code(condition)}`}`,
    restrictions.length > 0 && `Must be ${restrictions.map(code).join(", ")}`,
    fallback && `Default: ${code(fallback)}`,
    isImmutable && "**Immutable**: an update may not change it",
  );
}

function describeField(name: string, field: Meaning): string {
  const { schema = {}, isRequired } = field;
  const need = isRequired ? ", required" : schema["x-required-if"] ? "" : ", optional";
  return paragraphs(`${code(name)}: ${code(typeText(schema))}${need}`, notesOn(field));
}

export function descriptionOfType(draft: Draft, kind: UseKind, type: string): string | undefined {
  const text = textAt(draft.definitionOf(kind, type)?.resource, "metadata", "annotations", DESCRIPTION_ANNOTATION);
  return text && prose(text);
}

function describeType(draft: Draft, kind: UseKind, type: string): string | undefined {
  const schema = draft.propertiesOf(kind, type);
  const required = fieldsOf(schema).filter(({ isRequired }) => isRequired);
  return (
    schema &&
    paragraphs(
      `${code(type)}: ${kind.replace("-", " ")} type`,
      descriptionOfType(draft, kind, type),
      required.length > 0 && `Requires ${required.map(({ name }) => code(name)).join(", ")}`,
    )
  );
}

/** In Markdown, what the cursor is on. */
export function describeFocus(draft: Draft): string | undefined {
  const { node, token } = draft.outline.focus ?? {};
  if (!node || !token?.text) return undefined;
  const meaning = draft.meaningOf(node);
  const reference = token === node.value ? referenceOf(meaning) : undefined;
  if (reference && "types" in reference) return describeType(draft, reference.types, token.text);
  const named = reference && namedInReach(draft, reference.names).find(({ name }) => name === token.text);
  if (named) return `${code(named.name)}: ${prose(named.what)}`;
  const owner = node.key ? node : node.parent;
  const field = owner && draft.meaningOf(owner);
  return owner?.key && field?.schema && describeField(owner.key.text, field);
}
