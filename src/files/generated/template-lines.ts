// Which line of a Helm template printed each line of its output. Helm does not say, so the likeliest way is worked out.

/** A whole action, or the start or the end of an action that spans several lines. */
const ACTION = /\{\{.*?\}\}|\{\{.*$|^(?:(?!\{\{).)*?\}\}/g;
/** An action that prints nothing. */
const CONTROL = /^\{\{-?\s*(if|else|end|range|with|define|\/\*|\$\w+\s*:?=)/;
/** Past this many pairs of lines, only the first line is told. */
const MAX_PAIRS = 8_000_000;

/** Scores, in characters that match. */
const SKIPPED_LINE = 0.05;
const JUMP_BACK = 3;
const UNEXPLAINED = 4;

interface TemplateLine {
  /** The text around its actions. */
  readonly literals: readonly string[];
  /** It may print any number of lines, as `toYaml` and `include` do. */
  readonly printsBlock: boolean;
}

function readLine(text: string): TemplateLine {
  const line = text.trim();
  const printing = (line.match(ACTION) ?? []).filter((action) => !CONTROL.test(action));
  const literals = line.split(ACTION).map((part) => part.trim());
  const printsBlock =
    printing.length > 0 && (literals[0] === "" || /\b(n?indent|toYaml|include|template|tpl)\b/.test(line));
  return { literals, printsBlock };
}

/** How well a template's line explains a line of output. */
function scoreOf({ literals, printsBlock }: TemplateLine, output: string): number {
  const otherwise = printsBlock ? 0 : Number.NEGATIVE_INFINITY;
  if (literals.length === 1) return literals[0] === output ? output.length : otherwise;
  let [at, length] = [0, 0];
  if (!output.startsWith(literals[0])) return otherwise;
  for (const literal of literals) {
    at = output.indexOf(literal, at);
    if (at < 0) return otherwise;
    at += literal.length;
    length += literal.length;
  }
  return length > 0 ? length : otherwise;
}

/** For each line of `output`, a line of `template`. Both count from 0. */
export function traceLines(template: readonly string[], output: readonly string[]): number[] {
  if (template.length * output.length > MAX_PAIRS) return output.map(() => 0);
  const lines = template.map(readLine);
  // The best score of an explanation so far that ends on each line, and for each line of output the line before.
  let scores = lines.map((_, index) => -index * SKIPPED_LINE);
  const origins: Int32Array[] = [];
  for (const [position, text] of output.entries()) {
    const printed = text.trim();
    const from = Int32Array.from(lines.keys());
    origins.push(from);
    if (printed === "") continue;
    const before = scores;
    const best = before.reduce((top, score, index) => (score > before[top] ? index : top), 0);
    let above = -1;
    scores = lines.map((line, index) => {
      const gained = scoreOf(line, printed);
      let score = before[index] + (line.printsBlock || position === 0 ? Math.max(gained, -UNEXPLAINED) : -UNEXPLAINED);
      const consider = (origin: number, cost: number): void => {
        if (origin < 0 || before[origin] - cost + gained <= score) return;
        score = before[origin] - cost + gained;
        from[index] = origin;
      };
      consider(above, (index - above - 1) * SKIPPED_LINE);
      // As at the end of a `range`.
      consider(best, JUMP_BACK);
      if (above < 0 || before[index] >= before[above] - (index - above) * SKIPPED_LINE) above = index;
      return score;
    });
  }
  const traced: number[] = [];
  let line = scores.reduce((top, score, index) => (score > scores[top] ? index : top), 0);
  for (let position = output.length - 1; position >= 0; line = origins[position--][line]) traced[position] = line;
  return traced;
}
