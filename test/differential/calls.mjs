// Generates calls of the standard library, with arguments near the edges of what each function accepts.

import { generateGoTemplate, TEMPLATE_DATA } from "./go-templates.mjs";

const TOML_LINES = [
  ...["[t]", "[t.u]", "[[list]]", "[[list.sub]]", "# note", "a = 1", "a.b = 'x'", 'b = "q\\n"', "c = [1, 2.5, true]"],
  ...[
    "d = {e = 0x1F, f.g = -1_000}",
    "when = 1979-05-27T07:32:00Z",
    "day = 1979-05-27",
    '"k y" = 1.0',
    "e = inf",
    "f =",
  ],
];

/** By package: the kinds of argument, then the functions that take them. */
const SIGNATURES = {
  strings: {
    text: "Runes ToTitle ToCamel ToUpper ToLower Fields TrimSpace",
    "text part":
      "Compare Count Contains ContainsAny HasPrefix HasSuffix Index LastIndex IndexAny LastIndexAny Split SplitAfter Trim TrimLeft TrimRight TrimPrefix TrimSuffix",
    "text small": "MinRunes MaxRunes Repeat ByteAt",
    "text small small": "SliceRunes ByteSlice",
    "text part small": "SplitN SplitAfterN",
    "text part part small": "Replace",
    "texts part": "Join",
  },
  "encoding/toml": { document: "Marshal", toml: "Unmarshal" },
  "text/template": { "goTemplate templateData": "Execute", text: "HTMLEscape JSEscape" },
  strconv: {
    numeral: "Atoi ParseBool",
    "numeral base bits": "ParseInt ParseUint",
    "numeral floatBits": "ParseFloat",
    "int base": "FormatInt FormatUint",
    "number verb small floatBits": "FormatFloat",
    text: "Quote QuoteToASCII QuoteToGraphic",
    rune: "QuoteRune QuoteRuneToASCII QuoteRuneToGraphic IsPrint IsGraphic",
    quotation: "Unquote",
  },
  list: { numbers: "Sum Avg Min Max Product", texts: "SortStrings IsSortedStrings", "modest modest modest": "Range" },
  math: {
    number: "Floor Ceil Trunc Round RoundToEven Abs Signbit",
    positive: "Log Log10 Log2 Sqrt Logb Ilogb",
    modest: "Exp Exp2 Cbrt",
    "number positive": "MultipleOf Copysign Dim Mod Remainder Hypot",
    "positive modest": "Pow",
    "modest small": "Ldexp",
    "int int": "Jacobi",
    small: "Pow10",
  },
  "math/bits": {
    "int int": "And Or Xor Clear",
    "int small": "Lsh Rsh At",
    "int small small": "Set",
    int: "OnesCount Len",
  },
  regexp: {
    pattern: "Valid QuoteMeta",
    "pattern word": "Match Find FindSubmatch FindNamedSubmatch",
    "pattern word small": "FindAll FindAllSubmatch FindAllNamedSubmatch",
    "pattern word template": "ReplaceAll ReplaceAllLiteral",
  },
  path: {
    path: "Clean Split Base Dir Ext IsAbs VolumeName",
    "path system": "Clean Split Base Dir Ext IsAbs VolumeName SplitList ToSlash FromSlash",
    "path path system": "Rel Resolve",
    "paths system": "Join",
    "glob word system": "Match",
  },
  time: {
    duration: "Duration ParseDuration",
    int: "FormatDuration",
    timestamp: "Time Split",
    "layout timestamp": "FormatString",
    layoutAndTime: "Parse",
    "seconds int": "Unix",
  },
  net: {
    address:
      "IP IPv4 IPv6 IPCIDR LoopbackIP MulticastIP InterfaceLocalMulticastIP LinkLocalMulticastIP LinkLocalUnicastIP GlobalUnicastIP UnspecifiedIP ParseIP ToIP4 ToIP16 IPString",
    host: "FQDN SplitHostPort",
    "address small": "JoinHostPort",
    url: "URL AbsURL PathEscape PathUnescape QueryEscape QueryUnescape",
  },
  uuid: { uuid: "Parse URN ToInt Variant Version", int: "FromInt", "uuid text": "MD5 SHA1" },
  "encoding/json": {
    data: "Marshal MarshalStream",
    json: "Valid Compact HTMLEscape Unmarshal UnmarshalStream",
    "json part part": "Indent",
  },
  "encoding/yaml": { data: "Marshal MarshalStream", yaml: "Unmarshal UnmarshalStream" },
  "encoding/base64": { "null text": "Encode", "null encoded": "Decode", "null small": "EncodedLen DecodedLen" },
  "encoding/hex": { text: "Encode Dump", encoded: "Decode", small: "EncodedLen DecodedLen" },
  "encoding/csv": { table: "Encode", csv: "Decode" },
  "crypto/md5": { text: "Sum" },
  "crypto/sha1": { text: "Sum" },
  "crypto/sha256": { text: "Sum256 Sum224" },
  "crypto/sha512": { text: "Sum512 Sum384 Sum512_224 Sum512_256" },
  "crypto/hmac": { "hash text text": "Sign" },
};

