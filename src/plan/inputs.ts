import {
  type Data,
  type DataObject,
  formatPath,
  getOwn,
  isDataObject,
  type Path,
  setOwn,
  Unknown,
} from "../base/data.js";
import { checkListLength, LimitError, MAX_NESTING } from "../base/limits.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import type { Input, Output } from "../oam/application.js";
import type { LandedInput, PlannedOutput } from "./delivery.js";
import { formatParameterKey, isBareName, parseParameterKey } from "./parameter-key.js";
import { below, type Planner } from "./planner.js";
import { Editor, type PlannedUse, unknownInput } from "./use.js";

/** An input that has a `parameterKey`. */
export interface KeyedInput {
  readonly from: string;
  readonly key: string;
  /** Where its `parameterKey` is written. */
  readonly place: Place;
}

/** An input on its way to a path below some `properties`. */
export interface AimedInput extends KeyedInput {
  readonly path: Path;
  /** Its key is already reported as wrong, so it gets no second finding. */
  readonly isAstray?: boolean;
}

const NONE: readonly never[] = [];

/** The outputs of the step or component at `item`. */
export function plannedOutputs(outputs: readonly Output[] | undefined, item: Place): readonly PlannedOutput[] {
  return outputs?.map((output, index) => ({ ...output, place: below(item, "outputs", index, "valueFrom") })) ?? NONE;
}

/** An input without a key only makes its step wait. */
export function keyedInputs(inputs: readonly Input[] | undefined, item: Place): readonly KeyedInput[] {
  if (!inputs) return NONE;
  return inputs.flatMap(({ from, parameterKey }, index) => {
    const key = parameterKey?.trim();
    return key ? [{ from, key, place: below(item, "inputs", index, "parameterKey") }] : [];
  });
}

export function reportAstray(planner: Planner, input: KeyedInput, what: string, help: string): void {
  planner.report("input-path", input.place, `input ${quote(input.from)} ${what}`, help);
}

/** The input with its key read as a path, unless KubeVela would drop it. */
export function aim(planner: Planner, input: KeyedInput): AimedInput | undefined {
  const path = parseParameterKey(input.key);
  if (!("reason" in path)) {
    if (path.length > MAX_NESTING) throw new LimitError(`a parameterKey is more than ${MAX_NESTING} levels deep`);
    return { ...input, path };
  }
  const meant = input.key.split(".").map((part) => (/^\d{1,9}$/.test(part) ? Number(part) : part));
  const isRepairable = meant.every((part) => typeof part === "number" || /^[\w/-]+$/.test(part));
  const needsQuotes = meant.some((part) => typeof part === "string" && !isBareName(part));
  const help = isRepairable
    ? `write \`${formatParameterKey(meant)}\`${needsQuotes ? ", and give that key any value in `properties`" : ""}`
    : 'write a path such as `auth.user`, `env[0].value` or `labels["a/b"]`';
  reportAstray(planner, input, `is dropped, because ${quote(input.key)} is no CUE path: ${path.reason}`, help);
  return undefined;
}

export function reportFailingInput(planner: Planner, input: KeyedInput, why: string, help: string): void {
  planner.report("invalid-workflow", input.place, `input ${quote(input.from)} fails its step: ${why}`, help);
}

/** Puts one input into some properties, with the quirks of KubeVela's way of doing so. */
class Landing {
  /** Where the value ended up, once it has. */
  landed: Path | undefined;
  private readonly reached: Path[number][] = [];
  private isReported: boolean;

  constructor(
    private readonly planner: Planner,
    private readonly editor: Editor,
    private readonly input: AimedInput,
  ) {
    this.isReported = input.isAstray === true;
  }

  /** `current` is what stands at the part of the path that has been walked. */
  into(current: Data | undefined): Data {
    const key = this.input.path[this.reached.length];
    if (key === undefined) return this.arrive();
    if (current instanceof Unknown) {
      this.landed = this.input.path;
      return current;
    }
    if (Array.isArray(current)) return this.intoList(current, key);
    if (current === undefined || isDataObject(current)) return this.intoMap(current ?? {}, key);
    const help = `remove \`${this.here}\` from \`properties\`, or end the key there`;
    return this.fail(
      `\`${this.here}\` is ${current === null ? "null" : `a ${typeof current}`}, not a map or list`,
      help,
    );
  }

  private get here(): string {
    return formatPath(this.reached) || "properties";
  }

  private arrive(): Unknown {
    this.landed = this.reached;
    return unknownInput(this.input.from);
  }

  /** The value is still taken to arrive, so that its absence is not reported as well. */
  private fail(why: string, help: string): Unknown {
    reportFailingInput(this.planner, this.input, why, help);
    return this.arrive();
  }

  private stray(what: string, help: string): void {
    if (!this.isReported) reportAstray(this.planner, this.input, what, help);
    this.isReported = true;
  }

  private intoList(written: Data[], key: string | number): Data {
    const { here } = this;
    if (typeof key === "string") {
      return this.fail(`\`${here}\` is a list`, `name an item, as in \`${formatPath([...this.reached, 0, key])}\``);
    }
    const isLast = this.reached.length === this.input.path.length - 1;
    if (key >= written.length && !isLast) {
      const why = `\`${here}\` has ${written.length === 1 ? "1 item" : `${written.length} items`}, so no item ${key}`;
      return this.fail(why, "write the item in `properties` first; indexes start at 0");
    }
    checkListLength(key + 1);
    const list = this.editor.own(written);
    if (key > list.length) {
      this.planner.spend(key - list.length);
      this.stray(`lands past the end of \`${here}\`, which is padded with \`{}\``, `the next index is ${list.length}`);
      while (list.length < key) list.push({});
    }
    this.reached.push(key);
    list[key] = this.into(list[key]);
    return list;
  }

  private intoMap(written: DataObject, key: string | number): Data {
    let name = String(key);
    if (typeof key === "number") {
      if (Object.keys(written).length > 0) {
        this.stray(`is dropped, because \`${this.here}\` is a map`, "name a key of the map instead of an index");
        return written;
      }
      const help = `write \`${this.here}\` in \`properties\` as a list that has that item`;
      this.stray(`makes \`${this.here}\` a map with the key "${key}", because no list is written there`, help);
    } else if (!isBareName(key) && !Object.hasOwn(written, key)) {
      name = JSON.stringify(key);
      const help = "give the key any value in `properties`, and the input will replace it";
      this.stray(`creates the key ${quote(key)} with the quote marks as part of its name`, help);
    }
    const map = this.editor.own(written);
    this.reached.push(name);
    setOwn(map, name, this.into(getOwn(map, name)));
    return map;
  }
}

/** The use with these inputs in it. Where two inputs land at one path, the later input wins. */
export function landInputs(planner: Planner, use: PlannedUse, inputs: readonly AimedInput[]): PlannedUse {
  if (inputs.length === 0) return use;
  const editor = new Editor(planner);
  const landed: LandedInput[] = [...use.inputs];
  let properties = use.properties ?? {};
  for (const input of inputs) {
    planner.spend(input.path.length);
    const landing = new Landing(planner, editor, input);
    properties = landing.into(properties) as DataObject;
    if (landing.landed) landed.push({ from: input.from, path: landing.landed, place: input.place });
  }
  return use.withInputs(planner, properties, landed);
}
