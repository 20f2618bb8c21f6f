import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Range } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Position } from "../base/source-text.js";
import { INPUT_LAYER, type Input } from "../files/inputs.js";
import { asRendered, type DefinitionFile, isCueFile, mayFeedCatalog } from "../sources/definition-files.js";
import { MAX_FILE_SIZE, normalizeText } from "../sources/text.js";

export function pathOfUri(uri: string): string | undefined {
  try {
    return path.resolve(fileURLToPath(uri));
  } catch {
    return undefined;
  }
}

export function rangeOf({ line = 1, column = 1, endColumn = column + 1 }: Partial<Position>, shift: number = 0): Range {
  const at = (column: number): Range["start"] => ({ line: line - 1, character: column - 1 + (line === 1 ? shift : 0) });
  return { start: at(column), end: at(endColumn) };
}

/** One version of a file that is open in the editor. */
export class OpenFile {
  readonly uri: string;
  /** A copy, since the editor's document changes in place. */
  readonly document: TextDocument;
  /** As `validate` reads a saved file. */
  readonly text: string;
  readonly input: Input;
  /** Itself, if a catalog has a use for it. */
  readonly definitions: DefinitionFile | undefined;

  /** @param file Its absolute path, which is made up for text that is not on a disk. */
  constructor(
    edited: TextDocument,
    readonly file: string,
  ) {
    const [{ uri, languageId, version }, written] = [edited, edited.getText()];
    this.uri = uri;
    this.document = TextDocument.create(uri, languageId, version, written);
    const isTooLarge = written.length > MAX_FILE_SIZE;
    this.text = isTooLarge ? "" : normalizeText(written);
    const text = asRendered(file, this.text);
    this.input = { file, text, isNamed: false, isTooLarge };
    this.definitions = mayFeedCatalog(file, text) ? { file, text, layer: INPUT_LAYER } : undefined;
  }

  /** A quick look that errs on the side of yes. */
  get mayBeOurs(): boolean {
    if (isCueFile(this.file)) return this.definitions !== undefined;
    return /oam\.dev|\bkind["']?\s*:\s*["']?(Application|\w+Definition)\b/.test(this.document.getText());
  }

  /** Findings count their columns without a byte-order mark. */
  rangeOf(position: Partial<Position>): Range {
    return rangeOf(position, this.document.getText().startsWith("\ufeff") ? 1 : 0);
  }
}
