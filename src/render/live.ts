// A rendered object as it is read back from a cluster. What was rendered stands, what the API server or a controller
// may add is unknown, and what the kind's schema does not have is absent.
import { type Data, type DataObject, isDataObject, type Path, setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import { lazy } from "../base/lazy.js";
import { type FieldType, fieldNames, fieldType } from "../kubernetes/index.js";

const REASON = "the object in the cluster";

/** The API server sets these on every object. */
const ALWAYS_SET: ReadonlySet<string> = new Set([
  "metadata.uid",
  "metadata.resourceVersion",
  "metadata.creationTimestamp",
]);

export interface LiveOptions {
  /** It is read right after it was applied, so nobody has added keys to the maps that the template filled. */
  readonly isFresh?: boolean;
}

/** A place in the schema of a built-in kind. It is the same for all items of a list, and for all entries of a map. */
class SchemaPlace {
  readonly type: FieldType | undefined;
  /** The struct that stands here, with no field rendered. A map has none. */
  readonly blank: () => DataObject | undefined;
  private readonly names: readonly string[];
  private readonly children = new Map<string | number, SchemaPlace>();

  constructor(
    private readonly apiVersion: string,
    private readonly kind: string,
    readonly path: Path,
  ) {
    this.type = fieldType(apiVersion, kind, path);
    this.names = fieldNames(apiVersion, kind, path);
    const blank = lazy(() => Object.fromEntries(this.names.map((name) => [name, this.child(name).added()])));
    this.blank = this.names.length > 0 ? blank : () => undefined;
  }

  item(): SchemaPlace | undefined {
    return this.type === "array" ? this.child(0) : undefined;
  }

  /** @param key In a struct, one of its fields. */
  field(key: string): SchemaPlace | undefined {
    return this.type === "object" ? this.child(this.names.length > 0 ? key : "") : undefined;
  }

  private child(key: string | number): SchemaPlace {
    const child = this.children.get(key) ?? new SchemaPlace(this.apiVersion, this.kind, [...this.path, key]);
    this.children.set(key, child);
    return child;
  }

  /** What stands in a field that was not rendered. */
  private added(): Data {
    const { type, path } = this;
    if (path.length === 1 && path[0] === "status") return this.blank() ?? { [UNKNOWN_REST]: new Unknown(REASON) };
    const known = type === "quantity" ? "string" : type === "absent" ? undefined : type;
    return new Unknown(REASON, ALWAYS_SET.has(path.join(".")), known);
  }
}

const roots = new Map<string, SchemaPlace>();

function rootOf({ apiVersion, kind }: DataObject): SchemaPlace | undefined {
  if (typeof apiVersion !== "string" || typeof kind !== "string" || !fieldType(apiVersion, kind, [])) return undefined;
  const key = `${apiVersion} ${kind}`;
  if (!roots.has(key)) roots.set(key, new SchemaPlace(apiVersion, kind, []));
  return roots.get(key);
}

export function liveView(object: DataObject, { isFresh }: LiveOptions = {}): DataObject {
  /** Whether a map may have more keys than were rendered. A Secret's `stringData` ends up in its `data`. */
  const mayGrow = (place: SchemaPlace | undefined): boolean =>
    !isFresh || place?.type !== "object" || place.path[0] === "metadata" || object.kind === "Secret";

  const read = (data: Data, place: SchemaPlace | undefined): Data => {
    if (Array.isArray(data)) return data.map((item) => read(item, place?.item()));
    // The server writes a quantity in its own way: `0.5` comes back as `500m`.
    if (!isDataObject(data)) return place?.type === "quantity" ? new Unknown(REASON, true, "string") : data;
    const blank = place?.blank();
    const live: DataObject = blank ? { ...blank } : {};
    for (const key in data) {
      // A null is no value to the server, and controllers overwrite whatever status a template gives.
      if (data[key] === null || (data === object && key === "status")) continue;
      if (!blank || Object.hasOwn(blank, key)) setOwn(live, key, read(data[key], place?.field(key)));
    }
    if (!blank && mayGrow(place)) live[UNKNOWN_REST] = new Unknown(REASON);
    return live;
  };
  return read(object, rootOf(object)) as DataObject;
}
