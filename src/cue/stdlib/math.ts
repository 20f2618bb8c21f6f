import { Decimal } from "../decimal.js";
import { toInt } from "../scalar.js";
import { type PureFunction, type PurePackage, predicate, pure } from "./builtin.js";
import { cubeRoot, exp, log, log10, power } from "./math-decimal.js";
import { besselJ, besselY, erf, erfc, gamma, inverseErf, PI_DIGITS, SQRT_PI_DIGITS } from "./math-special.js";
import { absolute, binaryExponent, fromDouble, narrow, roundToWhole } from "./numbers.js";
import { refuse } from "./text.js";

export function mathPackage(): PurePackage {
  const two = Decimal.fromInt(2);
  return {
    ...constants(),
    Floor: pure(["number"], (x) => (x instanceof Decimal ? x.floor() : x)),
    Ceil: pure(["number"], (x) => (x instanceof Decimal ? x.ceil() : x)),
    Trunc: pure(["number"], (x) => toInt(Decimal.from(x).truncated())),
    Round: pure(["number"], (x) => toInt(roundToWhole(Decimal.from(x), "away"))),
    RoundToEven: pure(["number"], (x) => toInt(roundToWhole(Decimal.from(x), "even"))),
    MultipleOf: predicate(["number", "number"], (x, y) => {
      if (Decimal.from(y).isZero()) refuse("division by zero");
      return Decimal.from(x).divide(Decimal.from(y)).isInteger();
    }),
    Signbit: predicate(["number"], (x) => Decimal.from(x).negative),
    Jacobi: pure(["bigint", "bigint"], jacobi),

    Abs: ofDecimal((x) => new Decimal(false, x.magnitude, x.exponent).rounded()),
    Cbrt: ofDecimal(cubeRoot),
    Exp: ofDecimal(exp),
    Exp2: ofDecimal((x) => power(two, x)),
    Log: ofDecimal(log),
    Log10: ofDecimal(log10),
    Log2: ofDecimal((x) => log(x).divide(log(two))),
    Pow: ofDecimals(power),
    Pow10: pure(["int"], (exponent) => narrow(new Decimal(false, 1n, exponent))),
    Copysign: ofDecimals((x, y) => new Decimal(y.negative, x.magnitude, x.exponent)),
    Dim: ofDecimals((x, y) => (x.compare(y) > 0 ? x.subtract(y) : Decimal.fromInt(0))),

    Sqrt: ofDouble(Math.sqrt),
    Sin: ofDouble(Math.sin),
    Cos: ofDouble(Math.cos),
    Tan: ofDouble(Math.tan),
    Asin: ofDouble(Math.asin),
    Acos: ofDouble(Math.acos),
    Atan: ofDouble(Math.atan),
    Sinh: ofDouble(Math.sinh),
    Cosh: ofDouble(Math.cosh),
    Tanh: ofDouble(Math.tanh),
    Asinh: ofDouble(Math.asinh),
    Acosh: ofDouble(Math.acosh),
    Atanh: ofDouble(Math.atanh),
    Expm1: ofDouble(Math.expm1),
    Log1p: ofDouble(Math.log1p),
    Logb: ofDouble(binaryExponent),
    Ilogb: pure(["double"], (x) => Math.min(Math.max(binaryExponent(x), -(2 ** 31)), 2 ** 31 - 1)),
    Erf: ofDouble(erf),
    Erfc: ofDouble(erfc),
    Erfinv: ofDouble(inverseErf),
    Erfcinv: ofDouble((x) => inverseErf(1 - x)),
    Gamma: ofDouble(gamma),
    J0: ofDouble((x) => besselJ(0, x)),
    J1: ofDouble((x) => besselJ(1, x)),
    Y0: ofDouble((x) => besselY(0, x)),
    Y1: ofDouble((x) => besselY(1, x)),
    Jn: pure(["int", "double"], (order, x) => fromDouble(besselJ(order, x))),
    Yn: pure(["int", "double"], (order, x) => fromDouble(besselY(order, x))),
    Ldexp: pure(["double", "int"], (x, exponent) => fromDouble(x === 0 ? x : x * 2 ** exponent)),
    Atan2: ofDoubles(Math.atan2),
    Hypot: ofDoubles(hypotenuse),
    Mod: ofDoubles((x, y) => x % y),
    Remainder: ofDoubles(remainder),
  };
}

