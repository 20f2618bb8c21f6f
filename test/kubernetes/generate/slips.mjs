// The small changes that people make to an object, on purpose or not. No slip knows any rule of Kubernetes.
import { dataAt } from "../../../src/base/data.js";
import { copy, isObject, placesOf } from "./tree.mjs";
import { isWritten, textFor, valueFor } from "./values.mjs";

const isScalar = ({ value }) => typeof value !== "object";
const isFilledList = ({ value }) => Array.isArray(value) && value.length > 0;

function rename(holder, key, newKey) {
  const value = holder[key];
  delete holder[key];
  holder[newKey] = value;
}

function ofAnotherType(random, value) {
  if (typeof value === "number" || typeof value === "boolean") return random.pick([String(value), 1.5, [value]]);
  if (Array.isArray(value)) return random.pick([value[0] ?? "", {}]);
  return random.pick(isObject(value) ? [[value], "text"] : [8080, true, [value], { value }]);
}

/** Each slip has its share of all slips, the places that it suits, and what it does there. */
const SLIPS = [
  [36, isScalar, (random, place, places) => Reflect.set(place.holder, place.key, valueFor(random, place, places))],
  [
    16,
    ({ holder }) => holder,
    (_, { holder, key }) => (Array.isArray(holder) ? holder.splice(key, 1) : delete holder[key]),
  ],
  [
    18,
    ({ type, value }) => type.form === "struct" && isObject(value),
    (random, { type, value, path }, places) => {
      const member = random.pick([...type.members.values()].filter(({ name }) => isWritten(type, name)));
      if (member) value[member.name] = valueFor(random, { type: member.type, path: [...path, member.name] }, places);
    },
  ],
  [8, isFilledList, (random, { value }) => value.push(copy(random.pick(value)))],
  [1, isFilledList, (_, { value }) => value.reverse()],
  [
    1,
    isFilledList,
    (random, { value }) =>
      value.push(
        ...Array(random.pick([3, 20, 32]))
          .fill(value[0])
          .map(copy),
      ),
  ],
  [
    7,
    ({ holderType }) => holderType?.form === "map",
    (random, { holder, key, path }) => rename(holder, key, textFor(random, path.at(-2), key, [])),
  ],
  [
    3,
    ({ holderType }) => holderType?.form === "struct",
    (random, { holder, key }) => rename(holder, key, random.pick([`${key}s`, key.slice(0, -1), key.toLowerCase()])),
  ],
  [
    4,
    (place) => place.holder && !isScalar(place),
    (_, { holder, key, value }) => Reflect.set(holder, key, Array.isArray(value) ? [] : {}),
  ],
  [3, ({ holder }) => holder, (_, { holder, key }) => Reflect.set(holder, key, null)],
  [
    3,
    ({ holder }) => holder,
    (random, { holder, key, value }) => Reflect.set(holder, key, ofAnotherType(random, value)),
  ],
].flatMap(([share, suits, apply]) => Array(share).fill({ suits, apply }));

/** @param sample What the object was made from. Most slips fall elsewhere, since every case shares that part. */
export function slip(random, object, sample, isFixed = () => false) {
  const places = placesOf(object).filter(
    ({ holderType, key, path }) => !isFixed(path) && (!holderType || isWritten(holderType, key)),
  );
  const added = places.filter(({ path, value }) => {
    const original = dataAt(sample, path);
    return original === undefined || (typeof value !== "object" && original !== value);
  });
  for (;;) {
    const { suits, apply } = random.pick(SLIPS);
    const place = random.pick((random.chance(0.7) ? added : places).filter(suits));
    if (place) return apply(random, place, places);
  }
}
