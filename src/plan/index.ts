import { lazy } from "../base/lazy.js";
import { quote } from "../base/shape.js";
import type { ObjectRef, Problem } from "../diagnostics/problem.js";
import { Components } from "./components.js";
import type { Plan } from "./delivery.js";
import { Planner, type PlanScope } from "./planner.js";
import { Policies } from "./policies.js";
import { orderSteps } from "./step-order.js";
import { checkStepSettings } from "./step-settings.js";
import { Steps } from "./steps.js";
import { planWorkflow, type WrittenWorkflow } from "./workflow.js";

export interface Planning {
  readonly plan: Plan;
  readonly problems: Problem[];
  /** What was looked for and not found. */
  readonly absent: ObjectRef[];
}

/** A workflow that applies components one by one is easily left behind when a component is added. */
function appliesOneByOne({ all }: WrittenWorkflow): boolean {
  const byName = all.some(({ applied, isGenerated }) => applied && !isGenerated);
  return byName && all.every(({ role = "none" }) => role === "none" || role === "may-apply");
}

function deliverUnapplied(planner: Planner, components: Components, workflow: WrittenWorkflow): void {
  const isEachNamed = lazy(() => appliesOneByOne(workflow) && components.byName.size === components.written.length);
  for (const draft of components.unapplied()) {
    const gaps = planner.gaps.of(draft.name);
    components.deliverUnapplied(draft, gaps);
    if (gaps.length > 0 || !isEachNamed()) continue;
    const message = `no step applies component ${quote(draft.name)}, so it is not deployed`;
    planner.report("undeployed-component", draft.item, message, "add an `apply-component` step for it", draft.type);
  }
}

/** Works out what KubeVela's controller will do with an Application. @throws LimitError */
export function planApplication(scope: PlanScope): Planning {
  const planner = new Planner(scope);
  const components = new Components(planner);
  const policies = new Policies(planner);
  const workflow = planWorkflow(planner, policies, components.written);

  const steps = new Steps(planner, components, policies);
  steps.run(workflow.all);
  deliverUnapplied(planner, components, workflow);
  policies.finish();
  planner.gaps.report();
  checkStepSettings(planner, workflow);

  return {
    plan: {
      workflow: orderSteps(planner, workflow, components.byName, steps.hasUnknownOutputs),
      deliveries: components.deliveries,
      policies: policies.uses,
      builtInPolicies: policies.builtIn(),
      steps: steps.uses,
      gaps: planner.gaps.all,
      asWritten: (name) => components.byName.get(name)?.parts(planner),
      placementsOf: (names) => policies.placementsOf(names),
    },
    problems: planner.problems,
    absent: planner.absent,
  };
}
