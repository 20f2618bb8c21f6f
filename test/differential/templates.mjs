// Generates templates in the styles that authors of definitions use: a schema, and an output that reads it.

const NAMES = ["name", "port", "mode", "on", "env", "opts", "tags", "size"];
const SCALARS = [
  ["string", "string"],
  ["string", '*"a" | string'],
  ["string", '*"a" | "b" | "c"'],
  ["string", '"a" | "b"'],
  ["string", 'string & !="" | *"web"'],
  ["string", '=~"^[a-z]+$"'],
  ["string", "strings.MinRunes(1) & strings.MaxRunes(6)"],
  ["int", "int"],
  ["int", "*1 | int"],
  ["int", "int & >=1 & <=65535 | *80"],
  ["int", "uint & <100"],
  ["bool", "bool"],
  ["bool", "*false | bool"],
  ["bool", "*true | false"],
  ["any", "int | string"],
  ["any", "*null | string"],
  ["any", "number"],
  ["any", "_"],
  ["any", "{...}"],
];

/** A shape has a `kind`, the `text` of its schema, and `fields` or an `element`. */
class Author {
  constructor(random) {
    this.random = random;
    this.helpers = [];
  }

  helper(prefix, text) {
    const name = `${prefix}${this.helpers.length}`;
    this.helpers.push(prefix === "L" ? `let ${name} = ${text}` : `${name}: ${text}`);
    return name;
  }

  shape(depth) {
    const { random } = this;
    const nested = depth > 0 ? 1 : 0;
    const container = (kind, wrap) => () => {
      const element = this.shape(depth - 1);
      return { kind, element, text: wrap(element.text) };
    };
    return random.weighted([
      [
        6,
        () => {
          const [kind, text] = random.pick(SCALARS);
          return { kind, text };
        },
      ],
      [3 * nested, () => this.struct(depth - 1)],
      [nested, () => this.union(depth - 1)],
      [
        2 * nested,
        container("list", (text) => `${random.pick(["", "", "*[] | ", "list.MaxItems(1) & "])}[...${text}]`),
      ],
      [nested, container("map", (text) => `${random.pick(["", "", "*{} | "])}{[string]: ${text}}`)],
    ]);
  }

  struct(depth, names = NAMES) {
    const { random } = this;
    const fields = [...new Set(random.several(1, 4, () => random.pick(names)))].map((name) => ({
      name,
      marker: random.pick(["", "", "", "", "?", "?", "?", "!"]),
      shape: this.shape(depth),
    }));
    const lines = fields.map(({ name, marker, shape }) => `${name}${marker}: ${shape.text}`);
    const { name, marker, shape } = fields[0];
    if (random.chance(0.3)) {
      const test = { string: `${name} == "a"`, bool: name, int: `${name} > 1` }[shape.kind] ?? `${name} != _|_`;
      const guard = marker === "?" ? `if ${name} != _|_ ` : "";
      lines.push(`${guard}if ${test} {more${random.pick(["", "?"])}: ${this.shape(0).text}}`);
    }
    if (random.chance(0.1) && marker === "" && shape.kind === "string") lines.push(`alias: *"\\(${name})-x" | string`);
    if (random.chance(0.15))
      lines.push(this.helper("#Base", `{shared${random.pick(["", "?"])}: ${this.shape(0).text}}`));
    if (random.chance(0.1)) lines.push("...");
    if (random.chance(0.05))
      lines.push(`matchN(${random.pick(["1", ">0"])}, [{${name}!: _}, {${random.pick(NAMES)}!: "a"}])`);
    if (random.chance(0.05)) lines.push(`matchIf({${name}!: "a"}, {${random.pick(NAMES)}!: _}, _)`);
    const body = `{${lines.join(", ")}}`;
    const text = random.weighted([
      [5, () => body],
      [3, () => this.helper("#Def", body)],
      [0.7, () => `close(${body})`],
      [0.5, () => `${this.helper("#Def", body)} & {${name}?: _}`],
    ]);
    return { kind: "struct", fields, text };
  }

