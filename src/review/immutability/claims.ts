// Finds the fields of Kubernetes objects that marked values are rendered into, which they are said to claim.
//
// The scalars of a marked value are replaced by unknown values, and it claims the scalars that turn unknown.
import { groupBy } from "../../base/collections.js";
import { type Data, type DataObject, dataAt, type Path, Unknown } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import type { TypeReader } from "../../oam/parameters/reader.js";
import { type Delivery, type Use, usesOf } from "../../plan/delivery.js";
import { Editor, PlannedUse } from "../../plan/use.js";
import type { Version } from "../version.js";
import { mapLeaves, markedValues } from "./changes.js";
import { type Comparison, fieldOf } from "./comparison.js";
import { forEachField } from "./fields.js";
import type { Rendered } from "./renderer.js";

export interface Claim {
  readonly use: Use;
  readonly path: Path;
  readonly value: Data;
  /** The value is written, and no default. */
  readonly isWritten: boolean;
  /** The field holds a part of the value as it is, and nothing that is computed from it. */
  readonly isCopy: boolean;
  /** A field of an object, and what the use renders there. */
  readonly field: string;
  readonly rendered: Data;
}

const PROBE = new Unknown("an immutable value", true);

/** The delivery with only these uses, of which the first is the component. */
export function madeOf(delivery: Delivery, [component, ...traits]: readonly Use[]): Delivery {
  return { ...delivery, component, traits };
}

/**
 * The claims of one use's marked values.
 * @param render Gives the objects for the use, or for a stand-in with other properties.
 */
export function claimsOfUse(
  { renderer, sources, after }: Comparison,
  use: Use,
  readers: readonly TypeReader[],
  version: Version,
  render: (use: Use) => Rendered[],
): Claim[] {
  const given = sources.propertiesOf(use, version === after);
  const marked = readers.flatMap((reader) => markedValues(reader, renderer.parameters(use, given, version) ?? given));
  const objects = lazy(() => render(use));
  return marked.flatMap(({ path, value }) => {
    const scalars = new Set<Data>();
    const probe = mapLeaves(value, (scalar) => {
      scalars.add(scalar);
      return PROBE;
    });
    const properties = new Editor(after.scope.budget).put(use.properties ?? {}, path, probe) as DataObject;
    const probed = render(PlannedUse.written(use.kind, use.type, use.name, properties, use.place));
    const isWritten = dataAt(given, path) !== undefined;
    const found: Claim[] = [];
    forEachField(objects(), probed, (field, rendered, twin) => {
      if (!(twin instanceof Unknown && twin.reason === PROBE.reason)) return;
      found.push({ use, path, value, isWritten, isCopy: scalars.has(rendered), field, rendered });
    });
    return found;
  });
}

/**
 * The claims of a delivery's marked values, by marked field and claimed field, in the order of its traits.
 * @param other The delivery of the other version, whose markers count too.
 */
export function claimsOf(
  comparison: Comparison,
  delivery: Delivery,
  version: Version,
  other: Delivery,
): Map<string, Claim[]> {
  const { renderer, after } = comparison;
  const uses = usesOf(delivery);
  const counterparts = groupBy(usesOf(other), (use) => fieldOf({ use, path: [] }));
  const claims = uses.flatMap((use, position) => {
    const counterpart = counterparts.get(fieldOf({ use, path: [] }))?.[0];
    if (!counterpart) return [];
    const readers = version === after ? comparison.markers(counterpart, use) : comparison.markers(use, counterpart);
    return claimsOfUse(comparison, use, readers, version, (last) =>
      renderer.objects(madeOf(delivery, [...uses.slice(0, position), last]), version),
    );
  });
  return groupBy(claims, (claim) => `${fieldOf(claim)} ${claim.field}`);
}
