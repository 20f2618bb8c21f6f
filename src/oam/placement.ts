// Which clusters a definition belongs on, by the labels of the cluster (KubeVela's pkg/definition/defkit/placement).
import { type Data, type DataObject, formatPath, getOwn, isDataObject, type Path } from "../base/data.js";
import { didYouMean } from "../base/nearest.js";
import { textAt } from "./definition.js";

export const PLACEMENT_ANNOTATION = "custom.definition.oam.dev/placement";

export const OPERATORS = ["Eq", "Ne", "In", "NotIn", "Exists", "NotExists"] as const;

export type Operator = (typeof OPERATORS)[number];

export interface LabelCondition {
  readonly key: string;
  readonly operator: Operator;
  readonly values?: readonly string[];
}

export type Condition =
  | LabelCondition
  | { readonly all: readonly Condition[] }
  | { readonly any: readonly Condition[] }
  | { readonly not: Condition };

/** A cluster is eligible if every `runOn` holds and no `notRunOn` does. As JSON, this is the annotation's text. */
export interface Placement {
  readonly runOn?: readonly Condition[];
  readonly notRunOn?: readonly Condition[];
}

export type Labels = Readonly<Record<string, string>>;

/** The message begins with the path. */
export class PlacementError extends Error {
  constructor(path: Path, message: string, help?: string) {
    super(`${formatPath(["placement", ...path])}: ${message}${help ? ` (${help})` : ""}`);
  }
}

const DEEPEST = 100;

function fieldsOf(data: unknown, path: Path, known: readonly string[]): DataObject {
  if (!isDataObject(data)) throw new PlacementError(path, `expected a map with ${known.join(", ")}`);
  const stray = Object.keys(data).find((key) => !known.includes(key));
  if (stray !== undefined) throw new PlacementError(path, `unknown field \`${stray}\``, didYouMean(stray, known));
  return data;
}

function readList<Item>(data: Data | undefined, path: Path, read: (item: Data, path: Path) => Item): Item[] {
  if (data === undefined || data === null) return [];
  if (!Array.isArray(data)) throw new PlacementError(path, "expected a list");
  return data.map((item, index) => read(item, [...path, index]));
}

function readValue(data: Data, path: Path): string {
  if (typeof data === "string") return data;
  throw new PlacementError(path, "expected a string", "quote it");
}

function readCondition(data: Data, path: Path): Condition {
  if (path.length > DEEPEST) throw new PlacementError([], "the conditions are nested too deeply");
  const group = ["all", "any", "not"].find((key) => isDataObject(data) && key in data);
  const fields = fieldsOf(data, path, group ? [group] : ["key", "operator", "values"]);
  if (group === "not") return { not: readCondition(fields.not, [...path, group]) };
  if (group !== undefined) {
    const conditions = readList(fields[group], [...path, group], readCondition);
    return group === "all" ? { all: conditions } : { any: conditions };
  }
  const key = textAt(fields, "key");
  if (key === undefined) throw new PlacementError([...path, "key"], "expected the name of a label");
  const operator = OPERATORS.find((each) => each === fields.operator);
  if (operator === undefined) {
    const message = `unknown operator ${JSON.stringify(fields.operator ?? "")}`;
    throw new PlacementError([...path, "operator"], message, `use one of ${OPERATORS.join(", ")}`);
  }
  const values = readList(fields.values, [...path, "values"], readValue);
  return values.length > 0 ? { key, operator, values } : { key, operator };
}

/** Checks a placement, and leaves out its empty lists. `undefined` if it has no condition. @throws PlacementError */
export function readPlacement(data: unknown): Placement | undefined {
  const fields = fieldsOf(data ?? {}, [], ["runOn", "notRunOn"]);
  const lists = ["runOn", "notRunOn"].map((key) => [key, readList(fields[key], [key], readCondition)] as const);
  const filled = lists.filter(([, conditions]) => conditions.length > 0);
  return filled.length > 0 ? Object.fromEntries(filled) : undefined;
}

