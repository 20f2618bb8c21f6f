// An object as a list of places, each with the type that Kubernetes gives it.
import { builtInKind } from "../../../src/kubernetes/kinds.js";
import { typeBelow } from "../../../src/kubernetes/types.js";

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** Unlike `structuredClone`, it also parts what YAML's aliases share. */
export const copy = (value) => JSON.parse(JSON.stringify(value));

/** Each place has `holder[key] === value`. The first is the object itself, which has no holder. */
export function placesOf(object) {
  const places = [];
  const visit = (place) => {
    places.push(place);
    const { value, type, path } = place;
    if (typeof value !== "object" || value === null) return;
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      const below = typeBelow(type, key);
      if (below) visit({ holder: value, holderType: type, key, value: value[key], type: below, path: [...path, key] });
    }
  };
  visit({ value: object, type: builtInKind(object.apiVersion, object.kind).type, path: [] });
  return places;
}

/** Items with one name are merged, other objects are added to their list, and a list of scalars is replaced. */
export function merge(target, part) {
  for (const [key, value] of Object.entries(part)) {
    const present = target[key];
    if (isObject(present) && isObject(value)) merge(present, value);
    else if (Array.isArray(present) && Array.isArray(value) && isObject(value[0])) mergeItems(present, value);
    else target[key] = copy(value);
  }
}

function mergeItems(list, items) {
  const nameOf = (item) => item?.name ?? item?.metadata?.name ?? JSON.stringify(item);
  for (const item of items) {
    const namesake = list.find((each) => isObject(each) && nameOf(each) === nameOf(item));
    if (namesake) merge(namesake, item);
    else list.push(copy(item));
  }
}
