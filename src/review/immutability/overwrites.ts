// Finds the marked values that change because a trait writes over them, while their own properties stay.
//
// A marked value claims the fields of the objects that it is rendered into. To find those, its scalars are replaced
// by unknown values, and it claims the scalars that turn unknown. A claim stands if no later trait changes the field.
import { groupBy } from "../../base/collections.js";
import { type Data, type DataObject, dataAt, isDataObject, type Path, Unknown } from "../../base/data.js";
import { type Delivery, type Use, usesOf } from "../../plan/delivery.js";
import { Editor, PlannedUse } from "../../plan/use.js";
import type { Version } from "../version.js";
import { isSame, mapLeaves, markedValues } from "./changes.js";
import { type Comparison, type Difference, fieldOf } from "./comparison.js";
import type { Rendered } from "./renderer.js";

export interface Overwrite extends Difference {
  /** The trait of the new version that writes over the value, if it has no marked field of its own for that. */
  readonly by?: Use;
}

interface Claim {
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

/**
 * Calls `visit` for each scalar in some objects, with what stands at the same position in `twins`. The scalar's field
 * is named so that it is found again after an update: objects and list items go by their names.
 */
function forEachField(
  objects: readonly Rendered[],
  twins: readonly Rendered[],
  visit: (field: string, value: Data, twin: Data | undefined) => void,
): void {
  const descend = (field: string, value: Data, twin: Data | undefined): void => {
    const parts = Array.isArray(value) ? [...value.entries()] : isDataObject(value) && Object.entries(value);
    if (!parts) visit(field, value, twin);
    for (const [key, part] of parts || []) {
      const name = typeof key === "number" ? (dataAt(part, ["name"]) ?? key) : key;
      descend(`${field}/${JSON.stringify(name)}`, part, twin instanceof Unknown ? undefined : dataAt(twin, [key]));
    }
  };
  for (const [index, { name = null, data }] of objects.entries()) {
    const object = JSON.stringify([dataAt(data, ["kind"]), dataAt(data, ["metadata", "name"]) ?? name]);
    descend(object, data, twins[index]?.data);
  }
}

function fieldsOf(objects: readonly Rendered[]): Map<string, Data> {
  const fields = new Map<string, Data>();
  forEachField(objects, [], (field, value) => fields.set(field, value));
  return fields;
}

/** The delivery with only these uses, of which the first is the component. */
function madeOf(delivery: Delivery, [component, ...traits]: readonly Use[]): Delivery {
  return { ...delivery, component, traits };
}

export class Overwrites {
  private readonly found = new Map<string, Overwrite[]>();

  constructor(private readonly comparison: Comparison) {}

  /** All that differs between two deliveries: in their properties, and by what their traits write over. */
  differences(old: Delivery, delivery: Delivery): Overwrite[] {
    const { before, after, renderer } = this.comparison;
    after.scope.budget.spend(1);
    const key = renderer.keyOf(old, before) + renderer.keyOf(delivery, after);
    let differences = this.found.get(key);
    if (!differences) {
      const written = this.comparison.parts(old, delivery);
      const reported = new Set(written.map(({ use }) => use));
      differences = [...written, ...this.between(old, delivery).filter(({ use, by }) => by || !reported.has(use))];
      this.found.set(key, differences);
    }
    return differences;
  }

  private between(old: Delivery, delivery: Delivery): Overwrite[] {
    const { before, after, renderer, sources } = this.comparison;
    const written = ({ traits }: Delivery, isNew: boolean): Data =>
      traits.map((trait) => [trait.type, sources.propertiesOf(trait, isNew)]);
    if (isSame(written(old, false), written(delivery, true))) return [];
    const [oldFields, fields] = [fieldsOf(renderer.objects(old, before)), fieldsOf(renderer.objects(delivery, after))];
    if (fields.size === 0) return [];
    const oldClaims = this.claimsOf(old, before, delivery);
    return [...this.claimsOf(delivery, after, old)].flatMap(([key, claims]): Overwrite[] => {
      const [{ field }] = claims;
      const [olds, from, to] = [oldClaims.get(key), oldFields.get(field), fields.get(field)];
      if (!olds || from === undefined || isSame(from, to)) return [];
      const [was, is] = [standingOf(olds, from), standingOf(claims, to)];
      if (was && is) {
        const same = isSame(was.value, is.value);
        const kind = same === undefined ? "uncertain" : was.isWritten ? "changed" : "default";
        return same ? [] : [{ kind, use: is.use, path: is.path, from: was.value, to: is.value }];
      }
      const claim = is ?? claims[claims.length - 1];
      // What a template computes from a value, or a default, is not certain to be what the marker is meant to keep.
      const isPlain = olds.some(({ isWritten, isCopy }) => isWritten && isCopy);
      const kind = !isPlain || isSame(from, to) === undefined ? "uncertain" : to === undefined ? "removed" : "changed";
      return [
        { kind, use: claim.use, path: claim.path, from, to, by: is ? undefined : this.overwriter(delivery, claim) },
      ];
    });
  }

  /** The claims of a delivery's marked values, by marked field and claimed field, in the order of its traits. */
  private claimsOf(delivery: Delivery, version: Version, other: Delivery): Map<string, Claim[]> {
    const { comparison } = this;
    const { renderer, sources, after } = comparison;
    const uses = usesOf(delivery);
    const counterparts = groupBy(usesOf(other), (use) => fieldOf({ use, path: [] }));
    const claims = uses.flatMap((use, position) => {
      const counterpart = counterparts.get(fieldOf({ use, path: [] }))?.[0];
      if (!counterpart) return [];
      const readers = version === after ? comparison.markers(counterpart, use) : comparison.markers(use, counterpart);
      if (readers.length === 0) return [];
      const given = sources.propertiesOf(use, version === after);
      const marked = readers.flatMap((reader) =>
        markedValues(reader, renderer.parameters(use, given, version) ?? given),
      );
      const render = (last: Use): Rendered[] =>
        renderer.objects(madeOf(delivery, [...uses.slice(0, position), last]), version);
      const objects = marked.length > 0 ? render(use) : [];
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
        forEachField(objects, probed, (field, rendered, twin) => {
          if (!(twin instanceof Unknown && twin.reason === PROBE.reason)) return;
          found.push({ use, path, value, isWritten, isCopy: scalars.has(rendered), field, rendered });
        });
        return found;
      });
    });
    return groupBy(claims, (claim) => `${fieldOf(claim)} ${claim.field}`);
  }

  private overwriter(delivery: Delivery, { use, field, rendered }: Claim): Use | undefined {
    const { renderer, after } = this.comparison;
    const uses = usesOf(delivery);
    return uses.find((_, position) => {
      if (position <= uses.indexOf(use)) return false;
      const fields = fieldsOf(renderer.objects(madeOf(delivery, uses.slice(0, position + 1)), after));
      return isSame(fields.get(field), rendered) !== true;
    });
  }
}

function standingOf(claims: readonly Claim[], deployed: Data | undefined): Claim | undefined {
  return claims.findLast(({ rendered }) => isSame(rendered, deployed));
}
