import { compileRegexp, type Regexp } from "../cue/regexp.js";
import { BuiltinError } from "../cue/stdlib/builtin.js";
import type { Planner } from "./planner.js";

/** Up to this many names are quicker to read than to index. */
const FEW = 16;
const LITERAL = /^[\w-]+$/;
const ANCHORED = /^\^([\w-]+)\$$/;
/** A pattern without alternatives, classes or repeats other than `*`, so that each stretch of it has to occur. */
const PLAIN = /^\^?[\w*.-]+\$?$/;

export function isLiteralName(pattern: string): boolean {
  return LITERAL.test(pattern);
}

function compile(pattern: string): Regexp | undefined {
  try {
    return compileRegexp(pattern.replaceAll("*", ".*"));
  } catch (error) {
    if (error instanceof BuiltinError) return undefined;
    throw error;
  }
}

/** Finds the component names that an override's `name` matches, without trying each pattern on each name. */
export class NameIndex {
  private readonly names: string[];
  /** By length, the names that hold each stretch of text of that length. */
  private readonly stretches = new Map<number, Map<string, string[]>>();
  private readonly matches = new Map<string, readonly string[]>();

  constructor(
    private readonly planner: Planner,
    names: Iterable<string>,
  ) {
    this.names = [...new Set(names)];
  }

  /** KubeVela turns each `*` into `.*` and uses the result as an unanchored regular expression. */
  matching(pattern: string): readonly string[] {
    const found = this.matches.get(pattern) ?? this.search(pattern);
    this.matches.set(pattern, found);
    return found;
  }

  private search(pattern: string): readonly string[] {
    if (isLiteralName(pattern)) return this.holding(pattern);
    const exact = ANCHORED.exec(pattern)?.[1];
    if (exact) return [exact];
    const stretches = PLAIN.test(pattern) ? pattern.split(/[\^$*.]/) : [""];
    const longest = stretches.reduce((best, stretch) => (stretch.length > best.length ? stretch : best));
    const candidates = longest === "" ? this.names : this.holding(longest);
    const regexp = compile(pattern);
    this.planner.spend(candidates.length / 4);
    return regexp ? candidates.filter((name) => regexp.test(name)) : [];
  }

  private holding(text: string): readonly string[] {
    if (this.names.length <= FEW) return this.names.filter((name) => name.includes(text));
    let index = this.stretches.get(text.length);
    if (!index) {
      index = new Map();
      this.stretches.set(text.length, index);
      for (const name of this.names) {
        this.planner.spend((1 + Math.max(0, name.length - text.length)) * (0.25 + text.length / 256));
        for (let start = 0; start + text.length <= name.length; start++) {
          const stretch = name.slice(start, start + text.length);
          const holders = index.get(stretch);
          if (!holders) index.set(stretch, [name]);
          else if (holders.at(-1) !== name) holders.push(name);
        }
      }
    }
    return index.get(text) ?? [];
  }
}
