import {
  type CompletionItem,
  CompletionItemKind,
  InsertTextFormat,
  InsertTextMode,
  type Range,
} from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Data } from "../base/data.js";
import { alternativesOf, type Schema, typeText } from "../schema/schema.js";
import { descriptionOfType, notesOn } from "./hover.js";
import { addressesOf, type Draft, type Meaning, type UseKind } from "./meaning.js";
import { childOf, type Node, type Token } from "./outline.js";
import { namedInReach, referenceOf, typesInReach } from "./references.js";
import { type Field, fieldsOf, itemOf } from "./schemas.js";
import { asItem, entryLines, requiredOf, scalarText, toPlainText, toSnippet } from "./skeleton.js";

/** What may be written at the cursor. Its lines after the first are indented from `column`. */
interface Offer {
  readonly label: string;
  readonly kind: CompletionItemKind;
  readonly lines: readonly string[];
  readonly column?: number;
  readonly detail?: string;
  readonly documentation?: string;
  readonly filterText?: string;
}

/** The envelope takes any string for these, since KubeVela does. */
const MODE = /^(\.spec(\.workflow)?)?\.mode\.(steps|subSteps)$|^workflow-step\.mode$/;
const MODES = ["DAG", "StepByStep"];

function valuesOf(meaning: Meaning): Data[] {
  if (MODE.test(addressesOf(meaning)[0])) return MODES;
  const { schema = {} } = meaning;
  const listed = alternativesOf(schema).flatMap((each) => each.enum ?? (each.type === "boolean" ? [true, false] : []));
  return [...new Set([...listed, schema.default ?? null])].filter((value) => typeof value !== "object");
}

class Completer {
  private readonly isInFlow: boolean;
  private readonly isJson: boolean;

  constructor(
    private readonly draft: Draft,
    private readonly node: Node,
    private readonly token: Token,
    /** Of the token. */
    private readonly column: number,
    private readonly takesSnippets: boolean,
  ) {
    this.isInFlow = node.parent?.bracket !== undefined;
    this.isJson = draft.outline.root.bracket !== undefined;
  }

  offers(): Offer[] {
    const { draft, node, token } = this;
    if (token === node.key) return this.keys(node.parent as Node);
    const meaning = draft.meaningOf(node);
    // The first word after a dash may become a key as well as a value.
    return [...this.values(meaning), ...(node.key ? [] : this.keys(node))];
  }

  private written(value: Data): string {
    if (this.token.isQuoted) return String(value);
    return this.isJson ? JSON.stringify(value) : scalarText(value);
  }

  private value(value: Data, kind: CompletionItemKind, more: Partial<Offer> = {}): Offer {
    return { label: String(value), kind, lines: [this.written(value)], ...more };
  }

  private values(meaning: Meaning): Offer[] {
    const reference = referenceOf(meaning);
    if (!reference) {
      return valuesOf(meaning).map((value) =>
        this.value(
          value,
          CompletionItemKind.EnumMember,
          value === meaning.schema?.default ? { detail: "default" } : {},
        ),
      );
    }
    if ("types" in reference) return this.types(reference.types, meaning);
    // Nothing waits for itself, and a list needs no name twice.
    const siblings = this.node.key ? [] : (this.node.parent?.children ?? []).filter((each) => each !== this.node);
    const taken = new Set(siblings.map(({ value }) => value?.text));
    return namedInReach(this.draft, reference.names)
      .filter(
        ({ name, declaration }) => !taken.has(name) && !(declaration && declaration.item === this.node.parent?.parent),
      )
      .map(({ name, what }) => this.value(name, CompletionItemKind.Reference, { detail: what }));
  }

  private types(kind: UseKind, { use, route }: Meaning): Offer[] {
    const { draft, node, token } = this;
    const names = typesInReach(draft, kind);
    const plain = names.map((name) =>
      this.value(name, CompletionItemKind.Class, { documentation: descriptionOfType(draft, kind, name) }),
    );
    const lacksProperties = route === ".type" && !use?.isPatch && !childOf(node.parent as Node, "properties");
    if (!lacksProperties || this.isInFlow || token.isQuoted) return plain;
    const filled = plain.flatMap((offer): Offer[] => {
      const schema = draft.propertiesOf(kind, offer.label);
      const required = requiredOf(schema).map(({ name }) => name);
      if (!schema || required.length === 0) return [];
      const lines = [...offer.lines, ...entryLines({ name: "properties", schema }, true)];
      const label = `${offer.label} with required properties`;
      const detail = required.join(", ");
      return [
        {
          ...offer,
          label,
          detail,
          kind: CompletionItemKind.Snippet,
          filterText: offer.label,
          lines,
          column: node.column,
        },
      ];
    });
    return [...plain, ...filled];
  }

