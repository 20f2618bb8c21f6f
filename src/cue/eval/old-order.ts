// The order in which CUE v0.9.2 writes the fields of a struct: a merge of the struct literals that it is made of.
import type { DataObject } from "../../base/data.js";
import { type Expression, Op } from "./expression.js";
import { run } from "./run.js";
import { keysOfData } from "./unify.js";
import type { Vertex } from "./vertex.js";

/** The labels that a literal writes out, then those of each comprehension in it, whether or not that gives anything. */
function addLabelLists(expression: Expression, lists: string[][]): void {
  if (expression.op === Op.Data) lists.push(keysOfData(expression.data as DataObject));
  if (expression.op !== Op.Struct) return;
  lists.push(expression.declarations.flatMap((each) => (each.op === Op.Field ? each.label : [])));
  for (const each of expression.declarations) {
    if (each.op === Op.Comprehension) addLabelLists(each.body, lists);
    else if (each.op === Op.Embedding) addLabelLists(each.value, lists);
  }
}

/** Takes the first head of a list that waits for no other label, again and again. */
function merged(lists: readonly string[][]): Set<string> {
  const waits = new Map<string, number>();
  for (const list of lists) for (const label of list.slice(1)) waits.set(label, (waits.get(label) ?? 0) + 1);
  const order = new Set<string>();
  let open = lists.filter((list) => list.length > 0).map((list) => list.toReversed());
  while (open.length > 0) {
    run.budget.spend(1 + (open.length >>> 3));
    const list = open.find((each) => !waits.get(each[each.length - 1])) ?? open[0];
    const label = list.pop() as string;
    order.add(label);
    waits.delete(label);
    // CUE forgets to release the last label of a list, which so comes after the other lists.
    const next = list.length > 1 ? list[list.length - 1] : undefined;
    if (next !== undefined && waits.get(next)) waits.set(next, (waits.get(next) as number) - 1);
    if (list.length === 0) open = open.filter((each) => each !== list);
  }
  return order;
}

export function labelsInOldOrder({ literals = [], arcs = [], origin }: Vertex): string[] {
  const lists: string[][] = [];
  const expressions = [...new Set(literals.map(({ expression }) => expression))];
  // KubeVela appends the data to the template, so only the alternative of a disjunction comes after it.
  if (!origin) expressions.sort((a, b) => Number(a.op === Op.Data) - Number(b.op === Op.Data));
  for (const expression of expressions) {
    if (expression.op !== Op.Struct || !expression.isBody) addLabelLists(expression, lists);
  }
  const written = new Set(lists.flat());
  return [...merged([...lists, arcs.map(({ label }) => label as string).filter((label) => !written.has(label))])];
}