/** The placement in a definition's annotation. @throws PlacementError */
export function placementOf(resource: DataObject): Placement | undefined {
  let data: unknown;
  try {
    data = JSON.parse(textAt(resource, "metadata", "annotations", PLACEMENT_ANNOTATION) ?? "{}");
  } catch {
    throw new PlacementError([], `the annotation ${PLACEMENT_ANNOTATION} is not JSON`);
  }
  return readPlacement(data);
}

/** The values that a condition reads. */
function valuesOf({ operator, values = [] }: LabelCondition): readonly string[] {
  return operator === "Eq" || operator === "Ne" ? values.slice(0, 1) : values;
}

function accepts(condition: LabelCondition, value: string | undefined): boolean {
  const { operator } = condition;
  if (operator === "Exists") return value !== undefined;
  if (operator === "NotExists") return value === undefined;
  const values = valuesOf(condition);
  const isAmong = value !== undefined && values.includes(value);
  return operator === "Eq" || operator === "In" ? isAmong : values.length > 0 && !isAmong;
}

/** What is left of a condition once `decide` has settled the tests that it can. */
function simplify(condition: Condition, decide: (test: LabelCondition) => boolean | undefined): Condition | boolean {
  if ("key" in condition) return decide(condition) ?? condition;
  if ("not" in condition) {
    const inner = simplify(condition.not, decide);
    return typeof inner === "boolean" ? !inner : { not: inner };
  }
  const isAny = "any" in condition;
  const parts = (isAny ? condition.any : condition.all).map((part) => simplify(part, decide));
  if (parts.includes(isAny)) return isAny;
  const open = parts.filter((part) => typeof part !== "boolean");
  if (open.length === 0) return !isAny;
  return isAny ? { any: open } : { all: open };
}

function testsIn(condition: Condition): LabelCondition[] {
  if ("key" in condition) return [condition];
  return ("not" in condition ? [condition.not] : "any" in condition ? condition.any : condition.all).flatMap(testsIn);
}

function describe(condition: Condition): string {
  if ("not" in condition) return `not(${describe(condition.not)})`;
  if ("all" in condition) return `all(${condition.all.map(describe).join(", ")})`;
  if ("any" in condition) return `any(${condition.any.map(describe).join(", ")})`;
  const values = valuesOf(condition).join(", ");
  const words = {
    Eq: `= ${values}`,
    Ne: `!= ${values}`,
    In: `in (${values})`,
    NotIn: `not in (${values})`,
    Exists: "exists",
    NotExists: "does not exist",
  };
  return `${condition.key} ${words[condition.operator]}`;
}

/** Why a cluster with these labels is not eligible, or `undefined` if it is. */
export function whyIneligible({ runOn = [], notRunOn = [] }: Placement, labels: Labels): string | undefined {
  const holds = (condition: Condition): boolean =>
    simplify(condition, (test) => accepts(test, getOwn(labels, test.key))) === true;
  const unmet = runOn.filter((condition) => !holds(condition));
  if (unmet.length > 0) return `the cluster does not meet runOn: ${unmet.map(describe).join(", ")}`;
  const excluding = notRunOn.find(holds);
  return excluding && `the cluster is excluded by notRunOn: ${describe(excluding)}`;
}

/** Whether any labels make a cluster eligible. */
export function canBeMet({ runOn = [], notRunOn = [] }: Placement): boolean {
  // Different choices often leave the same condition, so each is tried only once.
  const tried = new Set<string>();
  const search = (condition: Condition | boolean): boolean => {
    if (typeof condition === "boolean") return condition;
    if (tried.size === tried.add(JSON.stringify(condition)).size) return false;
    const tests = testsIn(condition);
    const { key } = tests[0];
    const named = tests.filter((test) => test.key === key).flatMap(valuesOf);
    // A label is absent, has a value that some test names, or has another, for which a longer text stands.
    const choices = new Set([undefined, ...named, `${named.join()}+`]);
    return [...choices].some((value) =>
      search(simplify(condition, (test) => (test.key === key ? accepts(test, value) : undefined))),
    );
  };
  return search(simplify({ all: [...runOn, { not: { any: notRunOn } }] }, () => undefined));
}
