// The objects of one component or policy, as its template makes them and its traits change them.
import { type Data, type DataObject, dataAt, formatPath, setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import { expanded } from "../cue/eval/expand.js";
import { type Flaw, locateConflict, toData } from "../cue/eval/export.js";
import { dataExpression } from "../cue/eval/expression.js";
import { chosen } from "../cue/eval/lookup.js";
import { Presence, Vertex, vertexOf } from "../cue/eval/vertex.js";
import { Target } from "../oam/releases.js";
import { JsonPatchError, jsonPatch, mergePatch } from "./json-patch.js";
import { dataOfPart, type Part, regularFields } from "./part.js";
import { applyPatch } from "./patch.js";
import { markersOf, NO_MARKERS } from "./patch-markers.js";

/** A template does not give its objects. It is no `Error`, since users' mistakes need no stack. */
export class RenderFailure {
  constructor(
    readonly messages: readonly string[],
    readonly help?: string,
  ) {}
}

export interface Output {
  /** Its name under `outputs`; absent for the workload. */
  readonly name: string | undefined;
  /** The position of the trait that made it, if one did. */
  readonly trait: number | undefined;
  part: Part;
  data: Data;
}

function refuse(flaws: readonly Flaw[], where: readonly string[], lead: string = "", help?: string): void {
  if (flaws.length === 0) return;
  const path = formatPath([...where, ...flaws[0].path]);
  throw new RenderFailure([`${lead}${path ? `${path}: ` : ""}${flaws[0].error.message}`], help);
}

function concreteData(part: Part, where: readonly string[], lead?: string): Data {
  const flaws: Flaw[] = [];
  const data = dataOfPart(part, flaws);
  refuse(flaws, where, lead);
  return data;
}

function field(root: Vertex, label: string): Vertex | Unknown | undefined {
  const arc = root.find(label);
  if (arc?.presence === Presence.Regular) return arc;
  return arc?.presence === Presence.Doubtful ? arc.doubt : root.unknown?.derived();
}

/** The named members of `outputs` or `patchOutputs`. */
function membersOf(root: Vertex, label: string): Map<string, Part> {
  const arc = field(root, label);
  if (!(arc instanceof Vertex)) return new Map(arc ? [[UNKNOWN_REST, arc]] : []);
  // KubeVela takes the members that are there, even if a comprehension beside them lacks its input.
  const struct = chosen(arc);
  if (struct.isStruct) return regularFields(struct);
  const data = concreteData(arc, [label]);
  if (data instanceof Unknown) return new Map([[UNKNOWN_REST, data.derived()]]);
  throw new RenderFailure([`${label} must be a struct`]);
}

/** KubeVela 1.11 ignores an `errs` that is not a concrete list of strings. 1.10 takes each item that is a text. */
function authorErrors(root: Vertex, target: Target): string[] {
  const errs = field(root, "errs");
  const flaws: Flaw[] = [];
  const data = errs instanceof Vertex && !locateConflict(errs) ? toData(errs, flaws) : undefined;
  if (!Array.isArray(data)) return [];
  const items = data.map((item) => (item instanceof Unknown ? `a message that depends on ${item.reason}` : item));
  const strings = items.filter((item) => typeof item === "string");
  const texts = strings.filter((text) => text !== "");
  if (texts.length === items.length || target.has("skipsEmptyErrs")) return texts;
  return strings.length === items.length ? strings : [];
}

/** @throws RenderFailure if the template conflicts with its inputs, or its author refuses them. */
export function checkTemplate(root: Vertex, target: Target = new Target()): void {
  const errors = authorErrors(root, target);
  if (errors.length > 0) throw new RenderFailure(errors);
  const flaw = locateConflict(root);
  if (flaw) refuse([flaw], []);
}

/** Before each trait KubeVela writes out the component's whole template, parts that no object uses included. */
export function checkWholeTemplate(root: Vertex): void {
  const help = "once a component has a trait, KubeVela needs every field of its template to have a value";
  if (root.error) refuse([{ path: [], error: root.error }], [], "", help);
  for (const [label, part] of regularFields(root)) {
    const isChecked = ["output", "outputs", "context", "parameter"].includes(label);
    if (isChecked && !(part instanceof Vertex && chosen(part).error)) continue;
    const flaws: Flaw[] = [];
    dataOfPart(part, flaws);
    refuse(flaws, [label], "", help);
  }
}

/** Every method throws a `RenderFailure` where KubeVela would fail. */
export class Assembly {
  readonly outputs: Output[] = [];
  /** The traits, by position, that do nothing but patch outputs, and find none. Each has the names that it looked for. */
  readonly idleTraits = new Map<number, string[]>();

  get workload(): Output | undefined {
    return this.outputs.length > 0 && this.outputs[0].name === undefined ? this.outputs[0] : undefined;
  }

  /** What a trait sees as `context.outputs`. */
  namedData(view: (data: Data) => Data): DataObject | undefined {
    let named: DataObject | undefined;
    for (const { name, data } of this.outputs) {
      if (name === undefined) continue;
      named ??= {};
      setOwn(named, name, view(data));
    }
    return named;
  }

  /** Stands for all that a template would have made, so that the traits after it can still be checked. */
  obscure(unknown: Unknown): void {
    this.outputs.length = 0;
    this.add(undefined, undefined, new Unknown(unknown.reason, true));
    this.add(UNKNOWN_REST, undefined, unknown.derived());
  }

  addComponent(root: Vertex): void {
    const output = field(root, "output");
    if (!output) throw new RenderFailure(["the template gives no `output`"]);
    this.add(undefined, undefined, output);
    for (const [name, part] of membersOf(root, "outputs")) this.add(name, undefined, part);
  }

  addTrait(root: Vertex, position: number): void {
    const made = membersOf(root, "outputs");
    for (const [name, part] of made) this.add(name, position, part);
    const patch = field(root, "patch");
    if (patch) {
      if (!this.workload) throw new RenderFailure(["its patch has no workload to apply to"]);
      this.patch(this.workload, patch, true);
    }
    const patches = membersOf(root, "patchOutputs");
    if (!patch && made.size === 0 && field(root, "patchOutputs") && !patches.has(UNKNOWN_REST)) {
      const isFound = this.outputs.some(
        ({ name }) => name === UNKNOWN_REST || (name !== undefined && patches.has(name)),
      );
      if (!isFound) this.idleTraits.set(position, [...patches.keys()]);
    }
    for (const output of patches.size > 0 ? this.outputs : []) {
      const part = output.name === undefined ? undefined : (patches.get(output.name) ?? patches.get(UNKNOWN_REST));
      if (part) this.patch(output, part as Vertex | Unknown, false);
    }
  }

  private add(name: string | undefined, trait: number | undefined, part: Part): void {
    const flaws: Flaw[] = [];
    const output = { name, trait, part, data: dataOfPart(part, flaws) };
    refuse(flaws, name === undefined ? ["output"] : ["outputs", name]);
    this.outputs.push(output);
  }

  private patch(output: Output, patch: Vertex | Unknown, mayBeJson: boolean): void {
    const target = output.name === undefined ? "the workload" : `the output ${JSON.stringify(output.name)}`;
    const markers = patch instanceof Vertex ? markersOf(patch, NO_MARKERS) : NO_MARKERS;
    const source = patch instanceof Vertex ? patch : vertexOf(dataExpression(patch));
    if (mayBeJson && (markers.strategy === "jsonPatch" || markers.strategy === "jsonMergePatch")) {
      output.data = patchJson(output.data, concreteData(source, ["patch"]), markers.strategy);
      output.part = vertexOf(dataExpression(output.data));
      return;
    }
    const { error } = expanded(source);
    if (error) refuse([{ path: [], error }], ["patch"]);
    const { part, flaws } = applyPatch(output.part, source, markers);
    refuse(
      flaws,
      [],
      `its patch conflicts with ${target} at `,
      "set the value in one place only, or to the same in both",
    );
    output.data = concreteData(part, [], `its patch leaves ${target} without a value at `);
    output.part = part;
  }
}

function patchJson(base: Data, patch: Data, strategy: string): Data {
  try {
    return strategy === "jsonPatch" ? jsonPatch(base, dataAt(patch, ["operations"])) : mergePatch(base, patch);
  } catch (error) {
    throw error instanceof JsonPatchError ? new RenderFailure([`its JSON patch fails: ${error.message}`]) : error;
  }
}
