// What a scalar means to kubectl, whose YAML is 1.1 with Go's number syntax and without base 60.

export type YamlScalar = null | boolean | number | string;

const spellings = (words: string, value: YamlScalar): [string, YamlScalar][] =>
  words.split(" ").map((word) => [word, value]);

const WORDS = new Map<string, YamlScalar>([
  ...spellings("y Y yes Yes YES true True TRUE on On ON", true),
  ...spellings("n N no No NO false False FALSE off Off OFF", false),
  ...spellings(" ~ null Null NULL", null),
  ...spellings(".nan .NaN .NAN", Number.NaN),
  ...spellings(".inf .Inf .INF +.inf +.Inf +.INF", Number.POSITIVE_INFINITY),
  ...spellings("-.inf -.Inf -.INF", Number.NEGATIVE_INFINITY),
]);
const LONGEST_WORD = 5;

const SMALL_INTEGER = /^[1-9]\d{0,14}$/;
const INTEGER = /^([-+]?)(0x[\da-f]+|0o[0-7]+|0b[01]+|0[0-7]*|[1-9]\d*)$/i;
const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:e[-+]?\d+)?$/i;
const FRACTION = /^\.\d+(?:_\d+)*(?:e[-+]?\d+(?:_\d+)*)?$/i;

/** The value of an integer that fits 64 bits. A longer one is read as a float, or else as text. */
function integerOf(digits: string): bigint | undefined {
  const [, sign, magnitude] = (digits.length < 200 && INTEGER.exec(digits)) || [];
  if (magnitude === undefined) return undefined;
  const value = BigInt(/^0\d/.test(magnitude) ? `0o${magnitude}` : magnitude);
  if (sign === "-") return value <= 2n ** 63n ? -value : undefined;
  return value < (sign === "+" ? 2n ** 63n : 2n ** 64n) ? value : undefined;
}

/** The decimal digits of a number that is written as an integer. */
export function digitsOf(text: string): string | undefined {
  const digits = text.replaceAll("_", "");
  return integerOf(digits)?.toString() ?? /^\+?(-?\d+)$/.exec(digits)?.[1];
}

function numberOf(text: string): number | undefined {
  if (SMALL_INTEGER.test(text)) return Number(text);
  const digits = text.replaceAll("_", "");
  const integer = integerOf(digits);
  if (integer !== undefined) return Number(integer);
  const isFloat = text.startsWith(".") ? FRACTION.test(text) : FLOAT.test(digits);
  return isFloat && Number.isFinite(Number(digits)) ? Number(digits) + 0 : undefined;
}

/** The value of a scalar that is written without quotes. */
export function resolvePlain(text: string): YamlScalar {
  if (text.length <= LONGEST_WORD) {
    const word = WORDS.get(text);
    if (word !== undefined) return word;
  }
  const first = text[0];
  const mayBeNumber = (first >= "0" && first <= "9") || first === "-" || first === "+" || first === ".";
  return mayBeNumber ? (numberOf(text) ?? text) : text;
}

const isInteger = (text: string): boolean => integerOf(text.replaceAll("_", "")) !== undefined;

/** The value of a scalar under a tag, or `undefined` if it does not fit. Unknown tags leave text as it is. */
export function resolveTagged(tag: string, text: string): YamlScalar | undefined {
  const value = resolvePlain(text);
  switch (tag.replace(/^!<tag:yaml\.org,2002:(.*)>$/, "!!$1")) {
    case "!!null":
      return value === null ? null : undefined;
    case "!!bool":
      return typeof value === "boolean" ? value : undefined;
    case "!!int":
      return typeof value === "number" && isInteger(text) ? value : undefined;
    case "!!float":
      return typeof value === "number" ? value : undefined;
    case "!!binary": {
      const base64 = text.replaceAll("\n", "");
      const isValid = base64.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(base64);
      return isValid ? Buffer.from(base64, "base64").toString() : undefined;
    }
    default:
      return text;
  }
}

/** The string that a number becomes as a key: integers exactly, floats as Go prints them in 32 bits. */
export function numberKey(value: number, text: string): string {
  const integer = integerOf(text.replaceAll("_", ""));
  if (integer !== undefined) return String(integer);
  const single = Math.fround(value);
  if (!Number.isFinite(single)) return Number.isNaN(single) ? ".nan" : single > 0 ? ".inf" : "-.inf";
  let precision = 1;
  while (Math.fround(Number(single.toPrecision(precision))) !== single) precision++;
  const shortest = Number(single.toPrecision(precision));
  const size = Math.abs(shortest);
  if (size === 0 || (size >= 1e-4 && size < 1e6)) return String(shortest);
  return shortest.toExponential().replace(/e([-+])(\d)$/, "e$10$2");
}
