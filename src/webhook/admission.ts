// One request, from its body to its reply.
import type { Logger } from "pino";
import type { DataObject } from "../base/data.js";
import { LimitError } from "../base/limits.js";
import type { ObjectRef } from "../diagnostics/problem.js";
import { type Config, modeFor } from "../review/config.js";
import { limitProblem, toFindings } from "../review/finding.js";
import type { ClusterView } from "./cluster-view.js";
import { decide, findingsWith } from "./decision.js";
import { type Examination, examine, isAmong } from "./examination.js";
import { impactWarnings } from "./impact.js";
import type { Metrics } from "./metrics.js";
import { NoVerdict } from "./no-verdict.js";
import type { WorkerPool } from "./pool.js";
import { auditAnnotations, record } from "./record.js";
import { warningsOf, writeReply } from "./reply.js";
import { MalformedReview, readRequest } from "./request.js";
import type { DefinitionStore } from "./store.js";

export interface AdmissionParts {
  readonly config: Config;
  readonly store: DefinitionStore;
  readonly pool: WorkerPool;
  readonly cluster: ClusterView | undefined;
  readonly log: Logger;
  readonly metrics: Metrics;
}

// Handing a review to a worker costs more than most reviews do. So the main thread tries each small Application
// first, for a few milliseconds, and only what needs more goes to a worker with the full budget.
const MAIN_THREAD_BYTES = 256 * 1024;
const MAIN_THREAD_STEPS = 60_000;

/** A Workflow may name a Policy, which may name a definition. */
const LOOKUP_ROUNDS = 3;

export class Admission {
  constructor(private readonly parts: AdmissionParts) {}

  async answer(body: Buffer, deadline: number): Promise<string> {
    const { config, cluster, log, metrics } = this.parts;
    let examination: Examination;
    try {
      examination = await this.examineWithLookups(body, deadline);
    } catch (error) {
      examination = this.salvage(body, error);
    }
    const { subject, definition } = examination;
    const decision = decide(examination, config);
    const warnings = findingsWith(decision, "exempted", "warned").flatMap(warningsOf);
    const isChanging = definition !== undefined && decision.verdict !== "refused";
    if (cluster && isChanging && modeFor(config, subject.namespace, subject.name) !== "audit") {
      warnings.unshift(...(await this.impactOf(examination, definition, cluster, deadline)));
    }
    record(subject, decision, log, metrics);
    const refusals = findingsWith(decision, "refused");
    return writeReply(subject, { refusals, warnings, annotations: auditAnnotations(subject, decision) });
  }

  /** A definition and its Application often arrive in one `kubectl apply`, ahead of our watch. */
  private async examineWithLookups(body: Buffer, deadline: number): Promise<Examination> {
    const { cluster } = this.parts;
    const unreadiness = cluster?.unreadiness();
    if (unreadiness !== undefined) throw new NoVerdict("not-ready", `velagate is starting: ${unreadiness}`);
    let examination = await this.examineOnce(body, [], deadline);
    if (cluster === undefined) return examination;
    const fetched: DataObject[] = [];
    const asked = new Set<string>();
    const isNew = ({ kind, namespace, name }: ObjectRef): boolean =>
      asked.size < asked.add(`${kind}/${namespace}/${name}`).size;
    for (let round = 0; round < LOOKUP_ROUNDS; round++) {
      if (!examination.absent?.length || !examination.findings.some(({ severity }) => severity === "error")) break;
      const found = await cluster.lookUp(examination.absent.filter(isNew), deadline);
      if (found.length === 0) break;
      fetched.push(...found);
      examination = await this.examineOnce(body, fetched, deadline);
    }
    return examination;
  }

  private examineOnce(body: Buffer, fetched: DataObject[], deadline: number): Examination | Promise<Examination> {
    const { config, store, pool, cluster } = this.parts;
    const { force } = config;
    const kubernetesVersion = cluster?.kubernetesVersion;
    const request = body.length <= MAIN_THREAD_BYTES ? readRequest(body.toString()) : undefined;
    if (request && (request.skipped || request.subject.kind === "Application")) {
      const catalog = fetched.length === 0 ? store.catalog : store.catalog.with(fetched);
      const examination = examine(request, { catalog, force, kubernetesVersion, steps: MAIN_THREAD_STEPS });
      if (!examination.findings.some(({ rule }) => rule === "limit-exceeded")) return examination;
    }
    return pool.review({ body, fetched, force, kubernetesVersion }, deadline);
  }

  /** What can still be said when the review failed. Deletions and exempt users must not depend on our health. */
  private salvage(body: Buffer, error: unknown): Examination {
    if (error instanceof MalformedReview) throw error;
    const { subject, skipped } = readRequest(body.toString());
    if (skipped) return { subject, skipped, findings: [] };
    if (error instanceof LimitError)
      return { subject, findings: toFindings([limitProblem(error)], subject.namespace, {}) };
    if (!isAmong(subject, this.parts.config.exempt)) throw error;
    this.parts.log.warn({ uid: subject.uid, err: error }, "an exempt request is admitted without a review");
    return { subject, findings: [] };
  }

  private impactOf(
    { subject }: Examination,
    definition: DataObject,
    cluster: ClusterView,
    deadline: number,
  ): Promise<string[]> {
    const { config, store, pool } = this.parts;
    const { client, kubernetesVersion } = cluster;
    return impactWarnings({
      client,
      catalog: store.catalog,
      subject,
      deadline,
      check: (applications, until, end) =>
        pool.impact({ definition, applications, config, kubernetesVersion, until }, end),
    });
  }
}
