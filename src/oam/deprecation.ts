// Definitions and parameters that their authors have marked as on their way out.
import { type DataObject, isDataObject, type Path } from "../base/data.js";
import type { Catalog } from "./catalog.js";
import { type Definition, textAt } from "./definition.js";
import { readMarkers } from "./markers.js";
import { mayHaveMarker, typesOf } from "./parameters/index.js";
import { Position } from "./parameters/position.js";
import { oncePerDefinition } from "./syntax.js";

const DEPRECATED_LABEL = "custom.definition.oam.dev/deprecated";
export const DEPRECATED_MARKER = "+deprecated";

const hasLabel = oncePerDefinition(
  ({ resource }) => textAt(resource, "metadata", "labels", DEPRECATED_LABEL) === "true",
);

export function isDeprecated(definition: Definition | undefined): boolean {
  return definition !== undefined && hasLabel(definition);
}

export interface DeprecatedParameter {
  /** Below `properties`. */
  readonly path: Path;
  /** Empty if the marker gives none. */
  readonly advice: string;
}

/** The properties that are set although their parameter is marked. The fields inside such a property are not listed. */
export function deprecatedParameters(
  definition: Definition,
  catalog: Catalog,
  properties: DataObject,
): DeprecatedParameter[] {
  const reader = mayHaveMarker(definition, catalog, DEPRECATED_MARKER) ? typesOf(definition, catalog) : undefined;
  const shape = reader?.parameter();
  if (!reader || !shape) return [];
  const found: DeprecatedParameter[] = [];
  const visit = (position: Position | undefined, path: Path): void => {
    const data = position?.data;
    if (!position || typeof data !== "object") return;
    if (Array.isArray(data)) for (const index of data.keys()) visit(position.item(index), [...path, index]);
    for (const key of isDataObject(data) ? Object.keys(data) : []) {
      const cases = position.casesOf(key);
      const advice = cases.map(
        (each) => readMarkers(each.flatMap(({ field }) => reader.commentsOf(field))).deprecation,
      );
      // If the value fits an alternative in which the parameter is not marked, that one may be meant.
      if (advice.includes(undefined)) visit(position.field(key, cases), [...path, key]);
      else if (advice[0] !== undefined) found.push({ path: [...path, key], advice: advice[0] });
    }
  };
  visit(new Position(reader, shape, properties, true), []);
  return found;
}
