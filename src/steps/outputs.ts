// The value that a `valueFrom` gives, once its step has run.
import { type Data, type DataObject, Unknown } from "../base/data.js";
import { didYouMean, listNames } from "../base/nearest.js";
import { constant, dataExpression, link } from "../cue/eval/expression.js";
import { isRegular, labelOf } from "../cue/eval/label.js";
import { chosen } from "../cue/eval/lookup.js";
import { Bottom } from "../cue/eval/value.js";
import { Presence, type Vertex } from "../cue/eval/vertex.js";
import type { Expression } from "../cue/syntax/ast.js";
import { tryParse } from "../cue/syntax/parser.js";
import { SourceError } from "../cue/syntax/source-error.js";
import type { Target } from "../oam/releases.js";
import { chainOf, dataOfScript, evaluateScript, expressionIn, type Names, typeOf } from "./script.js";

/** Why a `valueFrom` has no value. KubeVela then hands on null. */
export class NoValue {
  constructor(
    readonly reason: string,
    readonly help?: string,
    /** Whether the text is no CUE at all, which the planner reports. */
    readonly isUnparsed: boolean = false,
  ) {}
}

/** A `valueFrom` for a message: on one line, and cut short if it is long. */
export function inBrief(valueFrom: string): string {
  const text = valueFrom.trim().replace(/\s*\n\s*/g, " ");
  return text.length > 100 ? `${text.slice(0, 97)}...` : text;
}

/** What a `valueFrom` can read: the evaluated template of its step. */
export class OutputSource {
  /** @param context The step's whole `context`. A template holds only the fields that it reads. */
  constructor(
    private readonly root: Vertex,
    private readonly context: () => DataObject,
    private readonly target: Target,
  ) {}

  private readonly names: Names = (name) => {
    if (name === "context") return dataExpression(this.context());
    // KubeVela evaluates the text as another package, which sees no hidden field.
    if (name.startsWith("_")) return undefined;
    const field = this.root.find(labelOf(name, false));
    if (field?.presence === Presence.Regular) return link(field);
    const unknown = field?.doubt ?? this.root.unknown;
    return unknown && constant(unknown.derived());
  };

  /** The value of the text as it is written. */
  read(text: string, reason: string): Data | NoValue {
    const file = tryParse(text);
    if (file instanceof SourceError) return new NoValue(`it does not parse: ${file.message}`, undefined, true);
    const expression = expressionIn(file);
    const result = evaluateScript(file, this.names, this.target);
    const data = result instanceof Bottom ? result : dataOfScript(result, reason);
    if (data instanceof Bottom) return this.explain(text, expression, data);
    const isText = data instanceof Unknown && expression?.type === "interpolation" && !expression.isBytes;
    if (isText) return new Unknown(reason, true, "string");
    const field = data instanceof Unknown && !data.type && expression ? this.fieldAt(chainOf(expression)) : undefined;
    return field ? new Unknown(reason, true, typeOf(field.kinds)) : data;
  }

  /** CUE forgets the type of a field that may be absent, such as one of a live object's status, when it is read. */
  private fieldAt(chain: readonly (string | number)[] | undefined): Vertex | undefined {
    let holder = chain && this.root;
    for (const key of chain ?? []) {
      const child: Vertex | undefined = typeof key === "number" ? holder?.items?.[key] : holder?.find(key);
      holder = child && chosen(child);
    }
    return holder;
  }

  /** KubeVela gives a path that was written for the older calling style a second try, with `$returns` in it. */
  readWithFallback(text: string, reason: string): Data | NoValue {
    const value = this.read(text, reason);
    if (!(value instanceof NoValue) || text.includes("$returns.")) return value;
    const [head, ...tail] = text.split("output.");
    const second = this.read(tail.length > 0 ? `${head}output.$returns.${tail.join(".")}` : `${text}.$returns`, reason);
    // Below `output`, the second try is the one that gets as far as the fault.
    return second instanceof NoValue && !(tail.length > 0 && this.answersBelowOutput()) ? value : second;
  }

  private answersBelowOutput(): boolean {
    const output = this.root.find("output");
    return output !== undefined && chosen(output).find("$returns")?.presence === Presence.Regular;
  }

  private explain(text: string, expression: Expression | undefined, error: Bottom): NoValue {
    const dashed = /\.(\w+(?:-\w+)+)/.exec(text);
    if (dashed && error.message.includes("not found"))
      return new NoValue(`\`${dashed[1]}\` reads as a subtraction`, `write \`["${dashed[1]}"]\` without the dot`);
    const chain = expression && chainOf(expression);
    return new NoValue(error.message, chain && this.helpForPath(chain));
  }

  /** Advice on the first name of a path that leads nowhere. */
  private helpForPath(chain: readonly (string | number)[]): string | undefined {
    let holder = this.root;
    for (const key of chain) {
      const child = typeof key === "number" ? holder.items?.[key] : holder.find(key);
      if (child && child.presence <= Presence.Doubtful) {
        holder = chosen(child);
        continue;
      }
      if (typeof key === "number" || !holder.arcs) return undefined;
      const results = holder.find("$returns");
      if (results && chosen(results).find(key)) return `a call answers under \`$returns\`: write \`$returns.${key}\``;
      const fields = holder.arcs.filter(
        ({ label, presence }) => presence <= Presence.Doubtful && isRegular(`${label}`),
      );
      const names = fields.map(({ label }) => `${label}`);
      const guess = didYouMean(key, names);
      // The advice is about one name of the path, so it must not read as a fix for the whole text.
      return guess ? `for \`${key}\`, ${guess}` : `the fields there are ${listNames(names)}`;
    }
    return undefined;
  }
}
