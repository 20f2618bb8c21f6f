// Spoils every field that the samples and parts reach, one at a time. Random slips leave many a rare field alone.
import { dataAt } from "../../../src/base/data.js";
import { unslippedObjects } from "./cases.mjs";
import { copy, isObject, placesOf } from "./tree.mjs";
import { isWritten } from "./values.mjs";

/** Enough objects to hold nearly every part. */
const OBJECTS = 4000;

const NUMBERS = [-1, 1_000_000];
const WRONG_VALUES = {
  string: ["", "../No good"],
  int32: NUMBERS,
  int64: NUMBERS,
  intOrString: [-1, "No good"],
  quantity: [-1],
  boolean: [true, false],
};

/** What to put in place of `value`. `undefined` removes it. */
function replacementsOf(type, value) {
  if (value === undefined) return WRONG_VALUES[type.form] ?? (type.form === "struct" ? [{}] : []);
  if (type.form !== "list") return [undefined, ...(WRONG_VALUES[type.form] ?? [])].filter((each) => each !== value);
  const wrongItems = (WRONG_VALUES[type.item.form] ?? []).map((item) => [item]);
  return [undefined, [...value, ...value.slice(0, 1)], ...wrongItems];
}

/** A field counts anew under another holder, since the rules of a type can depend on where it stands. */
function fieldsOf(object) {
  return placesOf(object)
    .filter(({ type, value }) => type.form === "struct" && isObject(value))
    .flatMap(({ type, value, path }) => {
      const holders = path.filter((key) => typeof key === "string").slice(-2);
      return [...type.members.values()]
        .filter(({ name }) => isWritten(type, name) && (path.length > 0 || name !== "metadata"))
        .map(({ name, type: own }) => ({
          identity: `${holders} ${type.name}.${name} ${name in value}`,
          spoil: () => replacementsOf(own, value[name]).map((each) => withValue(object, path, name, each)),
        }));
    });
}

function withValue(object, path, name, value) {
  const spoilt = copy(object);
  dataAt(spoilt, path)[name] = value;
  return { object: copy(spoilt) };
}

export function sweptCases() {
  const seen = new Set();
  // The smallest object with a field is the least likely to have another fault.
  const objects = unslippedObjects(OBJECTS)
    .map((object) => ({ object, size: JSON.stringify(object).length }))
    .sort((a, b) => a.size - b.size);
  return objects
    .flatMap(({ object }) => fieldsOf(object).filter(({ identity }) => !seen.has(identity) && seen.add(identity)))
    .flatMap(({ spoil }) => spoil());
}
