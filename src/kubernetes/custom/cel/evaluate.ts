// Walks the syntax tree of a rule, counting each operation.
import type { ASTNode } from "@marcbachmann/cel-js";
import { getOwn, Unknown } from "../../../base/data.js";
import { type Allowance, NotEvaluated } from "../allowance.js";
import { compare, contains, decide, equals, typeName } from "./comparison.js";
import { arithmetic, callFunction, sorted } from "./functions.js";
import { byLibrary } from "./library.js";
import { CelMap, Failure, known, Optional, Typed, UNDECIDED, type Value } from "./values.js";

export interface Variables {
  readonly name: string;
  readonly value: Value;
  readonly outer?: Variables;
}

const TYPES = new Set(["int", "uint", "double", "bool", "string", "bytes", "list", "map", "null_type", "type"]);
/** What looks like a variable before a call, and is part of the function's name. */
const NAMESPACES = new Set(["sets", "optional", "format", "ip", "lists", "strings"]);
const MAX_DEPTH = 500;
const NONE = new Optional(undefined);

/** The macros over lists and maps, each with the number of its variables. A quantifier takes one or two. */
const MACROS: Readonly<Record<string, number | "either">> = {
  all: "either",
  exists: "either",
  exists_one: "either",
  existsOne: "either",
  map: 1,
  filter: 1,
  sortBy: 1,
  transformList: 2,
  transformMap: 2,
  transformMapEntry: 2,
};

function find(variables: Variables | undefined, name: string): Variables | undefined {
  let found = variables;
  while (found && found.name !== name) found = found.outer;
  return found;
}

function variableName(node: ASTNode | undefined): string {
  if (node?.op !== "id") throw new NotEvaluated("a macro lacks its variable");
  return node.args;
}

export class Evaluator {
  private depth = 0;

  constructor(private readonly allowance: Allowance) {}

  /** @throws Failure, NotEvaluated */
  run(node: ASTNode, variables: Variables): Value {
    this.allowance.spend(1);
    if (this.depth >= MAX_DEPTH) throw new NotEvaluated("it is nested too deeply");
    this.depth++;
    try {
      return known(this.evaluate(node, variables));
    } finally {
      this.depth--;
    }
  }

  private holds(node: ASTNode, variables: Variables): boolean {
    const value = this.run(node, variables);
    if (typeof value !== "boolean") throw new NotEvaluated("a condition is neither true nor false");
    return value;
  }

  private evaluate(node: ASTNode, variables: Variables): Value {
    switch (node.op) {
      case "value":
        return node.args as Value;
      case "id":
        return this.variable(node.args, variables);
      case ".":
      case ".?":
        return this.member(this.run(node.args[0], variables), node.args[1], node.op === ".?", true);
      case "[]":
      case "[?]":
        return this.member(
          this.run(node.args[0], variables),
          this.run(node.args[1], variables),
          node.op === "[?]",
          false,
        );
      case "list":
        return node.args.map((item) => this.run(item, variables));
      case "map":
        return new CelMap(
          new Map(node.args.map(([key, value]) => [this.run(key, variables), this.run(value, variables)])),
        );
      case "?:":
        return this.run(node.args[this.holds(node.args[0], variables) ? 1 : 2], variables);
      case "&&":
      case "||":
        return decide(node.args, node.op === "||", (operand) => this.holds(operand, variables));
      case "!_":
        return !this.holds(node.args, variables);
      case "-_":
        return byLibrary("-a", [this.run(node.args, variables)]);
      case "call":
        return this.call(node.args[0], node.args[1], variables);
      case "rcall":
        return this.method(node.args[0], node.args[1], node.args[2], variables);
      default:
        return this.binary(node.op, this.run(node.args[0], variables), this.run(node.args[1], variables));
    }
  }

  private variable(name: string, variables: Variables): Value {
    const found = find(variables, name);
    if (found) return found.value;
    if (TYPES.has(name)) return new Typed("type", name);
    throw new NotEvaluated(`\`${name}\` is not known`);
  }

  private lookUp(container: Value, key: Value, isField: boolean): Value | undefined {
    if (container instanceof CelMap) return isField ? container.select(key as string) : container.get(key);
    if (Array.isArray(container) && !isField) return container[Number(key)];
    throw new NotEvaluated(`${typeName(container)} has no ${isField ? "fields" : "items"}`);
  }

  /** Once a chain of selections is optional, it stays so. */
  private member(container: Value, key: Value, isOptional: boolean, isField: boolean): Value {
    if (container instanceof Optional) {
      return container.value === undefined ? NONE : this.member(container.value, key, true, isField);
    }
    const value = known(this.lookUp(container, key, isField));
    if (isOptional) return new Optional(value);
    if (value === undefined) throw new Failure(`there is no ${Array.isArray(container) ? "item" : "field"} \`${key}\``);
    return value;
  }

