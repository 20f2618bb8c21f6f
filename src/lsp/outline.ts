// The keys and items of the YAML document around the cursor. It goes by indentation and never fails, since text that
// is being typed is seldom valid. Findings come from the exact reader in `yaml/`.

/** A key or a scalar on one line, less its quotes. */
export interface Token {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly isQuoted: boolean;
}

/** An entry of a mapping, an item of a list, or the root. */
export interface Node {
  readonly parent?: Node;
  readonly children: Node[];
  /** Of its key or its dash. */
  readonly column: number;
  /** A list item has none. */
  readonly key?: Token;
  /** Its key has no colon yet. Such a node is not among its parent's children. */
  readonly isUnfinished?: boolean;
  value?: Token;
  /** The bracket that opens its value, if that is written in flow style. */
  bracket?: "[" | "{";
}

export interface Outline {
  readonly root: Node;
  /** The key or value at the cursor. Where one could begin, the token is empty. */
  readonly focus?: { readonly node: Node; readonly token: Token };
  /** Whether the cursor is inside a `|` or `>` block. */
  readonly isInTextBlock: boolean;
}

const SPACES = /[ \t]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const LINE_END = /\r\n?|\n|$/y;
const DASH = /-(?!\S)/y;
const COLON = /[ \t]*:(?!\S)/y;
const FLOW_COLON = /[ \t]*:/y;
const ANCHORS_AND_TAGS = /(?:[&!][^\s,[\]{}]*[ \t]*){0,2}/y;
const PLAIN_END = /:(?!\S)|[ \t]#|[\r\n]|$/g;
const FLOW_PLAIN_END = /:(?![^\s,[\]{}])|[ \t]#|[\r\n,[\]{}]|$/g;
const DOUBLE_QUOTED_END = /\\.|["\r\n]|$/g;
const SINGLE_QUOTED_END = /''|['\r\n]|$/g;
const FLOW_GAP = /\s+|#[^\r\n]*/y;

class Reader {
  readonly root: Node = { children: [], column: -1 };
  focus: Outline["focus"];
  isInTextBlock = false;
  /** The innermost block node that later lines may add to. */
  private open: Node = this.root;
  private lineStart: number;

  constructor(
    private readonly text: string,
    private pos: number,
    private readonly end: number,
    private readonly cursor: number,
  ) {
    this.lineStart = pos;
  }

  read(): void {
    for (; ; this.lineStart = this.pos) {
      this.line();
      this.take(REST_OF_LINE);
      if (this.take(LINE_END) === "" || this.pos > this.end) return;
    }
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.pos;
    const found = pattern.exec(this.text)?.[0];
    this.pos += found?.length ?? 0;
    return found;
  }

  private get isAtLineEnd(): boolean {
    return /^[\r\n#]?$/.test(this.text[this.pos] ?? "");
  }

  private line(): void {
    this.take(SPACES);
    if (this.isAtLineEnd) {
      const token = this.text[this.pos] === "#" ? undefined : this.emptyToken(this.lineStart);
      if (token) this.unfinished(this.parentAt(this.cursor - this.lineStart), token, this.cursor - this.lineStart);
      return;
    }
    let item: Node | undefined;
    let gap = this.pos;
    for (let column = this.pos - this.lineStart; this.take(DASH); column = this.pos - this.lineStart) {
      this.open = item = this.add(this.parentAt(column, true), column);
      gap = this.pos;
      this.take(SPACES);
    }
    const [start, column] = [this.pos, this.pos - this.lineStart];
    this.take(ANCHORS_AND_TAGS);
    const key = this.isAtLineEnd || /[[{|>]/.test(this.text[this.pos]) ? undefined : this.scalar(PLAIN_END);
    if (key && this.take(COLON)) {
      this.open = this.add(this.parentAt(column), column, key);
      this.value(this.open);
    } else if (key && !item) this.unfinished(this.parentAt(column), key, column);
    else {
      this.pos = item ? gap : start;
      this.value(item ?? this.parentAt(column));
    }
  }

  /** A list may stand level with its key. */
  private parentAt(column: number, isItem: boolean = false): Node {
    let node = this.open;
    const isLevelList = (): boolean => isItem && node.column === column && node.key !== undefined;
    while (node.parent && node.column >= column && !isLevelList()) node = node.parent;
    return node;
  }

  private add(parent: Node, column: number, key?: Token): Node {
    const node: Node = { parent, children: [], column, key };
    parent.children.push(node);
    if (key) this.notice(node, key);
    return node;
  }

  /** It changes nothing for the lines below, which were written before it. */
  private unfinished(parent: Node, key: Token, column: number): void {
    this.notice({ parent, children: [], column, key, isUnfinished: true }, key);
  }

  private setValue(node: Node, token: Token | undefined): void {
    node.value = token;
    if (token) this.notice(node, token);
  }

  private notice(node: Node, token: Token): void {
    if (token.start <= this.cursor && this.cursor <= token.end) this.focus ??= { node, token };
  }

  /** The place to type at, if the cursor is in the gap that was just skipped. */
  private emptyToken(gap: number): Token | undefined {
    const { cursor } = this;
    return gap <= cursor && cursor <= this.pos ? { start: cursor, end: cursor, text: "", isQuoted: false } : undefined;
  }

  private value(node: Node): void {
    const gap = this.pos;
    this.take(SPACES);
    this.take(ANCHORS_AND_TAGS);
    const first = this.text[this.pos];
    if (this.isAtLineEnd) this.setValue(node, this.emptyToken(gap));
    else if (first === "[" || first === "{") this.flow(node);
    else if (first === "|" || first === ">") this.skipTextBlock(node);
    else this.setValue(node, this.scalar(PLAIN_END));
  }

  /** A quote that is not closed yet ends with its line. */
  private scalar(plainEnd: RegExp): Token {
    const { text } = this;
    const quote = text[this.pos];
    const isQuoted = quote === '"' || quote === "'";
    const start = isQuoted ? this.pos + 1 : this.pos;
    const ending = isQuoted ? (quote === '"' ? DOUBLE_QUOTED_END : SINGLE_QUOTED_END) : plainEnd;
    ending.lastIndex = start;
    let found = ending.exec(text);
    while (isQuoted && found?.[0].length === 2) found = ending.exec(text);
    const end = found?.index ?? text.length;
    this.pos = isQuoted && text[end] === quote ? end + 1 : end;
    const content = isQuoted ? text.slice(start, end) : text.slice(start, end).trimEnd();
    return { start, end: start + content.length, text: content, isQuoted };
  }

  /** Stops at the end of the block's last line. */
  private skipTextBlock({ column }: Node): void {
    this.take(REST_OF_LINE);
    const start = this.pos;
    let last = start;
    while (this.take(LINE_END) && this.pos < this.end) {
      const indent = this.take(SPACES)?.length ?? 0;
      const isBlank = this.take(REST_OF_LINE) === "";
      if (indent > column) last = this.pos;
      else if (!isBlank) break;
    }
    this.pos = last;
    this.isInTextBlock ||= start < this.cursor && this.cursor <= last;
  }

  /** Skips to what comes next between brackets, unless that is a line which shows that they were left open. */
  private skipInFlow(owner: Node): boolean {
    const gap = this.pos;
    while (this.take(FLOW_GAP));
    const skipped = this.text.slice(gap, this.pos);
    const column = skipped.length - 1 - Math.max(skipped.lastIndexOf("\n"), skipped.lastIndexOf("\r"));
    const isOutdented = column < skipped.length && column <= owner.column && !/[\]}]/.test(this.text[this.pos]);
    if (this.pos < this.end && !isOutdented) return true;
    this.pos = gap;
    this.take(SPACES);
    return false;
  }

  private flow(owner: Node): void {
    const containers: Node[] = [];
    /** The node whose value comes next. */
    let waiting: Node | undefined = owner;
    let mayBegin = true;
    do {
      const gap = this.pos;
      const goesOn = this.skipInFlow(owner);
      const next = goesOn ? this.text[this.pos] : "";
      const container = containers.at(-1) ?? owner;
      const empty = mayBegin && (this.cursor < this.pos || /^[,\]}]?$/.test(next)) && this.emptyToken(gap);
      if (empty) this.flowScalar(container, waiting, empty, false);
      if (!goesOn) return;
      if (/[[{]/.test(next)) {
        const node: Node = waiting ?? this.add(container, owner.column);
        node.bracket = next as Node["bracket"];
        containers.push(node);
      } else if (/[\]}]/.test(next)) containers.pop();
      if (/[[\]{},:]/.test(next)) {
        this.pos++;
        [waiting, mayBegin] = [undefined, !/[\]}]/.test(next)];
      } else if (!this.take(ANCHORS_AND_TAGS)) {
        const token = this.scalar(FLOW_PLAIN_END);
        waiting = this.flowScalar(container, waiting, token, !waiting && this.take(FLOW_COLON) !== undefined);
        mayBegin = waiting !== undefined;
      }
    } while (containers.length > 0);
  }

  /** Gives the node that now waits for its value, if the token is a key. */
  private flowScalar(container: Node, waiting: Node | undefined, token: Token, hasColon: boolean): Node | undefined {
    const { column } = container;
    const holder = waiting ?? (container.bracket === "[" ? this.add(container, column) : undefined);
    if (hasColon) return this.add(holder ?? container, column, token);
    if (holder) this.setValue(holder, token);
    else this.unfinished(container, token, column);
    return undefined;
  }
}

export function readOutline(text: string, cursor: number): Outline {
  let [start, end] = [text.startsWith("\ufeff") ? 1 : 0, text.length];
  for (const { 0: separator, index } of text.matchAll(/^---[^\r\n]*(?:\r\n?|\n)?/gm)) {
    if (index < cursor) start = index + separator.length;
    else {
      end = index - 1;
      break;
    }
  }
  const reader = new Reader(text, start, end, cursor);
  reader.read();
  return { root: reader.root, focus: reader.focus, isInTextBlock: reader.isInTextBlock };
}

export const childOf = (node: Node, key: string): Node | undefined =>
  node.children.findLast((child) => child.key?.text === key);

/** The scalar under a key, unless it is empty. */
export const textOf = (node: Node, key: string): string | undefined => childOf(node, key)?.value?.text || undefined;

/** The nodes at a route such as `spec.components[].name`. */
export function select(from: Node, route: string): Node[] {
  let nodes = [from];
  for (const step of route.match(/\[\]|\w+/g) ?? []) {
    nodes = nodes.flatMap(({ children }) => children.filter(({ key }) => (key ? key.text === step : step === "[]")));
  }
  return nodes;
}
