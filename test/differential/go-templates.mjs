// Generates templates for Go's `text/template`, over one set of data.

export const TEMPLATE_DATA = `{s: "a<é>", e: "", i: 3, z: 0, f: 1.50, t: true, n: null, l: [1, "x", null], none: [], m: {b: 2, a: {i: 7}}, r: [{i: 1}, {i: 2, s: "y"}]}`;

const VALUES =
  `. $ .s .s .e .i .i .z .f .t .n .l .none .m .r .m.a.i .absent .absent.x $.i $v 1 0 2.5 "x" "a" true nil`.split(" ");
const FUNCTIONS = "and or not len index slice eq ne lt le gt ge print println html js urlquery".split(" ");
const FORMATS = [`"%s|%5v" .s .i`, `"%03d %x%%" .i 255`, `"%-6.2f|%q" .f .s`, `"%v %t" .m .t`, `"%+d %e" .i .f`];

export function generateGoTemplate(random) {
  const operand = (depth) => (depth > 0 && random.chance(0.15) ? `(${pipeline(depth - 1)})` : random.pick(VALUES));
  const call = (depth, least) =>
    [random.pick(FUNCTIONS), ...random.several(least, least + 1, () => operand(depth))].join(" ");
  const pipeline = (depth) =>
    random.weighted([
      [6, () => operand(depth)],
      [3, () => call(depth, 1)],
      [1, () => `${operand(depth)} | ${call(0, 0)}`],
      [1, () => `printf ${random.pick(FORMATS)}`],
    ]);
  const action = (text) => `${random.pick(["{{", "{{ ", "{{- "])}${text}${random.pick(["}}", " }}", " -}}"])}`;
  const otherwise = (depth) => (random.chance(0.3) ? action("else") + list(depth) : "");
  const block = (head, depth, tail = "") =>
    action(head) + list(depth - 1) + tail + otherwise(depth - 1) + action("end");
  const source = () => random.pick([".l", ".m", ".r", ".none", ".i", ".absent"]);
  const node = (depth) =>
    random.weighted([
      [3, () => random.pick(["a", " b ", "\n", "}}"])],
      [4, () => action(pipeline(1))],
      [1, () => action(`$v ${random.pick([":=", "="])} ${pipeline(1)}`)],
      [0.3, () => random.pick(["{{/* note */}}", "{{- /* note */ -}}", `{{template "part" .i}}`])],
      [depth, () => block(`${random.pick(["if", "with"])} ${pipeline(1)}`, depth)],
      [depth / 2, () => block(`if ${pipeline(0)}`, depth, `${action(`else if ${pipeline(0)}`)}c`)],
      [
        depth,
        () =>
          block(
            `range ${random.pick(["", "$v := ", "$v, $w := "])}${source()}`,
            depth,
            random.pick(["", "{{break}}x", "{{continue}}x"]),
          ),
      ],
    ]);
  const list = (depth) => random.several(1, 2, () => node(depth)).join("");
  return `{{$v := 5}}{{define "part"}}[{{.}}]{{end}}${list(2)}`;
}
