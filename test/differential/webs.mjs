// Generates structs whose fields depend on each other in every direction, but never in a circle. The text is shuffled,
// so the evaluator has to find the order in which guards, loops and references can run.

const PLACES = [["a"], ["a"], ["a", "inner"], ["b"], ["b", "sub"], ["b", "sub", "deep"], ["_c"], []];

class Weaver {
  constructor(random) {
    this.random = random;
    /** Each as `{path, isSure}`: the ints defined so far, and the structs and lists that nothing adds to any more. */
    this.ints = [{ path: ["absent"], isSure: false }];
    this.collections = [];
    this.root = { lines: ["absent?: int"], children: [] };
  }

  /** A reference from inside `place`, which leaves out the common part where the name is sure to be in scope. */
  refer({ path, literal }, scope) {
    return scope.includes(literal) && this.random.chance(0.7) ? path.at(-1) : path.join(".");
  }

  int(scope) {
    const { random } = this;
    const sure = this.ints.filter(({ isSure }) => isSure);
    const known = () => this.refer(random.pick(sure), scope);
    const maybe = this.refer(random.pick(this.ints), scope);
    const some = Math.min(sure.length, 1);
    return random.weighted([
      [2, () => String(random.between(1, 3))],
      [3 * some, known],
      [some, () => `${known()} + 1`],
      [some, () => `(*${known()} | int)`],
      [1, () => `(*${maybe} | 0)`],
      [1, () => `[if ${maybe} != _|_ {${maybe}}, 0][0]`],
      [Math.min(this.collections.length, 2), () => `len(${this.refer(random.pick(this.collections), scope)})`],
    ]);
  }

  condition(scope) {
    const { random } = this;
    const other = this.refer(random.pick(this.ints), scope);
    return random.weighted([
      [3, () => `${other} ${random.pick(["!=", "!=", "=="])} _|_`],
      [2, () => `${other} != _|_ if ${other} > 1`],
      [2, () => `${this.int(scope)} > 1`],
    ]);
  }

  collection(scope) {
    const { random } = this;
    const source = () => this.refer(random.pick(this.collections), scope);
    const some = Math.min(this.collections.length, 1);
    return random.weighted([
      [1, () => `{p: ${this.int(scope)}, if ${this.condition(scope)} {q: p}}`],
      [1, () => `[${this.int(scope)}, if ${this.condition(scope)} {2}]`],
      [some, source],
      [some, () => `{for k, v in ${source()} {"k\\(k)": v}}`],
      [some, () => `[for v in ${source()} if v > 1 {v}]`],
      [0.7, () => `(#F & {arg: ${this.int(scope)}}).out`],
    ]);
  }

  /** The chain of literals that leads to `place`, each either an earlier one or new. */
  enter(place) {
    const scope = [this.root];
    for (const label of place) {
      const { children } = scope.at(-1);
      const earlier = children.filter((child) => child.label === label);
      if (earlier.length === 0 || this.random.chance(0.3)) {
        earlier.unshift({ label, lines: [], children: [] });
        children.push(earlier[0]);
      }
      scope.push(earlier[0]);
    }
    return scope;
  }

  define(name) {
    const { random } = this;
    const place = random.pick(PLACES);
    const whole = this.enter(place);
    const depth = random.chance(0.6) ? place.length : random.between(0, place.length);
    const scope = whole.slice(0, depth + 1);
    const { lines } = scope.at(-1);
    // Repeating a top-level label inside braces would hide the real one from references.
    const label = [...place.slice(depth), name].join(": ");
    const isNested = depth < place.length;
    const path = [...place, name];
    const literal = isNested ? undefined : scope.at(-1);
    const value = () => (depth === 0 && isNested ? String(random.between(1, 3)) : this.int(scope));
    const defineInt = (isSure, write, inLiteral) => () => {
      lines.push(...[write()].flat());
      this.ints.push({ path, isSure, literal: inLiteral });
    };
    const declared = `${label}?: int`;
    random.weighted([
      [3, defineInt(true, () => `${label}: ${value()}`, literal)],
      [place.length > 0 ? 3 : 0, defineInt(false, () => `if ${this.condition(scope)} {${label}: ${value()}}`)],
      [2, defineInt(false, () => [declared, `if ${this.condition(scope)} {${label}: ${value()}}`], literal)],
      [2, defineInt(true, () => [`${label}: *0 | int`, `if ${this.condition(scope)} {${label}: ${value()}}`], literal)],
      [1, defineInt(true, () => [`let L${name} = ${value()}`, `${label}: L${name}`], literal)],
      [isNested ? 0 : 0.7, defineInt(true, () => [`${label}: int`, `for k in ["${name}"] {(k): ${value()}}`], literal)],
      [isNested ? 0 : 0.7, defineInt(true, () => [`${label}: int`, `[=~"^${name}$"]: ${value()}`], literal)],
      [
        isNested ? 0 : 0.7,
        defineInt(true, () => [`${label}: int`, `_e${name}`, `_e${name}: {${name}: ${value()}}`], literal),
      ],
      [
        isNested ? 0 : 2,
        () => {
          lines.push(`${label}: ${this.collection(scope)}`);
          this.collections.push({ path, literal });
        },
      ],
    ]);
  }

  write({ lines, children }, separator) {
    const all = [...lines, ...children.map((child) => `${child.label}: {${this.write(child, ", ")}}`)];
    const shuffled = all.map((line) => [this.random.fraction(), line]).sort(([a], [b]) => a - b);
    return shuffled.map(([, line]) => line).join(separator);
  }
}

export function generateWeb(random) {
  const weaver = new Weaver(random);
  random.several(3, 9, (index) => weaver.define(`f${index}`));
  return `${weaver.write(weaver.root, "\n")}\n#F: {arg: int, out: {p: arg, if arg > 1 {q: 2}}}\n`;
}