  private binary(operator: string, a: Value, b: Value): Value {
    const { allowance } = this;
    if (operator === "==" || operator === "!=") return equals(a, b, allowance) === (operator === "==");
    if (operator === "in") return Array.isArray(b) ? contains(b, a, allowance) : this.isSet(this.lookUp(b, a, false));
    if (operator[0] !== "<" && operator[0] !== ">") return arithmetic(operator, a, b, allowance);
    if (typeof a === "string" && typeof b === "string") allowance.spend((a.length + b.length) / 16);
    const order = compare(a, b);
    return order === 0 ? operator.length === 2 : order < 0 === (operator[0] === "<");
  }

  private isSet(value: Value | undefined): boolean {
    if (value instanceof Unknown && !value.present) throw UNDECIDED;
    return value !== undefined;
  }

  private call(name: string, args: ASTNode[], variables: Variables): Value {
    const [first] = args;
    if (name !== "has" || first?.op !== ".") {
      return callFunction(
        name,
        args.map((each) => this.run(each, variables)),
        this.allowance,
      );
    }
    const owner = this.run(first.args[0], variables);
    const container = owner instanceof Optional ? owner.value : owner;
    return container !== undefined && this.isSet(this.lookUp(container, first.args[1], true));
  }

  private method(name: string, target: ASTNode, args: ASTNode[], variables: Variables): Value {
    if (target.op === "id" && NAMESPACES.has(target.args) && !find(variables, target.args)) {
      return this.call(`${target.args}.${name}`, args, variables);
    }
    const receiver = this.run(target, variables);
    if (receiver instanceof Optional && ["or", "orValue", "optMap", "optFlatMap"].includes(name)) {
      return this.optionalMacro(name, receiver, args, variables);
    }
    const macro = getOwn(MACROS, name);
    if (!macro)
      return callFunction(`.${name}`, [receiver, ...args.map((each) => this.run(each, variables))], this.allowance);
    const count = macro === "either" ? args.length - 1 : macro;
    return this.macro(name, receiver, args.slice(0, count).map(variableName), args.slice(count), variables);
  }

  private optionalMacro(name: string, receiver: Optional, [first, body]: ASTNode[], variables: Variables): Value {
    const { value } = receiver;
    if (!first) throw new NotEvaluated(`\`${name}\` lacks its argument`);
    if (name.startsWith("or"))
      return value === undefined ? this.run(first, variables) : name === "or" ? receiver : value;
    if (value === undefined || !body) return NONE;
    const result = this.run(body, { name: variableName(first), value, outer: variables });
    return name === "optMap" ? new Optional(result) : result;
  }

  /** One variable takes the items of a list or the keys of a map. Two take an index or key, and its value. */
  private rounds(
    range: Value,
    [first, second]: string[],
    outer: Variables,
  ): { key: Value; item: Value; variables: Variables }[] {
    if (!Array.isArray(range) && !(range instanceof CelMap)) throw new NotEvaluated(`${typeName(range)} has no items`);
    const keys = Array.isArray(range) ? range.map((_, index) => BigInt(index)) : range.keys();
    this.allowance.spend(keys.length);
    return keys.map((key, index) => {
      const item = Array.isArray(range) ? range[index] : second ? (range.get(key) ?? null) : key;
      const variables = second
        ? { name: second, value: item, outer: { name: first, value: key, outer } }
        : { name: first, value: item, outer };
      return { key, item, variables };
    });
  }

  private macro(name: string, range: Value, names: string[], bodies: ASTNode[], outer: Variables): Value {
    const body = bodies.at(-1);
    if (!body || names.length === 0) throw new NotEvaluated(`\`${name}\` lacks an argument`);
    const all = this.rounds(range, names, outer);
    if (name === "all" || name === "exists")
      return decide(all, name === "exists", ({ variables }) => this.holds(body, variables));
    const isTest = name === "filter" || name.startsWith("exists");
    const rounds = isTest || bodies.length > 1 ? all.filter(({ variables }) => this.holds(bodies[0], variables)) : all;
    if (isTest) return name === "filter" ? rounds.map(({ item }) => item) : rounds.length === 1;
    const results = rounds.map(({ variables }) => this.run(body, variables));
    if (name === "sortBy")
      return sorted(
        rounds.map(({ item }) => item),
        results,
        this.allowance,
      );
    if (name === "transformMap") return new CelMap(new Map(rounds.map(({ key }, at) => [key, results[at]])));
    return name === "transformMapEntry" ? joined(results) : results;
  }
}

function joined(maps: readonly Value[]): CelMap {
  const entries = new Map<Value, Value>();
  for (const map of maps) {
    if (!(map instanceof CelMap)) throw new NotEvaluated(`${typeName(map)} has no entries`);
    for (const key of map.keys()) {
      if (entries.has(key)) throw new Failure(`the key \`${key}\` comes twice`);
      entries.set(key, map.get(key) ?? null);
    }
  }
  return new CelMap(entries);
}
