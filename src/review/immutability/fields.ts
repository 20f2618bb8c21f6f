// Names the scalars of Kubernetes objects so that they are found again after an update.
import { type Data, dataAt, isDataObject, UNKNOWN_REST, Unknown } from "../../base/data.js";
import type { RenderedObject } from "../../render/objects.js";
import { isSame, mapLeaves } from "./changes.js";
import type { Rendered } from "./renderer.js";

/** The kind and the name of an object, and then keys. A list item goes by its `name`, or else by its position. */
type FieldPath = readonly Data[];

function identityOf({ name, data }: Rendered): FieldPath {
  return [dataAt(data, ["kind"]) ?? null, dataAt(data, ["metadata", "name"]) ?? name];
}

function partsOf(value: Data): [key: Data, index: string | number, part: Data][] | undefined {
  if (Array.isArray(value)) return value.map((item, index) => [dataAt(item, ["name"]) ?? index, index, item]);
  return isDataObject(value) ? Object.entries(value).map(([key, part]) => [key, key, part]) : undefined;
}

/** Calls `visit` for each scalar in some objects, with what stands at the same position in `twins`. */
export function forEachField(
  objects: readonly Rendered[],
  twins: readonly Rendered[],
  visit: (field: string, value: Data, twin: Data | undefined) => void,
): void {
  const descend = (path: FieldPath, value: Data, twin: Data | undefined): void => {
    const parts = partsOf(value);
    if (!parts) visit(JSON.stringify(path), value, twin);
    for (const [key, index, part] of parts ?? []) {
      descend([...path, key], part, twin instanceof Unknown ? undefined : dataAt(twin, [index]));
    }
  };
  for (const [index, object] of objects.entries()) descend(identityOf(object), object.data, twins[index]?.data);
}

/** What may stand at a path, once run time has decided the keys and parts that are unknown. */
function mayHold(value: Data, [wanted, ...below]: FieldPath): Data[] {
  if (wanted === undefined || value instanceof Unknown) return [value];
  return (partsOf(value) ?? []).flatMap(([key, , part]) =>
    key === UNKNOWN_REST || isSame(key, wanted) !== false ? mayHold(part, below) : [],
  );
}

/** The scalars of some objects. */
export class Fields {
  readonly known = new Map<string, Data>();

  constructor(private readonly objects: readonly Rendered[]) {
    forEachField(objects, [], (field, value) => this.known.set(field, value));
  }

  /** The value is unknown if it may lie in an unknown part, or in an object or item whose name is unknown. */
  get(field: string): Data | undefined {
    if (this.known.has(field)) return this.known.get(field);
    const path = (JSON.parse(field) as FieldPath).slice(2);
    const [found] = this.holdersOf(field).flatMap(({ data }) => mayHold(data, path));
    if (found instanceof Unknown) return new Unknown(found.reason);
    return found === undefined ? undefined : new Unknown(`${JSON.stringify(found)}, if this is the field`);
  }

  /** The objects that may be the one that a field is in. */
  holdersOf(field: string): Rendered[] {
    const identity = (JSON.parse(field) as Data[]).slice(0, 2);
    return this.objects.filter((object) => isSame([...identityOf(object)], identity) !== false);
  }
}

function withoutRest(data: Data): Data {
  if (!isDataObject(data)) return Array.isArray(data) ? data.map(withoutRest) : data;
  const named = Object.entries(data).filter(([key]) => key !== UNKNOWN_REST);
  return Object.fromEntries(named.map(([key, part]) => [key, withoutRest(part)]));
}

/** What is written when an object is applied. The unknown rest of a patched object stays as it is. */
export function writtenFields(
  { object, maker }: RenderedObject,
  replace: (leaf: Data) => Data = (leaf) => leaf,
): Fields {
  return new Fields([{ name: "", data: mapLeaves(maker.manner.isPatch ? withoutRest(object) : object, replace) }]);
}
