// Renders one object again with something changed, to see what it depends on.
import type { Data, DataObject } from "../../base/data.js";
import { withBudget } from "../../cue/eval/run.js";
import type { Use } from "../../plan/delivery.js";
import type { ContextScope } from "../../render/context.js";
import { policyObjects, type RenderedObject } from "../../render/objects.js";
import { objectsOfDelivery, objectsOfStep } from "../evaluation.js";
import type { Scope } from "../scope.js";
import { Trial } from "../trial.js";

/** The uses whose templates can shape an object, in the order in which they run. */
export function usesOf({ maker: { use, delivery } }: RenderedObject): readonly Use[] {
  return delivery ? [delivery.component, ...delivery.traits] : [use];
}

export function edited(use: Use, changes: Partial<Pick<Use, "name" | "properties">>): Use {
  return Object.assign(Object.create(use), changes);
}

/** A scope in which templates see these fields of `context`, which may differ by the name of the component. */
export function withContext(
  scope: Scope,
  contextOverride: (name: Data | undefined) => DataObject,
): Scope & ContextScope {
  return { ...scope, contextOverride };
}

/** Has the form of `context.revision` in the controller, where it is a hash of the component. A dry run leaves it empty. */
export const SOME_REVISION = "5d7f9c2b8e4a1f63";

/** @param uses Stand for those of `usesOf`. Traits may be left off the end. */
export function remake(rendered: RenderedObject, uses: readonly Use[], scope: Scope): DataObject | undefined {
  const { use, output, delivery } = rendered.maker;
  const [first, ...traits] = uses;
  const objects = delivery
    ? objectsOfDelivery({ ...delivery, component: first, traits }, scope)
    : first.kind === "policy"
      ? objectsOfPolicy(first, scope)
      : objectsOfStep(first, scope);
  const position = usesOf(rendered).indexOf(use);
  return objects.find((each) => each.maker.output === output && usesOf(each).indexOf(each.maker.use) === position)
    ?.object;
}

function objectsOfPolicy(policy: Use, scope: Scope): RenderedObject[] {
  const { isRendered, assembly } = withBudget(scope.budget, () => new Trial(scope).applyPolicy(policy));
  return isRendered ? policyObjects(scope.application, policy, assembly.outputs) : [];
}
