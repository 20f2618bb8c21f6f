// Can a component ever count as healthy? Its status blocks are evaluated on all that the cluster may make of its objects.
import { type Data, type DataObject, firstUnknown, getOwn, isDataObject, merged, Unknown } from "../base/data.js";
import type { Dialect } from "../cue/dialect.js";
import { withBudget } from "../cue/eval/run.js";
import type { Problem, RuleCode } from "../diagnostics/problem.js";
import type { Definition } from "../oam/definition.js";
import { onRelease, Target } from "../oam/releases.js";
import { hasStatusBlocks, type StatusBlock, statusReadsOf } from "../oam/status-blocks.js";
import { oncePerDefinition } from "../oam/syntax.js";
import type { Delivery, Use } from "../plan/delivery.js";
import { below } from "../plan/planner.js";
import { evaluateStatus, type Status, type StatusInput } from "../render/health.js";
import { liveView } from "../render/live.js";
import type { RenderedObject } from "../render/objects.js";
import { statusInputOf } from "../render/status-input.js";
import type { Scope } from "./scope.js";
import { problemOf } from "./subject.js";

export interface StatusFault {
  readonly rule: RuleCode;
  readonly block: StatusBlock;
  readonly message: string;
}

/** What is certain to go wrong, given a status that was evaluated with everything else unknown. */
export function statusFaults({ healthy, faults }: Status): StatusFault[] {
  const found: StatusFault[] = [];
  if (faults.details) {
    found.push({
      rule: "broken-status",
      block: "details",
      message: `its status details always fail, since ${faults.details}`,
    });
  }
  if (healthy === false) {
    const cause = faults.healthPolicy ?? "`isHealth` is always false";
    found.push({
      rule: "never-healthy",
      block: "healthPolicy",
      message: `it can never be healthy, since in its health policy ${cause}`,
    });
  }
  if (faults.customStatus) {
    const message = `its status message always fails, since ${faults.customStatus}`;
    found.push({ rule: "broken-status", block: "customStatus", message });
  }
  return found;
}

/** What the blocks gave for one input, and what that cost, so that a review pays the same with or without the memory. */
interface Remembered {
  readonly faults: readonly StatusFault[];
  readonly steps: number;
  readonly dependsOnRelease: boolean;
}

/** The blocks read a few values, which most Applications have in common. */
const memoryOf = oncePerDefinition(() => new Map<string, Remembered>());
const MAX_REMEMBERED = 64;
const MAX_KEY_LENGTH = 1000;

/** The value at `path`, or else how far the path leads and what stands there. Nothing can be said of an unknown value. */
function readAt(input: Data, path: readonly string[]): string | undefined {
  let value = input;
  for (let depth = 0; depth < path.length && !(value instanceof Unknown); depth++) {
    if (!isDataObject(value)) return `${depth}${typeof value}`;
    const next = getOwn(value, path[depth]);
    if (next === undefined) return "-".repeat(depth + 1);
    value = next;
  }
  return firstUnknown(value) ? undefined : JSON.stringify(value);
}

function kindOf(object: Data | undefined): Data[] {
  return isDataObject(object) ? [object.apiVersion ?? "", object.kind ?? ""] : [];
}

/** All that can make a difference to the blocks, unless it is too much to remember. */
function keyOf(definition: Definition, { context, parameter = {} }: StatusInput, release: string): string | undefined {
  const kinds = kindOf(context.output);
  const outputs = context.outputs as DataObject | undefined;
  for (const name in outputs) kinds.push([name, ...kindOf(outputs[name])]);
  if (firstUnknown(kinds)) return undefined;
  const input = { context: merged(context, { parameter }), parameter };
  let key = release + JSON.stringify(kinds);
  for (const path of statusReadsOf(definition)) {
    const fact = readAt(input, path);
    if (fact === undefined || key.length + fact.length > MAX_KEY_LENGTH) return undefined;
    key += ` ${fact}`;
  }
  return key;
}

/** A message that a fault of CUE itself empties is nothing that an Application can mend. */
function withoutStalls(target: Target): Dialect {
  return { has: (difference) => difference === "finishesLetsFirst" || target.has(difference) };
}

function faultsOf(
  use: Use,
  definition: Definition,
  objects: readonly DataObject[],
  scope: Scope,
): readonly StatusFault[] {
  const { application, budget, catalog } = scope;
  const memory = memoryOf(definition);
  const key = keyOf(
    definition,
    statusInputOf(application, use, objects, (object) => object),
    scope.target.release,
  );
  let known = key === undefined ? undefined : memory.get(key);
  if (known) budget.spend(known.steps);
  else {
    const [target, spent] = [new Target(scope.target.release), budget.spent];
    const input = statusInputOf(application, use, objects, (object) => liveView(object));
    budget.release();
    const status = withBudget(budget, () =>
      onRelease(target, () => evaluateStatus(definition, input, { catalog, target }, withoutStalls(target))),
    );
    known = { faults: statusFaults(status), steps: budget.spent - spent, dependsOnRelease: target.hasMattered };
    if (memory.size === MAX_REMEMBERED) memory.clear();
    if (key !== undefined) memory.set(key, known);
  }
  scope.target.hasMattered ||= known.dependsOnRelease;
  return known.faults;
}

/** The component and the traits whose status KubeVela evaluates. A trait may take the workload over, health included. */
function judgedUses({ component, traits }: Delivery, scope: Scope): readonly Use[] {
  const isManaged = traits.some((trait) => scope.resolve(trait)?.spec.manageWorkload === true);
  return isManaged || scope.resolve(component)?.isTerraform ? traits : [component, ...traits];
}

function deliveryProblems(delivery: Delivery, objects: readonly DataObject[], scope: Scope): Problem[] {
  return judgedUses(delivery, scope).flatMap((use) => {
    const definition = scope.resolve(use);
    if (!definition || !hasStatusBlocks(definition) || use.properties instanceof Unknown) return [];
    return faultsOf(use, definition, objects, scope).map(({ rule, block, message }) => {
      const source = definition.origin ? ` in ${definition.origin.file}` : "";
      const help = `see \`${block}\` of \`${use.type}\`${source}, which gets \`parameter\` without defaults and only its own objects`;
      return problemOf(use, rule, below(use.place, "type"), message, help);
    });
  });
}

export function healthProblems(rendered: readonly RenderedObject[], scope: Scope): Problem[] {
  const byDelivery = new Map<Delivery, DataObject[]>();
  for (const { object, maker } of rendered) {
    if (!maker.delivery) continue;
    const objects = byDelivery.get(maker.delivery);
    if (objects) objects.push(object);
    else byDelivery.set(maker.delivery, [object]);
  }
  return [...byDelivery].flatMap(([delivery, objects]) => deliveryProblems(delivery, objects, scope));
}
