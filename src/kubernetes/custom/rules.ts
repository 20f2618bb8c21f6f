// Evaluates the `x-kubernetes-validations` of a decoded custom resource.
import { type Data, dataAt, isDataObject, type Path, UNKNOWN_REST, Unknown } from "../../base/data.js";
import type { Budget } from "../../base/limits.js";
import { quote } from "../../base/shape.js";
import type { Fault } from "../fault.js";
import { Allowance, NotEvaluated } from "./allowance.js";
import { Evaluator } from "./cel/evaluate.js";
import { compile } from "./cel/library.js";
import { celValue, Failure, Optional, UNDECIDED, type Value } from "./cel/values.js";
import { fieldSchema, itemKey, type Rule, type Schema } from "./schema.js";

/** A value of the object, with the value that it takes the place of. */
interface Node {
  readonly data: Data;
  readonly old: Data | undefined;
  readonly schema: Schema;
  readonly path: Path;
}

/** `change` takes the rules that read `oldSelf`, and `update` the others. `creation` has no old values at all. */
export type Occasion = "creation" | "update" | "change";

const MAX_MESSAGE_LENGTH = 300;
const MAX_RELATED = 6;

function parseFieldPath(text: string): Path {
  return [...text.matchAll(/\['((?:[^'\\]|\\.)*)'\]|\.([^.[]+)/g)].map(([, quoted, plain]) => plain ?? quoted);
}

export class RuleCheck {
  readonly faults: Fault[] = [];
  private readonly allowance: Allowance;

  constructor(
    private readonly occasion: Occasion,
    budget: Budget,
  ) {
    this.allowance = Allowance.of(budget);
  }

  visit(node: Node): void {
    const { data, old, schema, path } = node;
    if (!schema.leadsToRules || data === null || data instanceof Unknown) return;
    for (const rule of schema.rules ?? []) this.apply(rule, node);
    if (Array.isArray(data) && schema.items?.leadsToRules) {
      // Only the items of a list of type `map` have an old self.
      const olds = new Map(
        Array.isArray(old) && schema.listKeys ? old.map((item) => [itemKey(item, schema), item]) : [],
      );
      for (const [index, item] of data.entries()) {
        const earlier = old instanceof Unknown ? old : olds.size > 0 ? olds.get(itemKey(item, schema)) : undefined;
        this.visit({ data: item, old: earlier, schema: schema.items, path: [...path, index] });
      }
    } else if (isDataObject(data)) {
      for (const key of Object.keys(data)) {
        const field = fieldSchema(schema, key);
        if (!field?.leadsToRules) continue;
        const earlier = dataAt(old, [key]) ?? dataAt(old, [UNKNOWN_REST]);
        this.visit({ data: data[key], old: earlier, schema: field, path: [...path, key] });
      }
    }
  }

  private isDue({ readsOldSelf, optionalOldSelf }: Rule, { old }: Node): boolean {
    if (!readsOldSelf) return this.occasion !== "change";
    if (optionalOldSelf) return this.occasion !== "update";
    return this.occasion === "change" && old !== undefined && old !== null;
  }

  /** @param reads Hears of each field that the expression reads. */
  private evaluate(text: string, rule: Rule, { data, old, schema, path }: Node, reads?: Path[]): unknown {
    return this.allowance.attempt(text, () => {
      try {
        const self = celValue(data, schema, path, { allowance: this.allowance, reads });
        const earlier =
          old === undefined || old === null ? undefined : celValue(old, schema, path, { allowance: this.allowance });
        const oldSelf: Value =
          rule.optionalOldSelf && !(earlier instanceof Unknown) ? new Optional(earlier) : (earlier ?? null);
        return new Evaluator(this.allowance).run(compile(text), {
          name: "self",
          value: self,
          outer: { name: "oldSelf", value: oldSelf },
        });
      } catch (thrown) {
        if (thrown instanceof Failure) return thrown;
        throw thrown;
      }
    });
  }

  private apply(rule: Rule, node: Node): void {
    if (!this.isDue(rule, node)) return;
    const outcome = this.evaluate(rule.rule, rule, node);
    if (outcome === true || outcome === UNDECIDED) return;
    if (outcome === false || outcome instanceof Failure) this.refuse(rule, node, outcome);
    else this.skip(rule, node, outcome);
  }

  private skip(rule: Rule, node: Node, outcome: unknown): void {
    const reason = outcome instanceof NotEvaluated ? outcome.reason : "it gives neither true nor false";
    const message = `the rule ${quote(rule.rule.trim())} of its CRD could not be checked: ${reason}`;
    this.faults.push({ class: "not-checked", path: node.path, message });
  }

  private refuse(rule: Rule, node: Node, outcome: false | Failure): void {
    const reads: Path[] = [];
    this.evaluate(rule.rule, rule, node, reads);
    const computed = rule.messageExpression && this.evaluate(rule.messageExpression, rule, node);
    const isUsable = typeof computed === "string" && /^[^\n]+$/.test(computed.trim());
    const stated = (isUsable ? computed : rule.message)?.trim().slice(0, MAX_MESSAGE_LENGTH);
    const text = quote(rule.rule.trim());
    this.faults.push({
      class: this.occasion === "change" ? "immutable" : "invalid",
      path: [...node.path, ...parseFieldPath(rule.fieldPath ?? "")],
      message: outcome
        ? `the rule ${text} of its CRD fails: ${outcome.reason}`
        : (stated ?? `it breaks the rule ${text} of its CRD`),
      // A rule stops at what decides it, so the last field that it read is the likeliest to be wrong.
      related: reads.reverse().slice(0, this.occasion === "change" ? undefined : MAX_RELATED),
      absent: typeof node.data === "object",
    });
  }
}
