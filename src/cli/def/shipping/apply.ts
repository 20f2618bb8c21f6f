// Every check comes before the first write, so a set of definitions that fails any of them changes nothing.
import type { DataObject } from "../../../base/data.js";
import { UserError } from "../../../base/errors.js";
import type { Input } from "../../../files/inputs.js";
import type { Catalog } from "../../../oam/catalog.js";
import { placementOf, whyIneligible } from "../../../oam/placement.js";
import { usagesOf } from "../../../oam/usage.js";
import type { Result } from "../../../report/result.js";
import { plural, printable } from "../../../report/terminal.js";
import { formatFindings } from "../../../report/text.js";
import { toYaml } from "../../../report/yaml.js";
import { newErrors } from "../../../review/impact.js";
import type { ReviewSettings } from "../../../review/settings.js";
import {
  ConcurrentEdit,
  findObject,
  isRefusal,
  isUnchanged,
  merged,
  readClusterLabels,
  writeDefinition,
} from "../../../sources/cluster/definitions.js";
import { readKubernetesVersion, readKubevelaVersion } from "../../../sources/cluster/index.js";
import { refOf } from "../../../sources/cluster/kinds.js";
import { liveResult } from "../../live-result.js";
import type { SourceOptions } from "../../options.js";
import { EXIT, print, printAside, tell, usesColour, warn } from "../../output.js";
import { readConfig } from "../../sources.js";
import { Cluster, type ClusterOptions, titleOf } from "./cluster.js";
import { definitionsIn, readDefinitionInputs, vet } from "./sources.js";

export interface ApplyOptions extends ClusterOptions, Pick<SourceOptions, "config" | "kubevela"> {
  readonly ignorePlacement?: boolean;
}

export interface Change {
  readonly resource: DataObject;
  readonly live?: DataObject;
  readonly outcome: "created" | "updated" | "unchanged" | "skipped";
  readonly reason?: string;
}

const writes = ({ outcome }: Change): boolean => outcome === "created" || outcome === "updated";

/** For each resource, why its placement rules out this cluster, if it does. */
async function reasonsToSkip({ client }: Cluster, resources: readonly DataObject[]): Promise<(string | undefined)[]> {
  const placements = resources.map(placementOf);
  if (!placements.some(Boolean)) return [];
  const labels = await readClusterLabels(client).catch((error) => {
    if (!(error instanceof UserError)) throw error;
    const help = "--ignore-placement applies the definitions whatever the labels are";
    throw new UserError(`cannot read the cluster's labels, which placements need: ${error.message}`, help);
  });
  return placements.map((placement) => placement && whyIneligible(placement, labels));
}

/** A dry run on the server shows a missing right or a refusal now, and what its defaults and webhooks would add. */
async function changeFor(cluster: Cluster, resource: DataObject, base: DataObject | undefined): Promise<Change> {
  const live = base ?? (await findObject(cluster.client, refOf(resource)));
  if (!base && live && isUnchanged(merged(resource, live), live)) return { resource, live, outcome: "unchanged" };
  const stored = await writeDefinition(cluster.client, resource, live, cluster.writing(true));
  return { resource, live, outcome: !live ? "created" : isUnchanged(stored, live) ? "unchanged" : "updated" };
}

async function newlyFailing(
  cluster: Cluster,
  resources: readonly DataObject[],
  catalog: Catalog,
  settings: ReviewSettings,
): Promise<Result[]> {
  const changed = catalog.with(resources);
  const refs = resources.map(refOf);
  const shared = refs.find(({ namespace }) => catalog.searchOrder("").includes(namespace));
  const results: Result[] = [];
  for (const scope of shared ? [shared] : new Map(refs.map((ref) => [ref.namespace, ref])).values()) {
    for await (const [application, today] of cluster.applications(scope, catalog)) {
      if (!refs.some((ref) => usagesOf(ref, application, today).length > 0)) continue;
      const errors = newErrors(application, today, today === catalog ? changed : today.with(resources), settings);
      if (errors.length > 0) results.push(liveResult(application, errors));
    }
  }
  return results;
}

async function carryOut(cluster: Cluster, changes: readonly Change[], isDryRun: boolean | undefined): Promise<void> {
  for (const change of changes) {
    const { resource, live, outcome, reason } = change;
    if (writes(change) && !isDryRun) await writeDefinition(cluster.client, resource, live, cluster.writing(false));
    const line = printable(
      `${titleOf(resource)} ${outcome}${isDryRun ? " (dry run)" : ""}${reason ? `: ${reason}` : ""}`,
    );
    // After a dry run, standard output holds the resources alone, so that it can be piped.
    (isDryRun ? printAside : print)(`${line}\n`);
  }
  const applied = isDryRun ? changes.filter(({ outcome }) => outcome !== "skipped") : [];
  print(applied.map(({ resource }) => toYaml(resource)).join("---\n"));
}

/**
 * Gives what became of each definition, or `undefined` after saying why they were refused.
 * @param base The version that the one definition in `inputs` was edited from.
 */
export async function apply(
  cluster: Cluster,
  inputs: readonly Input[],
  options: ApplyOptions,
  base?: DataObject,
): Promise<Change[] | undefined> {
  const { client, systemNamespace } = cluster;
  const { config } = readConfig(options);
  const written = definitionsIn(inputs, options.namespace, cluster.namespace);
  const resources = written.map(({ resource }) => resource);
  const namespaces = resources.map((resource) => refOf(resource).namespace);
  const [catalog, kubernetesVersion, kubevela] = await Promise.all([
    cluster.catalog({ note: (message) => tell("note", message) }, namespaces),
    readKubernetesVersion(client),
    options.kubevela ?? config.kubevela ?? readKubevelaVersion(client, systemNamespace),
  ]);
  const settings = { config, kubernetesVersion, kubevela };
  if (!vet(inputs, written, catalog, settings))
    return refuse("nothing was written, since not every definition is valid");
  if (base && resources.some((resource) => titleOf(resource) !== titleOf(base))) {
    return refuse(`the file no longer holds ${titleOf(base)} alone`, "`velagate def apply` creates other definitions");
  }

  try {
    const reasons = options.ignorePlacement ? [] : await reasonsToSkip(cluster, resources);
    const changes: Change[] = [];
    for (const [index, resource] of resources.entries()) {
      const reason = reasons[index];
      changes.push(reason ? { resource, outcome: "skipped", reason } : await changeFor(cluster, resource, base));
    }
    const changing = changes.filter(writes).map(({ resource }) => resource);
    const failing = await cluster.searching(newlyFailing(cluster, changing, catalog, settings));
    if (failing.length > 0) {
      printAside(formatFindings(failing, usesColour({}, "stderr")));
      const names = failing.map(({ namespace, name }) => `${namespace}/${name}`).join(", ");
      const message = `${plural(failing.length, "Application")} would newly fail: ${names}`;
      if (!options.force) return refuse(message, "nothing was written; --force writes all the same");
      warn(message);
    }
    await carryOut(cluster, changes, options.dryRun);
    return changes;
  } catch (error) {
    if (error instanceof ConcurrentEdit || isRefusal(error)) return refuse(error.message);
    throw error;
  }
}

function refuse(message: string, help?: string): undefined {
  tell("error", message);
  if (help) tell("help", help);
  return undefined;
}

export async function run(paths: string[], options: ApplyOptions): Promise<number> {
  const inputs = await readDefinitionInputs(paths);
  return (await apply(await Cluster.connect(options), inputs, options)) ? EXIT.passed : EXIT.failed;
}
