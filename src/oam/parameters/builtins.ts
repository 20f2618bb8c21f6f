// What CUE's predeclared names and validators say about a parameter's type.
import { ANY, type Constraint, type Kind, type Variant } from "./variant.js";

const bound = (name: string, operand: number): Constraint => ({ name, operand, text: `${name}${operand}` });
const integer = (...constraints: Constraint[]): Variant => ({ ...ANY, kind: "integer", constraints });

export const PREDECLARED: ReadonlyMap<string, Variant> = new Map([
  ["_", ANY],
  ["string", { ...ANY, kind: "string" }],
  ["bytes", { ...ANY, kind: "bytes" }],
  ["bool", { ...ANY, kind: "boolean" }],
  ...["int", "int64", "int128"].map((name) => [name, integer()] as const),
  ...["uint", "uint64", "uint128"].map((name) => [name, integer(bound(">=", 0))] as const),
  ...["number", "float", "float32", "float64"].map((name) => [name, { ...ANY, kind: "number" }] as [string, Variant]),
  ...[8, 16, 32].flatMap((bits) => [
    [`int${bits}`, integer(bound(">=", -(2 ** (bits - 1))), bound("<=", 2 ** (bits - 1) - 1))] as const,
    [`uint${bits}`, integer(bound(">=", 0), bound("<=", 2 ** bits - 1))] as const,
  ]),
  ["rune", integer(bound(">=", 0), bound("<=", 0x10ffff))],
]);

/** By name and by the number of arguments that makes each a validator, the kind of value that it judges. */
const VALIDATORS: readonly (readonly [RegExp, Kind])[] = [
  [/^strings\.(MinRunes|MaxRunes|HasPrefix|HasSuffix|Contains|ContainsAny)\/1$/, "string"],
  [/^(time\.(Duration|Time)|regexp\.Valid|uuid\.Valid|net\.(IP|IPv4|IPv6|IPCIDR|FQDN|URL|AbsURL))\/0$/, "string"],
  [/^(time\.Format|encoding\/(json|yaml)\.Validate)\/1$/, "string"],
  [/^list\.((MinItems|MaxItems|Contains)\/1|(UniqueItems|IsSortedStrings)\/0|MatchN\/2)$/, "list"],
  [/^struct\.(MinFields|MaxFields)\/1$/, "struct"],
  [/^math\.MultipleOf\/1$/, "number"],
  [/^(matchN\/2|matchIf\/3)$/, "any"],
];

export function validatorKind(name: string, argumentCount: number): Kind | undefined {
  return VALIDATORS.find(([pattern]) => pattern.test(`${name}/${argumentCount}`))?.[1];
}
