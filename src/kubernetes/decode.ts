// Reads an object as the API server does: it refuses wrong types, drops unknown fields and fills in defaults.
import { setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import { unknownField } from "../base/shape.js";
import { fillDefaults } from "./defaults.js";
import type { FaultClass } from "./fault.js";
import { type Decoded, Field, GATED, type Inspection, isStruct, type Struct, UNKNOWN } from "./field.js";
import { Quantity } from "./formats/quantity.js";
import { decodeScalar, Misfit, wrongType, zeroOf } from "./scalars.js";
import type { Member, StructType, Type } from "./types.js";
import { FORMER_FIELDS, NEWER_FIELDS } from "./versions.js";

/** Text costs one step of the budget for this many characters. */
const CHARACTERS_A_STEP = 64;

function isZero(value: Decoded, { type }: Member): boolean {
  if (type.form === "intOrString") return value === 0;
  return value === "" || value === 0 || value === false || (value instanceof Quantity && value.milli === 0);
}

class Decoder {
  constructor(
    private readonly inspection: Inspection,
    private readonly path: (string | number)[],
    private readonly isSecret: boolean,
  ) {}

  private report(faultClass: FaultClass, message: string, help?: string): void {
    const inKey = faultClass !== "invalid" || undefined;
    this.inspection.faults.push({ class: faultClass, path: [...this.path], message, help, inKey });
  }

  /** A value that does not decode counts as unknown, so that no rule reports it again. */
  private misfit({ message, discreet, help }: Misfit, type: Type): Unknown {
    if (!this.isSecret || this.path[0] === "metadata") this.report("invalid", message, help);
    else this.report("invalid", discreet, type.form === "bytes" ? `${help}, or write it under \`stringData\`` : help);
    return UNKNOWN;
  }

  /** The API server reads the result of a patch with less care than a new object. */
  private cut(number: number, { message }: Misfit): number {
    const doubt = `a patch cuts it to ${number | 0}, but creating the object anew would fail`;
    this.inspection.faults.push({ class: "invalid", path: [...this.path], message, doubt });
    return number | 0;
  }

  value(data: unknown, type: Type): Decoded {
    this.inspection.budget.spend(typeof data === "string" ? 1 + Math.floor(data.length / CHARACTERS_A_STEP) : 1);
    if (data instanceof Unknown) return data;
    switch (type.form) {
      case "struct":
        if (data === null) return this.struct({}, type);
        return isStruct(data) ? this.struct(data, type) : this.misfit(wrongType("object", data), type);
      case "map":
        if (data === null) return undefined;
        return isStruct(data) ? this.map(data, type.item) : this.misfit(wrongType("object", data), type);
      case "list":
        if (data === null) return undefined;
        if (!Array.isArray(data)) return this.misfit(wrongType("array", data), type);
        return this.list(data, type.item);
      default: {
        const scalar = data === null ? zeroOf(type.form) : decodeScalar(type.form, data);
        if (!(scalar instanceof Misfit)) return scalar;
        const isCut = type.form === "int32" && this.inspection.live && Number.isSafeInteger(data);
        return isCut ? this.cut(data as number, scalar) : this.misfit(scalar, type);
      }
    }
  }

  private below(key: string | number, data: unknown, type: Type): Decoded {
    this.path.push(key);
    const value = this.value(data, type);
    this.path.pop();
    return value;
  }

  private list(data: unknown[], item: Type): Decoded {
    return data.map((each, index) => this.below(index, each, item));
  }

  private map(data: Struct, item: Type): Decoded {
    let map: Struct | undefined = this.inspection.isFragment ? { [UNKNOWN_REST]: UNKNOWN } : undefined;
    for (const key in data) {
      map ??= {};
      // In a patch, `null` removes the entry. Anywhere else it is a zero.
      setOwn(map, key, data[key] === null && this.inspection.live ? UNKNOWN : this.below(key, data[key], item));
    }
    return map;
  }

  private struct(data: Struct, type: StructType): Struct {
    const { members, name } = type;
    const newer = NEWER_FIELDS[name];
    const rest = this.inspection.isFragment ? UNKNOWN : data[UNKNOWN_REST];
    const struct: Struct = rest instanceof Unknown ? { [UNKNOWN_REST]: rest } : {};
    for (const key in data) {
      const written = data[key];
      const member = members.get(key);
      if (!member) this.stray(key, written, type);
      else if (written === null || written === undefined) continue;
      else if (newer?.[key] && !this.inspection.isSince(newer[key][1])) this.early(struct, member, written, newer[key]);
      else {
        const value = this.below(key, written, member.type);
        struct[key] = !member.isPointer && isZero(value, member) ? undefined : value;
      }
    }
    if (!(rest instanceof Unknown)) {
      for (const member of type.implied) struct[member.name] ??= this.struct({}, member.type as StructType);
    }
    fillDefaults(struct, name, rest instanceof Unknown, this.inspection);
    return struct;
  }

  /** A field that the newest version does not have. */
  private stray(key: string, written: unknown, type: StructType): void {
    if (written instanceof Unknown && (key === UNKNOWN_REST || !written.present)) return;
    const removed = FORMER_FIELDS[`${type.name}.${key}`];
    if (removed && !this.inspection.isSince(removed)) return;
    this.inspection.budget.spend(type.members.size);
    const { message, help } = unknownField([], key, [...type.members.keys()]);
    this.path.push(key);
    this.report("unknown-field", message, removed ? `Kubernetes 1.${removed} removed it` : help);
    this.path.pop();
  }

  /** A field that the cluster's version lacks, or has only behind a feature gate that is off unless someone set it. */
  private early(struct: Struct, { name, type }: Member, written: unknown, [added, enabled]: readonly number[]): void {
    const isGated = this.inspection.isSince(added);
    if (isGated) struct[name] = GATED;
    if (written instanceof Unknown && !written.present) return;
    this.path.push(name);
    if (isGated) {
      this.value(written, type);
      const help = Number.isFinite(enabled) ? `it needs no gate from Kubernetes 1.${enabled}` : undefined;
      this.report("not-checked", `\`${name}\` is dropped unless the cluster turns on its feature gate`, help);
    } else this.report("unknown-field", `unknown field \`${name}\``, `it came with Kubernetes 1.${added}`);
    this.path.pop();
  }
}

/** @param path Where `data` stands in the object, for the faults. */
export function decode(data: unknown, type: StructType, inspection: Inspection, path: string[] = []): Decoded {
  return new Decoder(inspection, path, type.name === "Secret").value(data, type);
}

export function decodeObject(object: unknown, type: StructType, inspection: Inspection): Field {
  return new Field(decode(object, type, inspection), inspection);
}
