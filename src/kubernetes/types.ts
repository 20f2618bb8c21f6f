// The fields of the built-in kinds. api.json gives each type as one line of `name:type`, which is parsed on first use.
// `*` marks a pointer, `[]` a list and `{}` a map. After the type, `@key` and `!` give the patch strategy.
import api from "./api.json" with { type: "json" };

const SCALAR_NAMES = [
  "string",
  "boolean",
  "int32",
  "int64",
  "number",
  "bytes",
  "time",
  "quantity",
  "intOrString",
  "any",
] as const;

export type ScalarName = (typeof SCALAR_NAMES)[number];

export type Type = { readonly form: ScalarName } | { readonly form: "list" | "map"; readonly item: Type } | StructType;

/** How a strategic merge patch treats a field. */
export interface PatchStrategy {
  /** A list is merged with the live list, by `key` if its items are objects. Any other list is replaced. */
  readonly merge: boolean;
  readonly key?: string;
  /** Live fields that the patch does not name are cleared. */
  readonly retainKeys: boolean;
}

export interface Member extends PatchStrategy {
  readonly name: string;
  readonly type: Type;
  /** Only a pointer tells `""`, `0`, `false` or `{}` from no value at all. */
  readonly isPointer: boolean;
}

const LINES: Readonly<Record<string, string>> = api.types;
const MEMBER = /([^ :]+):(\*?)([^ @!]+)(@[^ !]*)?(!?)/g;

export class StructType {
  readonly form = "struct";
  private parsed?: { members: Map<string, Member>; implied: Member[] };

  constructor(readonly name: string) {}

  get members(): ReadonlyMap<string, Member> {
    return (this.parsed ?? this.parse()).members;
  }

  /** The structs that exist, with their defaults, even if the user leaves them out. */
  get implied(): readonly Member[] {
    return (this.parsed ?? this.parse()).implied;
  }

  private parse() {
    const members = new Map<string, Member>();
    const implied: Member[] = [];
    for (const [, name, pointer, notation, merge, retain] of LINES[this.name].matchAll(MEMBER)) {
      const member: Member = {
        name,
        type: typeNamed(notation),
        isPointer: pointer !== "",
        merge: merge !== undefined,
        key: merge?.slice(1) || undefined,
        retainKeys: retain !== "",
      };
      members.set(name, member);
      if (member.type.form === "struct" && !member.isPointer && name !== "status") implied.push(member);
    }
    this.parsed = { members, implied };
    return this.parsed;
  }
}

const known = new Map<string, Type>(SCALAR_NAMES.map((form) => [form, { form }]));

function typeNamed(notation: string): Type {
  if (notation.startsWith("[]")) return { form: "list", item: typeNamed(notation.slice(2)) };
  if (notation.startsWith("{}")) return { form: "map", item: typeNamed(notation.slice(2)) };
  return known.get(notation) ?? structNamed(notation);
}

export function structNamed(name: string): StructType {
  if (!known.has(name)) known.set(name, new StructType(name));
  return known.get(name) as StructType;
}

/** The type one step below `type`, or `undefined` if nothing can stand there. */
export function typeBelow(type: Type, key: string | number): Type | undefined {
  if (type.form === "struct") return type.members.get(String(key))?.type;
  if (type.form === "list") return typeof key === "number" ? type.item : undefined;
  if (type.form === "map") return type.item;
  return type.form === "any" ? type : undefined;
}
