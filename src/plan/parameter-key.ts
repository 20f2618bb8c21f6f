import type { Path } from "../base/data.js";
import { lazy } from "../base/lazy.js";

/** Why a text is no path, and where. */
export interface KeyFault {
  readonly offset: number;
  readonly reason: string;
}

const identifierPattern = lazy(() => /[\p{L}$_#][\p{L}\p{Nd}$_]*/uy);
const INDEX = /0|[1-9]\d*/y;
const SPACE = /[ \t]*/y;
const bareNamePattern = lazy(() => /^[\p{L}$][\p{L}\p{Nd}$_]*$/u);

/** Whether CUE writes a regular field of this name without quotes. */
export function isBareName(name: string): boolean {
  return bareNamePattern().test(name);
}

/** Writes a path so that `parseParameterKey` reads it back. */
export function formatParameterKey(path: Path): string {
  const write = (key: Path[number], index: number): string => {
    if (typeof key === "number") return `[${key}]`;
    if (isBareName(key)) return index === 0 ? key : `.${key}`;
    return index === 0 ? JSON.stringify(key) : `[${JSON.stringify(key)}]`;
  };
  return path.map(write).join("");
}

/** Reads what may follow `parameter.` in a CUE path: `a.b`, `env[0].value`, `labels["a/b"]` or `labels."a/b"`. */
export function parseParameterKey(text: string): Path | KeyFault {
  const path: Path[number][] = [];
  let offset = 0;

  function take(token: RegExp): string | undefined {
    token.lastIndex = offset;
    const found = token.exec(text)?.[0];
    if (found !== undefined) offset += found.length;
    return found;
  }

  function takeString(): string | undefined {
    if (text[offset] !== '"') return undefined;
    let end = offset + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
    try {
      const value: string = JSON.parse(text.slice(offset, end + 1));
      offset = end + 1;
      return value;
    } catch {
      return undefined;
    }
  }

  function takeName(): KeyFault | undefined {
    const start = offset;
    const bare = take(identifierPattern());
    if (bare && !isBareName(bare)) return { offset: start, reason: `a name cannot start with \`${bare[0]}\`` };
    const name = bare ?? takeString();
    if (name === undefined) {
      return { offset, reason: /\d/.test(text[offset] ?? "") ? "an index needs brackets" : "a name is missing" };
    }
    path.push(name);
    return undefined;
  }

  function takeIndex(): KeyFault | undefined {
    const digits = take(INDEX);
    const key = digits === undefined ? takeString() : Math.min(Number(digits), Number.MAX_SAFE_INTEGER);
    if (key === undefined) return { offset, reason: "brackets hold a number or a name in double quotes" };
    take(SPACE);
    if (text[offset] !== "]") return { offset, reason: "`]` is missing" };
    offset++;
    path.push(key);
    return undefined;
  }

  for (let opener = "."; ; opener = text[offset++]) {
    if (opener !== "." && opener !== "[") {
      const character = String.fromCodePoint(text.codePointAt(offset - 1) ?? 0);
      return { offset: offset - 1, reason: `a name cannot hold \`${character}\`` };
    }
    take(SPACE);
    const fault = opener === "." ? takeName() : takeIndex();
    if (fault) return fault;
    take(SPACE);
    if (offset === text.length) return path;
  }
}
