// What the build knows of a reference's fields, so that a misspelt one fails in JavaScript too.
import { KitError, unknownName } from "./error.js";
import type { Expression } from "./syntax.js";

export interface Shape {
  /** The fields of an object. */
  readonly fields?: ReadonlyMap<string, Shape>;
  /** The items of a list, or the values of a map. */
  readonly item?: Shape;
  readonly kind?: "list" | "map" | "scalar";
  /** All the strings that it can be. */
  readonly values?: readonly string[];
  /** The default, which status blocks have to apply themselves. */
  readonly fallback?: Expression;
}

export const ANY_SHAPE: Shape = {};
export const SCALAR: Shape = { kind: "scalar" };

export function listShape(item: Shape = ANY_SHAPE): Shape {
  return { kind: "list", item };
}

/** @throws KitError if there can be no such field. */
export function shapeOfField({ fields, item = ANY_SHAPE, kind }: Shape, name: string, title: string): Shape {
  const found = fields?.get(name);
  if (found) return found;
  if (fields) throw unknownName(`\`${title}\``, name, [...fields.keys()]);
  if (kind === "scalar" || (kind === "list" && !/^\d+$/.test(name))) {
    throw new KitError(`\`${title}\` has no \`${name}\`; use the kit's functions on it, such as each, len and str`);
  }
  return item;
}

/** A shape that allows what any of these does. */
export function eitherShape(shapes: readonly Shape[]): Shape {
  const objects = shapes.flatMap(({ fields }) => fields ?? []);
  if (shapes.length === 1) return shapes[0];
  if (shapes.every(({ kind }) => kind === "scalar")) return SCALAR;
  if (shapes.every(({ kind }) => kind === "list"))
    return listShape(eitherShape(shapes.flatMap(({ item }) => item ?? [])));
  if (objects.length < shapes.length) return ANY_SHAPE;
  const names = new Set(objects.flatMap((fields) => [...fields.keys()]));
  return {
    fields: new Map([...names].map((name) => [name, eitherShape(objects.flatMap((each) => each.get(name) ?? []))])),
  };
}
