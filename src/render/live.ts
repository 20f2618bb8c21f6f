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

const blanks = new Map<string, DataObject>();
const MAX_BLANKS = 2000;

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
    const blank = this.blankAt(path);
    const isOpen = blank === undefined;
    const live: DataObject = { ...blank };
    for (const [key, value] of Object.entries(data)) {
      // A null is no value to the server, and controllers overwrite whatever status a template gives.
      const isKept = value !== null && !(path.length === 0 && key === "status") && (isOpen || key in live);
      if (isKept) setOwn(live, key, this.read(value, [...path, key]));
    }
    if (isOpen && this.mayGrow(path)) live[UNKNOWN_REST] = new Unknown(REASON);
    return live;
  }

  /** The struct of the schema at `path`, with no field rendered. A map has none. */
  private blankAt(path: Path): DataObject | undefined {
    const key = `${this.apiVersion} ${this.kind} ${path.map((each) => (typeof each === "number" ? "" : each)).join(" ")}`;
    if (blanks.has(key)) return blanks.get(key);
    const names = fieldNames(this.apiVersion, this.kind, path);
    if (names.length === 0) return undefined;
    const blank = Object.fromEntries(names.map((name) => [name, this.added([...path, name])]));
    if (blanks.size < MAX_BLANKS) blanks.set(key, blank);
    return blank;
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
