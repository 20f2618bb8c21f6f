// A rendered object as it is read back from a cluster. What was rendered stands, what the API server or a controller
// may add is unknown, and what the kind's schema does not have is absent.
import { type Data, type DataObject, isDataObject, type Path, setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import { fieldNames, fieldType } from "../kubernetes/index.js";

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

class LiveReader {
  constructor(
    private readonly apiVersion: string,
    private readonly kind: string,
    private readonly options: LiveOptions,
  ) {}

  read(data: Data, path: Path): Data {
    if (Array.isArray(data)) return data.map((item, at) => this.read(item, [...path, at]));
    // The server writes a quantity in its own way: `0.5` comes back as `500m`.
    if (!isDataObject(data)) return this.typeAt(path) === "quantity" ? new Unknown(REASON, true, "string") : data;
    const names = fieldNames(this.apiVersion, this.kind, path);
    const isOpen = names.length === 0;
    const live: DataObject = {};
    for (const name of names) live[name] = this.added([...path, name]);
    for (const [key, value] of Object.entries(data)) {
      // A null is no value to the server, and controllers overwrite whatever status a template gives.
      const isKept = value !== null && !(path.length === 0 && key === "status") && (isOpen || key in live);
      if (isKept) setOwn(live, key, this.read(value, [...path, key]));
    }
    if (isOpen && this.mayGrow(path)) live[UNKNOWN_REST] = new Unknown(REASON);
    return live;
  }

  private typeAt(path: Path): ReturnType<typeof fieldType> {
    return fieldType(this.apiVersion, this.kind, path);
  }

  /** A field of the schema that was not rendered. */
  private added(path: Path): Data {
    if (path.length === 1 && path[0] === "status") return this.read({}, path);
    const type = this.typeAt(path);
    const known = type === "quantity" ? "string" : type === "absent" ? undefined : type;
    return new Unknown(REASON, ALWAYS_SET.has(path.join(".")), known);
  }

  /** Whether a map may have more keys than were rendered. A Secret's `stringData` ends up in its `data`. */
  private mayGrow(path: Path): boolean {
    const isSchemaMap = this.typeAt(path) === "object";
    return !this.options.isFresh || !isSchemaMap || path[0] === "metadata" || this.kind === "Secret";
  }
}

export function liveView(object: DataObject, options: LiveOptions = {}): DataObject {
  const { apiVersion, kind } = object;
  const text = (value: Data | undefined): string => (typeof value === "string" ? value : "");
  return new LiveReader(text(apiVersion), text(kind), options).read(object, []) as DataObject;
}
