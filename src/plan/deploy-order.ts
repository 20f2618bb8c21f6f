import { dataAt } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import type { Draft } from "./draft.js";
import { isPlainPath } from "./expressions.js";
import { below, type Planner } from "./planner.js";
import { Event, playEvents } from "./waiting.js";

/** A component, or one of the copies that a replication policy makes of it. */
export interface Replica {
  readonly draft: Draft;
  readonly key: string;
}

/** KubeVela reads outputs on a later pass. If all components are healthy at once, that pass never comes. */
function checkOutputPaths(planner: Planner, { links, item, type }: Draft, isAnyWaiting: boolean): void {
  const definition = planner.scope.resolve({ kind: "component", type });
  const isRead = isAnyWaiting || dataAt(definition?.spec, ["status", "healthPolicy"]) !== undefined;
  for (const [index, { name, valueFrom }] of (links.outputs ?? []).entries()) {
    if (isPlainPath(valueFrom)) continue;
    const message = `output ${quote(name)} ${isRead ? "fails" : "gives nothing"} under a \`deploy\` step, where \`valueFrom\` must be a plain path`;
    const help = "write a path such as `output.status.podIP`, or apply the component with `apply-component`";
    planner.report(
      isRead ? "invalid-workflow" : "null-output",
      below(item, "outputs", index, "valueFrom"),
      message,
      help,
      type,
    );
  }
}

function whyApart(planner: Planner, dependency: Draft, replicas: readonly Replica[]): string {
  planner.spend(replicas.length / 16);
  if (replicas.some(({ draft }) => draft.name === dependency.name))
    return "replicate both with the same keys, or only the dependent one";
  return planner.scope.resolve({ kind: "component", type: dependency.type })?.isTerraform
    ? "it is a Terraform component; set `ignoreTerraformComponent: false` on a `deploy` step"
    : "select both in that step, or drop `dependsOn` and let the order of the steps decide";
}

/** Under `deploy`, a component sees only the components of the same step, and of its own replica or of none. */
export function checkDeployOrder(
  planner: Planner,
  step: string,
  replicas: readonly Replica[],
  written: ReadonlyMap<string, Draft>,
): void {
  const isAnyWaiting = replicas.some(({ draft: { links } }) => links.dependsOn?.length || links.inputs?.length);
  for (const { draft } of replicas) if (draft.links.outputs) checkOutputPaths(planner, draft, isAnyWaiting);
  if (!isAnyWaiting) return;

  const events = replicas.map(({ draft }) => new Event(draft.name));
  const deployed = new Map<string, Event[]>();
  const offered = new Map<string, Event[]>();
  const provide = (names: Map<string, Event[]>, name: string, event: Event): unknown =>
    names.get(name)?.push(event) ?? names.set(name, [event]);
  for (const [index, { draft, key }] of replicas.entries()) {
    provide(deployed, `${key}/${draft.name}`, events[index]);
    for (const { name } of draft.links.outputs ?? []) provide(offered, `${key}/${name}`, events[index]);
  }

  for (const [index, { draft, key }] of replicas.entries()) {
    const waitFor = (names: Map<string, Event[]>, name: string, verb: string, place: Place): boolean => {
      const providers = [...(names.get(`${key}/${name}`) ?? []), ...((key && names.get(`/${name}`)) || [])];
      planner.spend(1 + providers.length);
      if (providers.length === 0) return false;
      const any = new Event(undefined, true);
      for (const provider of providers) any.waitFor(provider);
      events[index].waitFor(any, { verb, place });
      events.push(any);
      return true;
    };
    const report = (place: Place, what: string, help: string): void =>
      planner.report("unknown-reference", place, `component ${quote(draft.name)} ${what}`, help, draft.type);

    for (const [at, name] of (draft.links.dependsOn ?? []).entries()) {
      const place = below(draft.item, "dependsOn", at);
      if (waitFor(deployed, name, "depends on", place)) continue;
      if (written.has(name)) {
        const what = `would wait for ever: step ${quote(step)} does not deploy ${quote(name)} beside it`;
        report(place, what, whyApart(planner, written.get(name) as Draft, replicas));
      } else {
        const help = planner.suggest(name, () => written.keys()) ?? "name a component of this Application";
        report(place, `depends on ${quote(name)}, which is no component`, help);
      }
    }
    for (const [at, { from }] of (draft.links.inputs ?? []).entries()) {
      const place = below(draft.item, "inputs", at, "from");
      if (waitFor(offered, from, `needs ${quote(from)} from`, place)) continue;
      const help =
        planner.suggest(from, () =>
          replicas.flatMap((other) => other.draft.links.outputs ?? []).map(({ name }) => name),
        ) ?? "under `deploy`, `from` is the exact name of an output of a component in the same step";
      report(place, `would wait for ever: no component of step ${quote(step)} has the output ${quote(from)}`, help);
    }
  }
  playEvents(planner, "component", events);
}
