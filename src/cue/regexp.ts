import type { RE2JS } from "re2js";
import { lazyModule } from "../base/lazy.js";
import { type NativePattern, toNativePattern } from "./regexp-native.js";
import { BuiltinError, Unsupported } from "./stdlib/builtin.js";

const re2js = lazyModule<typeof import("re2js")>("re2js");

const MAX_CACHED = 500;
const MAX_CACHED_PATTERN_LENGTH = 2000;
const cache = new Map<string, Regexp>();

/** A regular expression with Go's syntax and meaning. Matching never takes exponential time. */
export class Regexp {
  private readonly native: NativePattern | undefined;
  private compiled: RE2JS | undefined;

  constructor(readonly pattern: string) {
    this.native = toNativePattern(pattern);
    if (this.native === undefined) this.engine();
  }

  test(text: string): boolean {
    if (this.native !== undefined && text.length <= this.native.maxLength) return this.native.regexp.test(text);
    return this.engine().test(text);
  }

  /** The linear-time engine. It is slow to load, so `test` does without it where it can. */
  engine(): RE2JS {
    const { RE2JS, RE2JSException } = re2js();
    try {
      this.compiled ??= RE2JS.compile(this.pattern);
    } catch (error) {
      if (!(error instanceof RE2JSException)) throw error;
      if (error.message.includes("duplicate capture")) throw new Unsupported("a pattern with two groups of one name");
      throw new BuiltinError(error.message);
    }
    return this.compiled;
  }
}

/** Throws a `BuiltinError` if the pattern is not valid. */
export function compileRegexp(pattern: string): Regexp {
  let regexp = cache.get(pattern);
  if (regexp === undefined) {
    regexp = new Regexp(pattern);
    if (cache.size >= MAX_CACHED) cache.clear();
    if (pattern.length <= MAX_CACHED_PATTERN_LENGTH) cache.set(pattern, regexp);
  }
  return regexp;
}