const FUNCTIONS = Object.entries(SIGNATURES).flatMap(([path, groups]) =>
  Object.entries(groups).flatMap(([kinds, names]) => {
    // The text of encodings has far more cases than a function of numbers does.
    const copies = /json|yaml|time/.test(path) ? 5 : 1;
    return names.split(" ").flatMap((name) => Array(copies).fill({ path, name, kinds: kinds.split(" ") }));
  }),
);

const words = (text) => text.split(" ");
const LETTERS = [
  ...words("a b ab A , - é ß ǆ İ 世 😀 ｚ \" ' \\ <"),
  " ",
  " ",
  "\n",
  "\t",
  "\u00a0",
  "\u0085",
  "\u0007",
];
const YAML_TEXT = [
  ...words(
    "a b yes No ~ null true 1 0 0x1F 1e3 .5 _ : - # ? , [ { * & ! | > % @ ' \" --- << 2024-01-02 12:30 T é 😀 .inf",
  ),
  ...[" ", " ", "\n", "\n", "\t", ": ", "\r", "\u00a0", "long ".repeat(30)],
];
const YAML_SCALARS = words(
  "a yes ~ null True 1 -7 017 0o17 089 0x1F 1_000 1.50 1e3 -.5 2024-01-02 80:80 'it''s' \"a\\n\" [] {} [1,a] {k:v} !!str *x 12345678901234567890123",
);
const PATTERN_PARTS = [
  ...words(
    "a b ab . \\d \\w \\s \\. [a-c] [^a] [a\\-] [\\d-x] [[:alpha:]] \\pL \\b ^ $ | * + ? *? {2} {1,2} {2,1} {,1} ] }",
  ),
  ...words("(a) (a|b) (b*) (?:ab) (?P<n>a) (?<m>\\d+) (?i) (?s) (?=a) \\1 ( ) [ é"),
];
/** A layout takes at most one element from each group. */
const LAYOUT_PARTS = [
  "2006 06",
  "01 1 Jan January",
  "02 2 _2 002",
  "Mon Monday",
  "15 03 3",
  "04 4",
  "05 5",
  "PM",
  ".000 .999",
  "Z07:00 -0700 -07 MST",
];
const SPELLINGS = {
  2006: "2024 1999 99",
  Jan: "Feb dec Foo",
  January: "March may",
  Mon: "Tue sun",
  Monday: "Friday",
  PM: "AM PM pm",
  MST: "UTC CET GMT+3 AEST ab",
  "002": "060 366 400",
  ".000": ".123 .12",
  ".999": ".5 ,123456",
  "Z07:00": "Z +05:30 -08:00",
  "-0700": "+0100 -0330 Z",
  "-07": "+02 -25",
};

