// Generates small CUE programs from few names and values, so that their parts often meet.

const LABELS = ["a", "b", "c"];
const words = (text) => text.split(" ");

class Writer {
  constructor(random) {
    this.random = random;
    /** What an expression may refer to. A name is added once its value is written, so there are no cycles. */
    this.names = [];
  }

  one(text) {
    return this.random.pick(words(text));
  }

  reference() {
    if (this.names.length === 0) return this.atom();
    const { random } = this;
    return random.pick(this.names) + (random.chance(0.25) ? this.one('.a .b .c [0] ["a"]') : "");
  }

  atom() {
    return this.one('1 1 2 3 "a" "a" "b" true false null 1.5');
  }

  constraint() {
    return this.one('int int string string number bool _ >0 <3 >=1 <=1 !=1 !=null !="a" =~"a" uint8 {...} [...]');
  }

  disjunction(term) {
    const { random } = this;
    return `(${random.several(2, 3, (index) => (random.chance(index === 0 ? 0.6 : 0.1) ? "*" : "") + term()).join(" | ")})`;
  }

  scalar(depth) {
    const inner = () => this.scalar(depth - 1);
    const deeper = depth > 0 ? 1 : 0;
    return this.random.weighted([
      [4, () => this.atom()],
      [2, () => this.constraint()],
      [2, () => this.reference()],
      [3 * deeper, () => this.disjunction(inner)],
      [deeper, () => `(${inner()} & ${inner()})`],
      [deeper / 2, () => `(${inner()} ${this.one("+ - * / == != < && ||")} ${inner()})`],
      [deeper / 2, () => `"x\\(${this.reference()})"`],
      [deeper / 2, () => `(${this.condition()})`],
      [deeper / 3, () => `${this.one("len len or and")}(${this.random.chance(0.5) ? this.reference() : this.list(0)})`],
    ]);
  }

  condition() {
    return this.random.weighted([
      [4, () => `${this.reference()} ${this.one("!= != ==")} _|_`],
      [2, () => `${this.reference()} ${this.one("== !=")} ${this.atom()}`],
      [1, () => this.one("true true false")],
    ]);
  }

  /** Writes with more names in scope. */
  within(names, write) {
    const outer = this.names;
    this.names = [...outer, ...names];
    const text = write();
    this.names = outer;
    return text;
  }

  loop(body) {
    const source = this.random.chance(0.6) ? this.reference() : this.one('["a","b"] {a:1,b:2} [{a:1}] []');
    return this.within(
      ["k", "v"],
      () => `for k, v in ${source} ${this.random.chance(0.2) ? `if ${this.condition()} ` : ""}${body()}`,
    );
  }

  list(depth) {
    const { random } = this;
    const item = () =>
      random.weighted([
        [5, () => this.value(depth - 1)],
        [1, () => `if ${this.condition()} {${this.value(depth - 1)}}`],
        [1, () => this.loop(() => `{${this.value(depth - 1)}}`)],
      ]);
    const rest = random.chance(0.35) ? [`...${random.chance(0.8) ? this.value(depth - 1) : ""}`] : [];
    return `[${[...random.several(0, 2, item), ...rest].join(", ")}]`;
  }

  struct(depth) {
    const { random } = this;
    const outer = this.names;
    const labels = random.several(0, 3, () => random.pick(LABELS));
    this.names = outer.filter((name) => !labels.includes(name));
    const declarations = labels.map((label, index) =>
      this.declaration(label, !labels.includes(label, index + 1), depth),
    );
    this.names = outer;
    if (random.chance(0.2)) declarations.reverse();
    if (random.chance(0.1)) declarations.push("...");
    return `{${declarations.join(", ")}}`;
  }

  declaration(label, isLast, depth) {
    const value = () => this.value(depth - 1);
    const field = (marker) => () => {
      const text = `${label}${marker}: ${value()}`;
      if (isLast) this.names = [...this.names, label];
      return text;
    };
    const nested = depth > 0 ? 1 : 0;
    return this.random.weighted([
      [8, field("")],
      [3, field("?")],
      [0.5, field("!")],
      [0.5, () => `${this.one("_h #H")}: ${value()}`],
      [1, () => `[${this.one('string string =~"^a" !="b"')}]: ${value()}`],
      [0.3, () => `[N=string]: ${this.within(["N"], value)}`],
      [0.3, () => `(${this.one('"a" "b" "c"')}): ${value()}`],
      [1.5 * nested, () => this.structure(depth - 1)],
      [2 * nested, () => `if ${this.condition()} ${this.struct(depth - 1)}`],
      [nested, () => this.loop(() => `{"\\(k)": ${value()}}`)],
    ]);
  }

  structure(depth) {
    const inner = () => this.structure(depth - 1);
    const deeper = depth > 0 ? 1 : 0;
    return this.random.weighted([
      [5, () => this.struct(depth)],
      [this.structs.length > 0 ? 4 : 0, () => this.random.pick(this.structs)],
      [0.7, () => `close(${this.struct(depth)})`],
      [3 * deeper, () => `(${inner()} & ${this.struct(depth - 1)})`],
      [1.5 * deeper, () => this.disjunction(inner)],
    ]);
  }

  value(depth) {
    return this.random.weighted([
      [5, () => this.scalar(Math.min(depth + 1, 2))],
      [depth > 0 ? 3 : 0, () => this.structure(depth)],
      [depth > 0 ? 1 : 0, () => this.list(depth)],
      [
        depth > 0 ? 0.1 : 0,
        () => `matchN(${this.one("1 1 0 >0")}, [${this.value(depth - 1)}, ${this.value(depth - 1)}])`,
      ],
    ]);
  }

  program() {
    const { random } = this;
    const lines = [];
    this.structs = [];
    for (const name of [...random.several(0, 2, (index) => this.one("#D #D _p") + index), "x", "y"]) {
      if (name === "y" && random.chance(0.5)) break;
      const isStruct = random.chance(0.75);
      const conjuncts = random.several(1, name === "x" ? 2 : 1, () => (isStruct ? this.structure(2) : this.value(1)));
      lines.push(...conjuncts.map((text) => `${name}: ${text}\n`));
      this.names = [...this.names, name];
      if (isStruct) this.structs.push(name);
    }
    return (random.chance(0.2) ? lines.reverse() : lines).join("");
  }
}

export function generateProgram(random) {
  return new Writer(random).program();
}