  private keys(holder: Node): Offer[] {
    const { draft, node, token } = this;
    const hasColon = token === node.key && !node.isUnfinished;
    // On a new line under a list's key, the dash is offered too.
    const isList = node.isUnfinished && !this.isInFlow && itemOf(draft.meaningOf(holder).schema) !== undefined;
    const container: Node = isList ? { parent: holder, children: [], column: this.column } : holder;
    const { schema, use, parameterPath } = draft.meaningOf(container);
    const present = new Set(container.children.filter((each) => each !== node).map(({ key }) => key?.text));
    const fields = fieldsOf(schema)
      .filter(({ name, schema }) => !present.has(name) && !schema["x-ignore"])
      .map((field) => this.fieldIn(container, field));
    const required = fields.filter(({ isRequired }) => isRequired);
    const isOneLine = hasColon || token.isQuoted || this.isInFlow;
    const laidOut = (lines: string[]): string[] => (isList ? asItem(lines) : lines);
    const offers = [...required, ...fields.filter(({ isRequired }) => !isRequired)].map((field): Offer => {
      const key = this.written(field.name);
      const line = hasColon || token.isQuoted ? key : `${key}: `;
      return {
        label: field.name,
        kind: CompletionItemKind.Property,
        lines: laidOut(isOneLine || !this.takesSnippets ? [line] : entryLines(field, !use?.isPatch)),
        detail: `${typeText(field.schema)}${field.isRequired ? ", required" : ""}`,
        documentation: notesOn(field) || undefined,
      };
    });
    if (isOneLine || !parameterPath || required.length < 2) return offers;
    const lines = laidOut(required.flatMap((field) => entryLines(field, true)));
    const detail = required.map(({ name }) => name).join(", ");
    return offers.toSpliced(required.length, 0, {
      label: "all required properties",
      kind: CompletionItemKind.Snippet,
      lines,
      detail,
    });
  }

  /** A field as it is in this place: `properties` follows `type`, and an override requires nothing. */
  private fieldIn(parent: Node, field: Field): Field & Pick<Meaning, "isImmutable"> {
    const key = { ...this.token, text: field.name };
    const { schema, isRequired, isImmutable } = this.draft.meaningOf({
      parent,
      children: [],
      column: this.column,
      key,
    });
    return { name: field.name, schema: schema as Schema, isRequired: isRequired === true, isImmutable };
  }
}

export function complete(draft: Draft, document: TextDocument, takesSnippets: boolean): CompletionItem[] {
  const { node, token } = draft.outline.focus ?? {};
  if (!node || !token) return [];
  const range: Range = { start: document.positionAt(token.start), end: document.positionAt(token.end) };
  const before = document.getText({ start: { line: range.start.line, character: 0 }, end: range.start });
  const space = /[:-]$/.test(before.slice(-1)) ? " " : "";
  const tokenColumn = before.length + space.length;
  // Editors add the indentation of the cursor's line to each further line of a snippet.
  const margin = takesSnippets ? before.length - before.trimStart().length : 0;
  const offers = new Completer(draft, node, token, tokenColumn, takesSnippets).offers();
  return offers.map(({ lines, column = tokenColumn, documentation, ...item }, index) => {
    const text = space + lines.join(`\n${" ".repeat(Math.max(0, column - margin))}`);
    const isSnippet = takesSnippets && (lines.length > 1 || item.kind === CompletionItemKind.Snippet);
    return {
      ...item,
      documentation: documentation === undefined ? undefined : { kind: "markdown", value: documentation },
      sortText: String(index).padStart(4, "0"),
      textEdit: { range, newText: isSnippet ? toSnippet(text) : toPlainText(text) },
      insertTextFormat: isSnippet ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
      insertTextMode: isSnippet ? InsertTextMode.adjustIndentation : InsertTextMode.asIs,
    };
  });
}