function argumentMakers(random) {
  const quote = JSON.stringify;
  const glued = (parts, least, most) => random.several(least, most, () => random.pick(parts)).join("");
  const from = (parts, least, most) => () => quote(glued(parts, least, most));
  const oneOf = (text) => () => random.pick(words(text));
  const listOf = (make) => () => `[${random.several(0, 4, make).join(", ")}]`;
  const damaged = (text, noise) => {
    const at = random.between(0, text.length);
    return random.chance(0.75) ? text : text.slice(0, at) + glued(noise, 0, 1) + text.slice(at + random.between(0, 1));
  };
  const int = () =>
    random.chance(0.7) ? random.between(-20, 300) : oneOf("4294967297 -9007199254740993 90061001002003")();
  const modest = () => (random.chance(0.5) ? random.between(-4, 9) : oneOf("0.5 -1.5 2.50 3.0 0.125 8.0 -0.3")());
  const positive = () => oneOf("1 2 3 10 64 1000 0.1 0.25 1.5 2.0 7.75 1e3 123456.789 1e-9")();
  const number = () => random.pick([int, modest, positive, oneOf("0.0 1e21 -2.5 1.005 999999.5 1234567.0")])();
  const data = (depth = 0) => {
    const keys = new Set(random.several(0, 3, from(YAML_TEXT, 0, 2)));
    return random.weighted([
      [4, from(YAML_TEXT, 0, 4)],
      [1, oneOf("null true 0 -12 1.50 0.001 'ab' 123456789012345678901234567890")],
      [depth < 3 ? 2 : 0, listOf(() => data(depth + 1))],
      [depth < 3 ? 2 : 0, () => `{${[...keys].map((key) => `${key}: ${data(depth + 1)}`).join(", ")}}`],
    ]);
  };
  const json = (depth = 0) =>
    random.weighted([
      [3, oneOf('null true 1 -0 1.0 1e2 -2.5E-3 12345678901234567890 "a" "<\\u00e9\\n>" "\\/"')],
      [depth < 3 ? 1 : 0, listOf(() => json(depth + 1))],
      [
        depth < 3 ? 1 : 0,
        () => `{ ${random.several(0, 3, () => `"${glued(words("a b 1 _"), 1, 2)}" :${json(depth + 1)}`)}}`,
      ],
    ]);
  const yaml = (indent = "") =>
    random.weighted([
      [3, () => ` ${random.pick(YAML_SCALARS)}`],
      [0.5, () => ` ${random.pick(words("| |- > >+"))}\n${indent} one\n${indent} two\n`],
      [2 - indent.length / 3, () => random.several(1, 3, () => `\n${indent}-${yaml(`${indent}  `)}`).join("")],
      [
        2 - indent.length / 3,
        () =>
          random
            .several(1, 3, () => `\n${indent}${oneOf("a b c d e 1 true x-y <<")()}:${yaml(`${indent}  `)}`)
            .join(""),
      ],
    ]);
  const layout = () => LAYOUT_PARTS.filter(() => random.chance(0.4)).map((group) => oneOf(group)());
  const address = () =>
    oneOf(
      "10.0.0.1 127.0.0.1 0.0.0.0 224.0.0.9 169.254.1.1 255.255.255.255 :: ::1 ff01::1 ff02::2 fe80::1%eth0 ::ffff:127.0.0.1 2001:db8:0:0:1:0:0:1 1:0:2:3:4:5:6:7 10.0.0.0/8 fd00::/64",
    )();
  const path = from(words("a b . .. / / / \\ c: x.y ; :"), 0, 5);
  return {
    int,
    modest,
    positive,
    number,
    data,
    path,
    paths: listOf(path),
    numbers: listOf(number),
    null: () => "null",
    small: () => random.between(-1, 5),
    seconds: () => random.between(-3e9, 5e9),
    text: from(LETTERS, 0, 7),
    part: from(LETTERS, 0, 1),
    texts: listOf(from(LETTERS, 0, 2)),
    word: from([...words("a a b ab 1 23 . - é /"), " ", "\n"], 0, 5),
    numeral: from(words("0 1 1 7 9 25 128 f T true - + _ . e 0x 0b p1 9223372036854775807"), 1, 3),
    base: oneOf("0 0 2 8 10 10 10 16 36 62 1"),
    bits: oneOf("0 8 32 64 64 65"),
    floatBits: oneOf("32 64 64"),
    verb: oneOf("101 69 102 102 103 71 98 120 88"),
    rune: oneOf("0 10 32 39 34 97 127 160 173 233 8232 19990 55296 128512 -1"),
    quotation: () => quote(damaged(oneOf('"a\\tb" \'c\' #"\\n"# "\\u00e9" "" `a`')(), words('" \\ x'))),
    pattern: from(PATTERN_PARTS, 1, 4),
    template: from(words("x $1 $0 $n $$ $ $ {1} {m} $2 -"), 0, 4),
    system: oneOf('"unix" "unix" "windows" "linux" "plan9"'),
    glob: from(words("a b * * ? [a-c] [^a] [ ] \\ - / 1"), 0, 4),
    duration: () =>
      quote(damaged(glued(words("1h 30m 1.5s 250ms 3us 7µs 9ns .5m 2562047h"), 1, 3), words("- + d 0 ."))),
    timestamp: () =>
      quote(
        damaged(
          `${oneOf("2024-02-29 1999-12-31 2023-02-29 0001-01-01")()}T${oneOf("00:00:00 23:59:59.5 12:07:09.000123")()}${oneOf("Z +05:30 -08:00")()}`,
          words("0 6 : t"),
        ),
      ),
    layout: () => quote(layout().join(random.pick([" ", "-", ":"]))),
    layoutAndTime: () => {
      const parts = layout();
      const text = parts.map((part) => oneOf(SPELLINGS[part] ?? "01 02 7 12 11 23 31 00")());
      return `${quote(parts.join(" "))}, ${quote(text.join(" "))}`;
    },
    address: () => quote(damaged(address(), words("0 : . f"))),
    host: from(words("a example com . . - -- A _ 1 : 80 [ ] [::1]"), 0, 5),
    url: from([...words("http:// x: // / a b.c : 80 @ ? # %20 %2 %C3%A9 [::1] + & é {"), " "], 0, 5),
    uuid: () =>
      quote(
        damaged(
          oneOf(
            "123e4567-e89b-12d3-a456-426614174000 urn:uuid:F47AC10B-58CC-4372-C567-0E02B2C3D479 {00000000-0000-0000-0000-000000000000} 123e4567e89b72d3e456426614174000",
          )(),
          words("0 g -"),
        ),
      ),
    json: () => quote(damaged(random.several(1, random.pick([1, 1, 2]), () => json()).join("\n"), words(', ] " 0'))),
    yaml: () => quote(random.pick(["", "", "# note\n", "base: &x {a: 1}\nuse:\n  <<: *x\n---\n"]) + yaml()),
    encoded: from([...words("YQ== YWI= YWJj 00 ff Ab = - z"), "\n"], 0, 3),
    table: listOf(listOf(() => (random.chance(0.8) ? from(LETTERS, 0, 2)() : oneOf("1 null [1,2]")()))),
    csv: from([...words('a b , , "x,y" "q""r" " ""'), "\n", "\n", "\r\n", " "], 0, 7),
    document: () => `{a: ${json()}, "k y": ${json()}, t: [{u: ${json()}}, {}], s: ${from(LETTERS, 0, 4)()}}`,
    toml: () => quote(random.several(0, 5, () => random.pick(TOML_LINES)).join("\n")),
    goTemplate: () => quote(generateGoTemplate(random)),
    templateData: () => TEMPLATE_DATA,
    hash: oneOf('"MD5" "SHA1" "SHA256" "SHA512_224" "sha1"'),
  };
}

export function generateCall(random) {
  const { path, name, kinds } = random.pick(FUNCTIONS);
  const makers = argumentMakers(random);
  return `import "${path}"\nx: ${path.split("/").at(-1)}.${name}(${kinds.map((kind) => makers[kind]()).join(", ")})\n`;
}
