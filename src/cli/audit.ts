import { UserError } from "../base/errors.js";
import { makeReport, type Result } from "../report/result.js";
import { plural } from "../report/terminal.js";
import { reviewApplication } from "../review/index.js";
import { ClusterClient } from "../sources/cluster/client.js";
import { applicationPages, readKubernetesVersion, readKubevelaVersion } from "../sources/cluster/index.js";
import { isBeingDeleted, isObjectName } from "../sources/cluster/kinds.js";
import { findKubeconfig } from "../sources/cluster/kubeconfig.js";
import { buildCatalog } from "../sources/definition-files.js";
import { liveResult } from "./live-result.js";
import type { ReportOptions, SourceOptions } from "./options.js";
import { printReport, showProgress, tell, warn } from "./output.js";
import { readConfig, Sources } from "./sources.js";

interface AuditOptions extends SourceOptions, ReportOptions {
  readonly namespace?: string;
  readonly strict?: boolean;
}

/** The config's severities apply and its modes do not, since the question is what `enforce` would refuse. */
export async function run(options: AuditOptions): Promise<number> {
  const { namespace, strict } = options;
  if (options.offline) throw new UserError("audit reads a cluster, so it cannot run with --offline");
  if (namespace !== undefined && !isObjectName(namespace))
    throw new UserError(`no namespace can be called "${namespace}"`);
  const { config } = readConfig(options);
  const client = await ClusterClient.connect(options.kubeconfig ?? findKubeconfig());
  const sources = await Sources.open(options, config, true);
  await sources.addCluster(client, [namespace ?? client.namespace]);
  await sources.complete();
  const catalog = buildCatalog(sources.catalogSources(), warn);
  const [kubernetesVersion, running] = await Promise.all([
    readKubernetesVersion(client),
    sources.statedRelease ?? readKubevelaVersion(client, catalog.systemNamespace),
  ]);
  const settings = { catalog, config, strict, kubernetesVersion, kubevela: running ?? sources.kubevela };

  const results: Result[] = [];
  for await (const page of applicationPages(client, namespace)) {
    // The webhook admits whatever is being deleted.
    for (const application of page.filter((each) => !isBeingDeleted(each))) {
      results.push(liveResult(application, reviewApplication(application, settings).findings));
    }
    showProgress(`checked ${plural(results.length, "Application")}`);
  }
  if (results.length === 0)
    tell("error", `nothing to check: no Application in ${namespace ?? "any namespace"} at ${client.server}`);
  return printReport(makeReport(results), options);
}