  union(depth) {
    const { random } = this;
    const isTagged = random.chance(0.5);
    const branches = random.several(2, 3, (index) => {
      const { text } = this.struct(depth);
      const branch = isTagged ? `{type: "t${index}", ${text}}` : text;
      return (index === 0 && random.chance(0.3) ? "*" : "") + branch;
    });
    if (random.chance(0.2)) branches.push(random.pick(["string", "null"]));
    return { kind: "any", text: branches.join(" | ") };
  }

  /** An expression that reads the value at `path`. */
  use(path, shape, depth) {
    const { random } = this;
    const when = (kind, weight) => (shape.kind === kind ? weight : 0);
    const item = `v${depth}`;
    return random.weighted([
      [2, () => path],
      [0.3, () => `json.Marshal(${path})`],
      [
        0.3,
        () =>
          path.startsWith("parameter") && !path.includes("[") ? this.helper(random.pick(["_h", "L"]), path) : path,
      ],
      [0.3, () => `*${path} | "fallback"`],
      [
        0.3,
        () =>
          `(${this.helper("#Fn", "{in: _, out: {value: in, if (in & string) != _|_ {text: true}}}")} & {in: ${path}}).out`,
      ],
      [0.3, () => `{if (${path} & ${random.pick(["string", "int", "[...]", "{...}", '"a"'])}) != _|_ {fits: true}}`],
      [0.2, () => `{if ${path} != null {set: ${path}}}`],
      [when("struct", 0.5), () => `${path} & {added: 1}`],
      [when("string", 0.3), () => `{kind: *"none" | string, if ${path} == "a" {kind: "first"}, again: kind}`],
      [when("list", 0.5), () => `[for i, x in ${path} if i > 0 {x}]`],
      [when("list", 0.3), () => `list.Contains(${path}, "a")`],
      [
        when("string", 1),
        () => random.pick([`"\\(context.name)-\\(${path})"`, `strings.ToUpper(${path})`, `${path} + "-x"`]),
      ],
      [when("string", 0.3), () => `{(${path}): true}`],
      [when("string", 0.3), () => `[if ${path} == "a" {1}, if ${path} == "b" {2}, 0][0]`],
      [when("int", 1), () => random.pick([`${path} * 2`, `"\\(${path})"`, `${path} / 4`, `div(${path}, 2)`])],
      [when("bool", 2), () => `{if ${path} {on: 1}, if !${path} {off: 1}}`],
      [when("struct", 8), () => this.output(path, shape, depth)],
      [when("struct", 0.7), () => `{${path}, added: 1}`],
      [when("struct", 0.7), () => `{for k, v in ${path} {(k): v}}`],
      [when("list", 5), () => `[for ${item} in ${path} {${this.use(item, shape.element, depth + 1)}}]`],
      [
        when("list", 1),
        () => random.pick([`len(${path})`, `list.Concat([${path}, [1]])`, `{if len(${path}) > 0 {first: ${path}[0]}}`]),
      ],
      [when("map", 5), () => `{for k, ${item} in ${path} {"p-\\(k)": ${this.use(item, shape.element, depth + 1)}}}`],
    ]);
  }

  output(path, shape, depth) {
    const { random } = this;
    const lines = shape.fields.map(({ name, marker, shape: inner }) => {
      const field = `${name}Out: ${this.use(`${path}.${name}`, inner, depth)}`;
      if (!random.chance(marker === "?" ? 0.93 : 0.15)) return field;
      const reference = random.chance(0.7) ? `${path}.${name}` : `${path}["${name}"]`;
      const otherwise = random.chance(0.3) ? `, if ${reference} == _|_ {${name}Out: "none"}` : "";
      return `if ${reference} != _|_ {${field}}${otherwise}`;
    });
    return `{${lines.join(", ")}}`;
  }

  template() {
    const parameter = this.struct(2);
    const output = this.output("parameter", parameter, 0);
    const body = [`output: ${output}`, `parameter: ${parameter.text}`, ...this.helpers].join("\n");
    const imports = ["strings", "list", "encoding/json"].filter((path) => body.includes(`${path.split("/").at(-1)}.`));
    return `${imports.map((path) => `import "${path}"\n`).join("")}${body}\n`;
  }
}

export function generateTemplate(random) {
  return new Author(random).template();
}
