import { merged } from "../base/data.js";
import { lazy } from "../base/lazy.js";
import type { ObjectRef, Problem } from "../diagnostics/problem.js";
import { readApplication } from "../oam/application.js";
import type { Catalog } from "../oam/catalog.js";
import type { Target } from "../oam/releases.js";
import { isWorkflowRun, readWorkflowRun } from "../oam/workflow-run.js";
import type { RenderedObject } from "../render/objects.js";
import { componentNameProblems, envelopeProblems, holdsDespite, metadataProblems } from "./envelope.js";
import { withoutEchoes } from "./excuses.js";
import { type Finding, limitProblem, toFindings } from "./finding.js";
import { governanceProblems } from "./governance.js";
import { healthProblems } from "./health.js";
import { checkImmutability } from "./immutability/index.js";
import { checkObjects } from "./objects/index.js";
import { readOldVersion, sparingOld } from "./old-version.js";
import { acrossReleases, type Examination } from "./releases.js";
import { roundedNumberProblems } from "./rounded-numbers.js";
import { createScope } from "./scope.js";
import { excuseRewritten } from "./scoped-policies.js";
import { withoutSecrets } from "./secrets.js";
import type { DryRuns } from "./server/answer.js";
import { serverProblems } from "./server/index.js";
import type { ReviewSettings } from "./settings.js";
import { traitProblems } from "./trait-rules.js";
import { type OldVersion, Version } from "./version.js";
import { placedInRun, runProblems } from "./workflow-run.js";

export type { Severity } from "../diagnostics/rules/rule.js";
export type { Finding } from "./finding.js";

export interface ReviewOptions extends ReviewSettings {
  readonly catalog: Catalog;
  /** The Application before this update. */
  readonly old?: unknown;
  /**
   * Where the definitions and the Workflow and Policy objects of `old` are, if they have changed too. An edit of such
   * an object is reviewed as an update of each Application that uses it, with the Application as its own `old`.
   */
  readonly oldCatalog?: Catalog;
  /** What a real API server makes of the objects. */
  readonly dryRuns?: DryRuns;
}

export interface Review {
  readonly findings: Finding[];
  /** What was looked for and not found. */
  readonly absent: ObjectRef[];
  /** What the Application deploys, as far as it renders. */
  objects(): RenderedObject[];
}

function oldVersion({ old: object, oldCatalog, ...current }: ReviewOptions, namespace: string): OldVersion {
  const options = { ...current, namespace, dryRuns: undefined, catalog: oldCatalog ?? current.catalog };
  const reading = lazy(() => readOldVersion(object, namespace, (application) => createScope(application, options)));
  return {
    object,
    version: () => reading().version,
    problems: () => reading().problems,
    isRefused: lazy(() => reviewApplication(object, options).findings.some(({ severity }) => severity === "error")),
  };
}

function mutationProblems(old: OldVersion, version: Version): readonly Problem[] {
  const before = old.version();
  const problems = before ? checkImmutability(before, version) : [];
  return sparingOld(before, (earlier) => withoutSecrets(problems, version, earlier));
}

function examine(object: unknown, options: ReviewOptions & { target: Target }): Examination & Omit<Review, "findings"> {
  let namespace = options.namespace ?? "default";
  let absent: ObjectRef[] = [];
  let objects = (): RenderedObject[] => [];
  // Each stage adds its own, so that a passed limit loses nothing found before it.
  const found: Problem[] = [];
  const add = (problems: readonly Problem[]): void => {
    for (const problem of problems) found.push(problem);
  };
  const isRun = isWorkflowRun(object);
  try {
    const { application, faults } = (isRun ? readWorkflowRun : readApplication)(object, namespace);
    add(envelopeProblems(faults));
    if (application) {
      namespace = application.namespace;
      const scope = createScope(application, options);
      const old = options.old && !isRun ? oldVersion(options, namespace) : undefined;
      const excuse = (problems: readonly Problem[]): readonly Problem[] =>
        excuseRewritten(faults.length > 0 ? problems.filter(holdsDespite(faults)) : problems, scope);
      add((isRun ? runProblems : metadataProblems)(object, application));
      add(roundedNumberProblems(object));

      const version = new Version(scope);
      absent = version.absent;
      add(excuse(version.problems));
      add(withoutSecrets(excuse(withoutEchoes(version.evaluation().problems, version.problems)), version));
      objects = version.objects;
      add(traitProblems(version.plan, scope, objects));
      add(componentNameProblems(application, objects));
      add(governanceProblems(version.plan, scope));

      if (old) add([...old.problems(), ...mutationProblems(old, version)]);
      add(excuse(sparingOld(old, (earlier) => checkObjects(version, earlier, found))));
      add(healthProblems(objects(), scope));
      if (options.dryRuns) add(excuse(serverProblems(version, options.dryRuns, found)));
    }
  } catch (error) {
    add([limitProblem(error)]);
  }
  return { problems: isRun ? placedInRun(found) : found, namespace, absent, objects };
}

/** Judges an Application or a WorkflowRun. It does no I/O, and answers bad input with findings. */
export function reviewApplication(object: unknown, options: ReviewOptions): Review {
  const { problems, namespace, absent, objects } = acrossReleases(options, (target) =>
    examine(object, merged(options, { target })),
  );
  return { findings: toFindings(problems, namespace, options), absent, objects };
}
