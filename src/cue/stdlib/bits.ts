import { LimitError } from "../../base/limits.js";
import { toInt } from "../scalar.js";
import { type PurePackage, pure } from "./builtin.js";
import { absolute } from "./numbers.js";
import { refuse } from "./text.js";

const MAX_SHIFT = 100_000;

export function bitsPackage(): PurePackage {
  return {
    Lsh: pure(["bigint", "int"], (x, count) => toInt(x << growth(count))),
    Rsh: pure(["bigint", "int"], (x, count) => toInt(x >> position(count))),
    At: pure(["bigint", "int"], (x, index) => Number((x >> position(index)) & 1n)),
    Set: pure(["bigint", "int", "int"], (x, index, bit) => {
      if (bit !== 0 && bit !== 1) refuse("a bit must be 0 or 1");
      const mask = 1n << growth(index);
      return toInt(bit === 1 ? x | mask : x & ~mask);
    }),
    And: pure(["bigint", "bigint"], (a, b) => toInt(a & b)),
    Or: pure(["bigint", "bigint"], (a, b) => toInt(a | b)),
    Xor: pure(["bigint", "bigint"], (a, b) => toInt(a ^ b)),
    Clear: pure(["bigint", "bigint"], (a, b) => toInt(a & ~b)),
    OnesCount: pure(["bigint"], (x) => absolute(x).toString(2).replaceAll("0", "").length),
    Len: pure(["bigint"], (x) => (x === 0n ? 0 : absolute(x).toString(2).length)),
  };
}

function position(index: number): bigint {
  return index < 0 ? refuse("negative bit position") : BigInt(index);
}

function growth(count: number): bigint {
  if (count > MAX_SHIFT) throw new LimitError(`a shift would pass ${MAX_SHIFT} bits`);
  return position(count);
}
