// `velagate/kit`: definitions in TypeScript or JavaScript. docs/kit-reference.md describes each name.
export { at, concat, dedupe, each, eachField, field, filter, flatten, merge } from "./collections.js";
export { ifSet, match, named, orElse, when } from "./conditionals.js";
export { component, type Definition, policy, step, trait } from "./definition.js";
export { lib } from "./library.js";
export {
  add,
  and,
  div,
  eq,
  ge,
  gt,
  isIn,
  isSet,
  le,
  len,
  lt,
  matches,
  mul,
  ne,
  not,
  or,
  quotient,
  remainder,
  str,
  sub,
} from "./operators.js";
export { everyItem, keyed, patchContainer, strategy } from "./patches.js";
export { http, kube, provider, workflow } from "./providers.js";
export { cue } from "./raw.js";
export { type Infer, ifIs, p, type Schema } from "./schema.js";
export { condition, hasCondition, presets } from "./status.js";
export type { Fields, Operand, OptionalRef, Ref, Untyped, Value } from "./types.js";
