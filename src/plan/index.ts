import { quote } from "../base/shape.js";
import type { ObjectRef, Problem } from "../diagnostics/problem.js";
import { Components } from "./components.js";
import type { Plan } from "./delivery.js";
import type { Draft } from "./draft.js";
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
  /** No fault hides what will be deployed. */
  readonly isComplete: boolean;
}

/** A workflow that applies components one by one is easily left behind when a component is added. */
function reportForgotten(planner: Planner, { all }: WrittenWorkflow, rest: readonly Draft[]): void {
  if (!all.some(({ applied, isGenerated }) => applied && !isGenerated)) return;
  for (const { name, item, type } of rest) {
    const message = `no step applies component ${quote(name)}, so it is not deployed`;
    planner.report("undeployed-component", item, message, "add an `apply-component` step for it", type);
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
  const isUncertain = workflow.isUnknown || steps.isUncertain;
  const rest = components.deliverTheRest(isUncertain);
  if (
    rest.length > 0 &&
    !isUncertain &&
    !steps.appliesOtherwise &&
    components.byName.size === components.written.length
  ) {
    reportForgotten(planner, workflow, rest);
  }
  policies.finish(!isUncertain);
  checkStepSettings(planner, workflow);

  return {
    plan: {
      workflow: orderSteps(planner, workflow, components.byName, steps.hasUnknownOutputs),
      deliveries: components.deliveries,
      policies: policies.uses,
      builtInPolicies: policies.builtIn(),
      steps: steps.uses,
    },
    problems: planner.problems,
    absent: planner.absent,
    isComplete: !workflow.isUnknown && !steps.isFaulty,
  };
}
