import { lazy } from "../base/lazy.js";
import type { ObjectRef, Problem } from "../diagnostics/problem.js";
import { readApplication } from "../oam/application.js";
import type { Catalog } from "../oam/catalog.js";
import type { Plan } from "../plan/delivery.js";
import { planApplication } from "../plan/index.js";
import type { RenderedObject } from "../render/objects.js";
import { componentNameProblems, envelopeProblems, holdsDespite, metadataProblems } from "./envelope.js";
import { evaluatePlan } from "./evaluation.js";
import { isAboutAbsence, withoutEchoes } from "./excuses.js";
import { type Finding, limitProblem, toFindings } from "./finding.js";
import { checkImmutability } from "./immutability.js";
import { createScope, type Scope } from "./scope.js";
import { excuseRewritten } from "./scoped-policies.js";
import type { ReviewSettings } from "./settings.js";
import { traitProblems } from "./trait-rules.js";

export type { Severity } from "../diagnostics/rules/rule.js";
export type { Finding } from "./finding.js";

export interface ReviewOptions extends ReviewSettings {
  readonly catalog: Catalog;
  /** The Application before this update. */
  readonly old?: unknown;
  /** Where the Workflow and Policy objects of `old` are, if they have changed too. */
  readonly oldCatalog?: Catalog;
}

export interface Review {
  readonly findings: Finding[];
  /** What was looked for and not found. */
  readonly absent: ObjectRef[];
  /** What the Application deploys, as far as it renders. */
  objects(): RenderedObject[];
}

/** Tentative deliveries are evaluated apart, since what they lack is no fault. */
function evaluate(plan: Plan, scope: Scope): { problems: readonly Problem[]; objects(): RenderedObject[] } {
  const tentative = plan.deliveries.filter(({ isTentative }) => isTentative);
  if (tentative.length === 0) return evaluatePlan(plan, scope);
  const certain = evaluatePlan(
    { ...plan, deliveries: plan.deliveries.filter(({ isTentative }) => !isTentative) },
    scope,
  );
  const rest = evaluatePlan({ deliveries: tentative, policies: [], steps: [] }, scope);
  return {
    problems: [...certain.problems, ...rest.problems.filter((problem) => !isAboutAbsence(problem))],
    objects: () => [...certain.objects(), ...rest.objects()],
  };
}

/** Judges an Application. It does no I/O, and answers bad input with findings. */
export function reviewApplication(object: unknown, options: ReviewOptions): Review {
  let namespace = options.namespace ?? "default";
  let absent: ObjectRef[] = [];
  let objects = (): RenderedObject[] => [];
  // Each stage adds its own, so that a passed limit loses nothing found before it.
  const stages: (readonly Problem[])[] = [];
  try {
    const { application, faults } = readApplication(object, namespace);
    stages.push(envelopeProblems(faults));
    if (application) {
      namespace = application.namespace;
      const scope = createScope(application, options);
      const settle = (problems: readonly Problem[]): readonly Problem[] =>
        excuseRewritten(faults.length > 0 ? problems.filter(holdsDespite(faults)) : problems, scope);
      stages.push(metadataProblems(object, application));

      const planning = planApplication(scope);
      absent = planning.absent;
      stages.push(settle(planning.problems));

      const evaluation = evaluate(planning.plan, scope);
      objects = lazy(() => evaluation.objects());
      stages.push(settle(withoutEchoes(evaluation.problems, planning.problems)));
      stages.push(traitProblems(planning.plan, scope, objects), componentNameProblems(application, objects));

      const old = options.old ? readApplication(options.old, namespace).application : undefined;
      if (old && faults.length === 0 && planning.isComplete) {
        const before = planApplication(
          createScope(old, { ...options, catalog: options.oldCatalog ?? options.catalog }),
        );
        stages.push(checkImmutability(before.plan, planning.plan, scope));
      }
    }
  } catch (error) {
    stages.push([limitProblem(error)]);
  }
  return { findings: toFindings(stages.flat(), namespace, options), absent, objects };
}
