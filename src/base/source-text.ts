/** A place in a file. Lines and columns count from 1, and `endColumn` is just past the last character. */
export interface Position {
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
}

/** A file's text. Its lines are found only once a position is asked for. */
export class SourceText {
  private starts: Int32Array | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  /** The position of a range, cut off at the end of its first line. */
  positionOf(start: number, end: number = start): Position {
    const starts = this.lineStarts();
    let [low, high] = [0, starts.length - 2];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= start) low = middle;
      else high = middle - 1;
    }
    const lineEnd = (starts[low + 1] ?? 1) - 1;
    const column = Math.min(start, lineEnd) - starts[low] + 1;
    return { line: low + 1, column, endColumn: Math.max(Math.min(end, lineEnd) - starts[low] + 1, column + 1) };
  }

  offsetAt(line: number, column: number): number {
    return (this.lineStarts()[line - 1] ?? this.text.length) + column - 1;
  }

  get lineCount(): number {
    return this.lineStarts().length - 1;
  }

  lineAt(line: number): string {
    const starts = this.lineStarts();
    return line < starts.length ? this.text.slice(starts[line - 1], starts[line] - 1) : "";
  }

  private lineStarts(): Int32Array {
    if (!this.starts) {
      const { text } = this;
      let count = 1;
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
      this.starts = new Int32Array(count);
      for (let line = 1; line < count; line++) this.starts[line] = text.indexOf("\n", this.starts[line - 1]) + 1;
    }
    return this.starts;
  }
}