function constants(): PurePackage {
  return {
    E: Decimal.parse("2.71828182845904523536028747135266249775724709369995957496696763"),
    Pi: Decimal.parse(PI_DIGITS),
    Phi: Decimal.parse("1.61803398874989484820458683436563811772030917980576286213544861"),
    Sqrt2: Decimal.parse("1.41421356237309504880168872420969807856967187537694807317667974"),
    SqrtE: Decimal.parse("1.64872127070012814684865078781416357165377610071014801157507931"),
    SqrtPi: Decimal.parse(SQRT_PI_DIGITS),
    SqrtPhi: Decimal.parse("1.27201964951406896425242246173749149171560804184009624861664038"),
    Ln2: Decimal.parse("0.693147180559945309417232121458176568075500134360255254120680009"),
    Log2E: Decimal.parse("1.442695040888963407359924681001892137426645954152985934135449408"),
    Ln10: Decimal.parse("2.3025850929940456840179914546843642076011014886287729760333278"),
    Log10E: Decimal.parse("0.43429448190325182765112891891660508229439700580366656611445378"),
    MaxExp: 2 ** 31 - 1,
    MinExp: -(2 ** 31),
    MaxPrec: 2 ** 32 - 1,
    MaxBase: 62,
    ToNearestEven: 0,
    ToNearestAway: 1,
    ToZero: 2,
    AwayFromZero: 3,
    ToNegativeInf: 4,
    ToPositiveInf: 5,
    Below: -1,
    Exact: 0,
    Above: 1,
  };
}

function ofDecimal(compute: (x: Decimal) => Decimal): PureFunction {
  return pure(["number"], (x) => narrow(compute(Decimal.from(x))));
}

function ofDecimals(compute: (x: Decimal, y: Decimal) => Decimal): PureFunction {
  return pure(["number", "number"], (x, y) => narrow(compute(Decimal.from(x), Decimal.from(y))));
}

function ofDouble(compute: (x: number) => number): PureFunction {
  return pure(["double"], (x) => fromDouble(compute(x)));
}

function ofDoubles(compute: (x: number, y: number) => number): PureFunction {
  return pure(["double", "double"], (x, y) => fromDouble(compute(x, y)));
}

/** Scaled by the longer side, which rounds as Go does. */
function hypotenuse(x: number, y: number): number {
  const longer = Math.max(Math.abs(x), Math.abs(y));
  return longer === 0 ? 0 : longer * Math.sqrt(1 + (Math.min(Math.abs(x), Math.abs(y)) / longer) ** 2);
}

/** IEEE 754's remainder: x less the nearest multiple of y, the even one in a tie. */
function remainder(x: number, y: number): number {
  const divisor = Math.abs(y);
  let rest = Math.abs(x) % (2 * divisor);
  if (rest > divisor / 2) rest -= rest - divisor >= divisor / 2 ? 2 * divisor : divisor;
  return x < 0 ? -rest : rest;
}

function jacobi(top: bigint, bottom: bigint): number {
  if (bottom % 2n === 0n) refuse(`the second argument must be odd, not ${bottom}`);
  let symbol = top < 0n && bottom < 0n ? -1 : 1;
  let n = absolute(bottom);
  for (let a = ((top % n) + n) % n; a !== 0n; [a, n] = [n % a, a]) {
    for (; a % 2n === 0n; a /= 2n) if (n % 8n === 3n || n % 8n === 5n) symbol = -symbol;
    if (a % 4n === 3n && n % 4n === 3n) symbol = -symbol;
  }
  return n === 1n ? symbol : 0;
}
