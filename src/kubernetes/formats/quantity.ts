const DECIMAL_EXPONENTS: Readonly<Record<string, number>> = {
  n: -9,
  u: -6,
  m: -3,
  k: 3,
  M: 6,
  G: 9,
  T: 12,
  P: 15,
  E: 18,
};
const BINARY_PREFIXES = "KMGTPE";

/** The API server takes a quantity without digits, such as `Mi`, as zero. */
const QUANTITY = /^([+-]?)(\d*(?:\.\d*)?)(?:([KMGTPE])i|[eE]([+-]?\d{1,18})|([numkMGTPE]))?$/;

/** An amount such as `500m` or `2Gi`. */
export class Quantity {
  /** @param milli Thousandths, rounded away from zero as the API server rounds resources. */
  private constructor(
    readonly text: string,
    readonly milli: number,
  ) {}

  static parse(written: string): Quantity | undefined {
    const text = written.replace(/^ +/, "").trimEnd();
    const match = text === "" || /[\t\n\r]/.test(written) ? null : QUANTITY.exec(text);
    if (!match) return undefined;
    const [, sign, digits, binary, exponent, decimal] = match;
    const power = 3 + Number(exponent ?? DECIMAL_EXPONENTS[decimal] ?? 0);
    // Number() scales decimal text exactly, which multiplying would not.
    const scaled = Number(`0${digits}e${power}`) * 1024 ** (binary ? BINARY_PREFIXES.indexOf(binary) + 1 : 0);
    return new Quantity(text, (sign === "-" ? -1 : 1) * Math.ceil(scaled));
  }
}

/** Help for text that is no quantity. Most such text has a unit as people write it. */
export function quantityHelp(text: string): string {
  const [, amount, letter, binary] = /^(\d{1,20}(?:\.\d{1,20})?) ?([kmgtp])(i?)b?$/i.exec(text) ?? [];
  if (!amount) return "write a number and perhaps a unit, such as `2`, `500m`, `512Mi` or `10G`";
  const unit = letter.toUpperCase();
  if (binary) return `did you mean \`${amount}${unit}i\`?`;
  return `did you mean \`${amount}${unit}i\`? For powers of ten, write \`${amount}${unit === "K" ? "k" : unit}\``;
}
