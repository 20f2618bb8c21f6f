// One request, from its body to its reply.
import type { Logger } from "pino";
import type { DataObject } from "../base/data.js";
import { reasonOf } from "../base/errors.js";
import { LimitError, unlessOverdrawn } from "../base/limits.js";
import type { ObjectRef, Problem } from "../diagnostics/problem.js";
import { definitionKindOf } from "../oam/definition.js";
import { isExternalKind } from "../oam/usage.js";
import { type Config, modeFor, severityFor } from "../review/config.js";
import { limitProblem, toFindings } from "../review/finding.js";
import type { ReviewSettings } from "../review/settings.js";
import { findUsers } from "../sources/cluster/index.js";
import type { ClusterView } from "./cluster-view.js";
import { signalAt } from "./deadline.js";
import { decide, findingsWith, withoutSeverities } from "./decision.js";
import { deletionFindings } from "./deletion.js";
import { type Examination, examine, isAmong } from "./examination.js";
import { impactWarnings } from "./impact.js";
import type { Metrics } from "./metrics.js";
import { NoVerdict } from "./no-verdict.js";
import type { WorkerPool } from "./pool.js";
import { auditAnnotations, record, traceOf } from "./record.js";
import { warningsOf, writeReply } from "./reply.js";
import { MalformedReview, readRequest, type Subject } from "./request.js";
import type { DefinitionStore } from "./store.js";

export interface AdmissionParts {
  readonly config: Config;
  /** The release of KubeVela that the operator has stated. */
  readonly kubevela: string | undefined;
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

const NO_CLUSTER: Problem = {
  rule: "not-checked",
  place: { path: ["metadata", "name"] },
  message: "the Applications that use it were not checked, since velagate runs without a cluster",
};

function guardsDeletion({ kind, namespace, name }: Subject, config: Config): boolean {
  const type = definitionKindOf(kind) && name;
  if (type === undefined && !isExternalKind(kind)) return false;
  return severityFor(config, "definition-in-use", namespace, type) !== "off";
}

export class Admission {
  private readonly reviewConfig: Config;

  constructor(private readonly parts: AdmissionParts) {
    this.reviewConfig = withoutSeverities(parts.config);
  }

  async answer(body: Buffer, deadline: number): Promise<string> {
    const { config, store, cluster, log, metrics } = this.parts;
    let examination: Examination;
    try {
      examination = await this.examineWithLookups(body, deadline);
    } catch (error) {
      examination = this.salvage(body, error);
    }
    const { subject, definition } = examination;
    if (cluster && subject.operation === "DELETE" && guardsDeletion(subject, config)) {
      examination = { subject, findings: await deletionFindings(subject, cluster.client, store.catalog, deadline) };
    }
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
    const fetched: DataObject[] = [];
    let users: DataObject[] = [];
    let examination = await this.examineOnce(body, fetched, users, deadline);
    const { subject, skipped } = examination;
    if (isExternalKind(subject.kind) && !skipped) {
      if (cluster === undefined) return { subject, findings: toFindings([NO_CLUSTER], subject.namespace, {}) };
      users = await this.usersOf(subject, cluster, deadline);
      if (users.length > 0) examination = await this.examineOnce(body, fetched, users, deadline);
    }
    if (cluster === undefined) return examination;
    const asked = new Set<string>();
    const isNew = ({ kind, namespace, name }: ObjectRef): boolean =>
      asked.size < asked.add(`${kind}/${namespace}/${name}`).size;
    for (let round = 0; round < LOOKUP_ROUNDS; round++) {
      if (!examination.absent?.length || !examination.findings.some(({ severity }) => severity === "error")) break;
      const found = await cluster.lookUp(examination.absent.filter(isNew), deadline);
      if (found.length === 0) break;
      fetched.push(...found);
      examination = await this.examineOnce(body, fetched, users, deadline);
    }
    return examination;
  }

  private async usersOf(subject: Subject, { client }: ClusterView, deadline: number): Promise<DataObject[]> {
    try {
      const users = await findUsers(client, subject, this.parts.store.catalog, { signal: signalAt(deadline) });
      return users.map(({ application }) => application);
    } catch (error) {
      const what = `${subject.kind} ${subject.namespace}/${subject.name}`;
      throw new NoVerdict("lookup", `velagate could not tell which Applications use ${what}: ${reasonOf(error)}`);
    }
  }

  private settingsWith(config: Config, steps?: number): ReviewSettings {
    const { cluster, kubevela = cluster?.versions.kubevela } = this.parts;
    return { config, kubevela, kubernetesVersion: cluster?.versions.kubernetesVersion, steps };
  }

  private examineOnce(
    body: Buffer,
    fetched: DataObject[],
    users: DataObject[],
    deadline: number,
  ): Examination | Promise<Examination> {
    const { store, pool } = this.parts;
    // A large body is parsed only in a worker, so its namespace is not known here.
    const request = body.length <= MAIN_THREAD_BYTES ? readRequest(body.toString()) : undefined;
    const departed = store.departedFrom(request?.subject.namespace);
    if (request && (request.skipped || (!definitionKindOf(request.subject.kind) && users.length === 0))) {
      const settings = this.settingsWith(this.reviewConfig, MAIN_THREAD_STEPS);
      const examination = unlessOverdrawn(() =>
        examine(request, store.catalog, { settings, fetched, departed, users }),
      );
      if (examination?.findings.every(({ rule }) => rule !== "limit-exceeded")) return examination;
    }
    return pool.review({ body, settings: this.settingsWith(this.reviewConfig), fetched, departed, users }, deadline);
  }

  /** What can still be said when the review failed. Deletions and exempt users must not depend on our health. */
  private salvage(body: Buffer, error: unknown): Examination {
    if (error instanceof MalformedReview) throw error;
    const { subject, skipped } = readRequest(body.toString());
    if (skipped) return { subject, skipped, findings: [] };
    if (error instanceof LimitError)
      return { subject, findings: toFindings([limitProblem(error)], subject.namespace, {}) };
    if (!isAmong(subject, this.parts.config.exempt)) throw error;
    this.parts.log.warn({ uid: subject.uid, fault: traceOf(error) }, "an exempt request is admitted without a review");
    return { subject, findings: [] };
  }

  private impactOf(
    { subject }: Examination,
    definition: DataObject,
    cluster: ClusterView,
    deadline: number,
  ): Promise<string[]> {
    const { config, store, pool } = this.parts;
    const settings = this.settingsWith(config);
    return impactWarnings({
      client: cluster.client,
      catalog: store.catalog,
      subject,
      deadline,
      check: (applications, until, end) => pool.impact({ definition, applications, settings, until }, end),
    });
  }
}
