import { type Data, type DataObject, dataAt, getOwn, isDataObject, type Path, setOwn, Unknown } from "../base/data.js";
import { writtenDigits } from "../base/large-integers.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import type { LandedInput, Use } from "./delivery.js";
import { below, type Planner } from "./planner.js";

/** The properties of one list item, over those of the items that it patches. */
export interface Layer {
  readonly properties: DataObject | undefined;
  readonly item: Place;
  readonly under?: Layer;
}

const NO_INPUTS: readonly LandedInput[] = [];

/** What stands for an input until its value is known. */
export function unknownInput(from: string): Unknown {
  return new Unknown(`input ${quote(from)}`, true);
}

function oldestFirst(top: Layer): Layer[] {
  const layers: Layer[] = [];
  for (let layer: Layer | undefined = top; layer; layer = layer.under) layers.push(layer);
  return layers.reverse();
}

function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => String(key) === String(path[index]));
}

/** Changes data that others share by copying each container on the way, once. */
export class Editor {
  private readonly copies = new Set<object>();

  constructor(private readonly planner: Pick<Planner, "spend">) {}

  own<T extends DataObject | Data[]>(container: T): T {
    if (this.copies.has(container)) return container;
    const copy = (Array.isArray(container) ? [...container] : { ...container }) as T;
    this.planner.spend(1 + (Array.isArray(copy) ? copy : Object.keys(copy)).length / 8);
    this.copies.add(copy);
    return copy;
  }

  /** Maps merge. Anything else, a list or a null too, replaces what is there. */
  merge(base: DataObject, patch: DataObject): DataObject {
    const result = this.own(base);
    writtenDigits.merge(result, patch);
    for (const key of Object.keys(patch)) {
      const [old, value] = [getOwn(result, key), patch[key]];
      setOwn(result, key, isDataObject(old) && isDataObject(value) ? this.merge(old, value) : value);
      this.planner.spend(1);
    }
    return result;
  }

  /** Replaces what stands at `path`. Data that has no container there is left as it is. */
  put(data: Data, path: Path, value: Data): Data {
    if (path.length === 0) return value;
    const [key, ...rest] = path;
    if (typeof key === "number" && Array.isArray(data) && key < data.length) {
      const list = this.own(data);
      list[key] = this.put(list[key], rest, value);
      return list;
    }
    if (typeof key === "number" || !isDataObject(data)) return data;
    const map = this.own(data);
    setOwn(map, key, this.put(getOwn(map, key) ?? {}, rest, value));
    return map;
  }
}

export class PlannedUse implements Use {
  constructor(
    readonly kind: Use["kind"],
    readonly type: string,
    readonly name: string,
    readonly place: Place,
    private readonly top: Layer,
    /** Before inputs. */
    private readonly written: DataObject | undefined,
    readonly properties: DataObject | undefined = written,
    readonly inputs: readonly LandedInput[] = NO_INPUTS,
    /** Pays for searching through inputs and layers, where there are any. */
    private readonly planner?: Planner,
  ) {}

  static written(kind: Use["kind"], type: string, name: string, properties: DataObject | undefined, item: Place) {
    return new PlannedUse(kind, type, name, item, { properties, item }, properties);
  }

  static layered(planner: Planner, kind: Use["kind"], type: string, name: string, top: Layer): PlannedUse {
    if (!top.under) return new PlannedUse(kind, type, name, top.item, top, top.properties);
    const layers = oldestFirst(top);
    const editor = new Editor(planner);
    let merged: DataObject | undefined;
    for (const { properties } of layers) {
      if (properties) merged = merged ? editor.merge(merged, properties) : properties;
    }
    return new PlannedUse(kind, type, name, layers[0].item, top, merged, merged, NO_INPUTS, planner);
  }

  withInputs(planner: Planner, properties: DataObject, inputs: readonly LandedInput[]): PlannedUse {
    return new PlannedUse(
      this.kind,
      this.type,
      this.name,
      this.place,
      this.top,
      this.written,
      properties,
      inputs,
      planner,
    );
  }

  withValues(valueFor: (input: LandedInput) => Data | undefined): Use {
    const { planner, inputs } = this;
    const values = inputs.map(valueFor);
    if (!planner || values.every((value) => value === undefined)) return this;
    const editor = new Editor(planner);
    let properties = this.properties ?? {};
    for (const [index, { from, path }] of inputs.entries()) {
      const value = values[index] === undefined ? unknownInput(from) : values[index];
      if (path.length > 0) properties = editor.put(properties, path, value) as DataObject;
      else if (isDataObject(value)) properties = value;
    }
    return this.withInputs(planner, properties, inputs);
  }

  originOf(path: Path): Place {
    const layers = oldestFirst(this.top);
    this.planner?.spend((this.inputs.length + layers.length) / 16);
    const replacing = this.inputs.findLast((input) => startsWith(path, input.path));
    if (replacing) return replacing.place;
    let depth = 0;
    let value: Data | undefined = this.written;
    for (; depth < path.length; depth++) {
      const child = dataAt(value, [path[depth]]);
      if (child === undefined) break;
      value = child;
    }
    const creating = depth < path.length && this.inputs.find((input) => startsWith(input.path, path));
    if (creating) return creating.place;

    const written = path.slice(0, depth);
    if (depth === 0) return layers[0].properties ? below(this.place, "properties") : this.place;
    // Many layers may add to a map, so a map is shown in the first layer that has it. Any other value is shown in the last.
    const isMerged = isDataObject(value) && written.every((key) => typeof key === "string");
    const layer = isMerged
      ? layers.find(({ properties }) => isDataObject(dataAt(properties, written)))
      : layers.findLast(({ properties }) => dataAt(properties, written) !== undefined);
    return below((layer ?? layers[0]).item, "properties", ...written);
  }
}
