import fc from "fast-check";
import { RE2JS } from "re2js";
import { describe, expect, it } from "vitest";
import { compileRegexp } from "../../src/cue/regexp.ts";
import { toNativePattern } from "../../src/cue/regexp-native.ts";

const glued = (parts, maxLength) => fc.array(fc.constantFrom(...parts), { maxLength }).map((all) => all.join(""));

describe("regular expressions", () => {
  it("accept the same texts on JavaScript's engine as on RE2", () => {
    const parts =
      "a b . \\d \\w \\s \\. \\- [a-c] [^a] [a-] [\\d-x] [\\s.] ^ $ | * + ? {2} {1,2} {0,} ( (a) (a|b) (?: ) ] } -";
    const texts = glued([..."aabx1.-_ \n\r\v\u00a0\u2028é😀]}"], 5);
    let translated = 0;
    const property = fc.property(glued(parts.split(" "), 6), fc.array(texts, { minLength: 8 }), (pattern, samples) => {
      const native = toNativePattern(pattern);
      if (native === undefined) return;
      translated++;
      const reference = RE2JS.compile(pattern);
      for (const text of samples) expect(native.regexp.test(text)).toBe(reference.matcher(text).find());
    });
    fc.assert(property, { seed: 1, numRuns: 4000 });
    expect(translated).toBeGreaterThan(1000);
  });

  it.each(["^(a+)+$", "^(a|a)*$", "^a*a*a*a*a*a*a*a*$", `^${"a?".repeat(40)}${"a".repeat(40)}$`])(
    "finish where backtracking would not: %s",
    (pattern) => {
      expect(compileRegexp(pattern).test(`${"a".repeat(5000)}!`)).toBe(false);
    },
  );

  it.each(["(", "a{2,1}", "(?=a)", "\\1", "[b-a]", "a**"])("refuse %s, as Go does", (pattern) => {
    expect(() => compileRegexp(pattern)).toThrow(/error parsing regexp/);
  });
});
