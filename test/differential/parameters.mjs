// Makes values for a schema by reading its syntax alone, so that the evaluator under test has no say in them.

const STRINGS = [
  "web",
  "nginx:1.27",
  "a",
  "",
  "80",
  "100m",
  "512Mi",
  "10Gi",
  "/data",
  "30s",
  "a=b",
  "x.y/z",
  "TCP",
  'é "q"\n',
];
const ODD_VALUES = [null, true, false, 0, -1, 7, 1.5, 70000, "", "other", [], ["a"], [{}], {}, { extra: 1 }];
const MAX_DEPTH = 7;

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const isRegular = (label) => label.type === "name" && (label.isQuoted || !/^[_#]/.test(label.name));

function terms(node, operator) {
  if (node.type === "parenthesized") return terms(node.inner, operator);
  const isChain = node.type === "binary" && node.operator === operator;
  return isChain ? [...terms(node.left, operator), ...terms(node.right, operator)] : [node];
}

function merge(a, b) {
  if (a === undefined || !isObject(a) || !isObject(b)) return a === undefined ? b : a;
  return Object.fromEntries(Object.keys({ ...a, ...b }).map((key) => [key, merge(a[key], b[key])]));
}

/** The expressions that a name stands for, each with its scopes, which list declarations from the inside out. */
function lookUp(name, scopes) {
  for (const [index, declarations] of scopes.entries()) {
    const found = declarations.filter((node) => (node.type === "let" ? node.name : node.label?.name) === name);
    if (found.length > 0) return found.map((node) => [node.value, scopes.slice(index)]);
  }
  return [];
}

function resolve(node, scopes) {
  if (node.type === "identifier") return lookUp(node.name, scopes);
  if (node.type !== "selector") return [];
  return resolve(node.target, scopes).flatMap(([target, outer]) =>
    target.type === "struct"
      ? lookUp(node.label.name, [target.declarations]).map(([value]) => [value, [target.declarations, ...outer]])
      : [],
  );
}

class Sampler {
  constructor(random) {
    this.random = random;
    this.fullness = random.pick([0.05, 0.2, 0.5, 0.9]);
  }

  anything() {
    return structuredClone(this.random.pick(this.random.chance(0.5) ? STRINGS : ODD_VALUES));
  }

  all(expressions, depth) {
    return expressions.map(([node, scopes]) => this.value(node, scopes, depth + 1)).reduce(merge, undefined);
  }

  value(node, scopes, depth) {
    const { random } = this;
    if (depth > 4 * MAX_DEPTH) return undefined;
    switch (node.type) {
      case "literal":
        return typeof node.value === "object"
          ? (node.value?.toNumber?.() ?? null)
          : typeof node.value === "bigint"
            ? 1
            : node.value;
      case "parenthesized":
        return this.value(node.inner, scopes, depth);
      case "identifier":
      case "selector":
        return this.ofType(node.name) ?? this.all(resolve(node, scopes), depth);
      case "struct":
        return this.struct(node.declarations, scopes, depth + 1);
      case "list":
        return this.list(node, scopes, depth + 1);
      case "call":
        return node.callee.name === "close" ? this.value(node.args[0], scopes, depth) : undefined;
      case "unary":
        return this.bounded(node.operator, this.value(node.operand, scopes, depth));
      case "binary":
        if (node.operator === "|") return this.value(random.pick(terms(node, "|")), scopes, depth);
        if (node.operator !== "&") return undefined;
        return this.all(
          terms(node, "&")
            .toReversed()
            .map((term) => [term, scopes]),
          depth,
        );
      default:
        return undefined;
    }
  }

  ofType(name) {
    const { random } = this;
    if (name === "string") return random.pick(STRINGS);
    if (name === "bool") return random.chance(0.5);
    if (/^u?int\d*$/.test(name)) return random.pick([0, 1, 2, 3, 80, 8080]);
    if (name === "number" || name === "float") return random.pick([0.5, 2, 2.25]);
    return name === "_" ? this.anything() : undefined;
  }

  bounded(operator, operand) {
    if (operator === "*") return operand;
    if (operator === "=~") {
      const fitting = [...STRINGS, "1", "2G", "abc-1"].filter((text) => this.matches(operand, text));
      return this.random.pick(fitting.length > 0 ? fitting : STRINGS);
    }
    if (typeof operand !== "number") return this.random.pick(STRINGS);
    return operator === "-"
      ? -operand
      : operand + (operator[0] === "<" ? -1 : 1) * this.random.between(operator[1] ? 0 : 1, 2);
  }

  matches(pattern, text) {
    try {
      return new RegExp(pattern).test(text);
    } catch {
      return false;
    }
  }

  list(node, scopes, depth) {
    const items = node.items
      .filter((item) => item.type !== "comprehension")
      .map((item) => this.value(item, scopes, depth));
    const element = node.rest?.element;
    const extra = () => (element === undefined ? this.anything() : this.value(element, scopes, depth));
    if (node.rest !== undefined && depth < 2 * MAX_DEPTH) items.push(...this.random.several(0, 2, extra));
    return items.map((item) => item ?? null);
  }

  struct(declarations, outer, depth) {
    const { random } = this;
    const scopes = [declarations, ...outer];
    let result = {};
    const add = (key, value) => {
      if (value !== undefined) result = merge(result, { [key]: value });
    };
    for (const node of declarations) {
      if (node.type === "embedding") {
        const embedded = this.value(node.expression, scopes, depth);
        result = isObject(embedded) || declarations.length > 1 ? merge(result, embedded) : embedded;
      } else if (node.type === "comprehension" && random.chance(0.6)) {
        result = merge(result, this.struct(node.body.declarations, scopes, depth));
      } else if (node.type === "ellipsis" && random.chance(0.5)) {
        add(random.pick(["name", "spec", "key"]), this.anything());
      } else if (node.type === "field" && node.label.type === "pattern") {
        for (const key of random.several(0, 2, () => random.pick(["app", "x-1", "a.b/c"])))
          add(key, this.value(node.value, scopes, depth));
      } else if (node.type === "field" && isRegular(node.label)) {
        const mayOmit = node.constraint === "?" || terms(node.value, "|").some((term) => term.operator === "*");
        if (!mayOmit || (depth < 2 * MAX_DEPTH && random.chance(this.fullness)))
          add(node.label.name, this.value(node.value, scopes, depth));
      }
    }
    return result;
  }
}

/** Removes, replaces or adds one value somewhere. */
function damage(random, parameters) {
  const places = [];
  const collect = (value) => {
    if (typeof value !== "object" || value === null) return;
    if (isObject(value)) places.push([value, "extra"]);
    for (const key of Object.keys(value)) {
      places.push([value, key], [value, key]);
      collect(value[key]);
    }
  };
  collect(parameters);
  if (places.length === 0) return;
  const [holder, key] = random.pick(places);
  if (isObject(holder) && random.chance(0.4)) delete holder[key];
  else holder[key] = structuredClone(random.pick(ODD_VALUES));
}

/** Parameters meant to fit the file's `parameter`; four in ten are then slightly broken. */
export function generateParameters(random, file) {
  const sampled = new Sampler(random).all(lookUp("parameter", [file.declarations]), 0);
  const parameters = isObject(sampled) ? sampled : {};
  if (random.chance(0.4)) damage(random, parameters);
  return parameters;
}
