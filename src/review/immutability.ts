// Pairs what an Application deployed with what it will deploy, and reports the `+immutable` values that differ.
import { groupBy } from "../base/collections.js";
import { type Data, formatPath, isDataObject, type Path, Unknown } from "../base/data.js";
import type { Problem } from "../diagnostics/problem.js";
import { withoutVersion } from "../oam/definition.js";
import { mayHaveImmutableFields, typesOf } from "../oam/parameters/index.js";
import type { Delivery, Plan, Use } from "../plan/delivery.js";
import { type Change, immutableChanges, isSame } from "./immutable-changes.js";
import type { Scope } from "./scope.js";

const FORCE_ANNOTATION = "app.oam.dev/force-param-mutations";

/** Characters of one value in a message. */
const LONGEST_VALUE = 400;

interface Difference {
  readonly use: Use;
  readonly change: Change;
}

const isForbidden = ({ change }: Difference): boolean => change.kind === "changed" || change.kind === "removed";

class Comparison {
  private readonly guarded = new Map<string, boolean>();
  /** Deliveries share their uses, so most pairs come up once for each cluster. */
  private readonly compared = new Map<Use, Map<Use, Difference[]>>();

  constructor(private readonly scope: Scope) {}

  isGuarded(use: Use): boolean {
    const key = `${use.kind}/${use.type}`;
    let isGuarded = this.guarded.get(key);
    if (isGuarded === undefined) {
      const definition = this.scope.resolve(use);
      isGuarded = definition !== undefined && mayHaveImmutableFields(definition, this.scope.catalog);
      this.guarded.set(key, isGuarded);
    }
    return isGuarded;
  }

  /** By the markers of the definition that is to be used. Another version of a definition is the same definition. */
  private uses(old: Use, use: Use): Difference[] {
    const known = this.compared.get(use) ?? new Map<Use, Difference[]>();
    this.compared.set(use, known);
    let differences = known.get(old);
    if (differences === undefined) {
      const definition = this.scope.resolve(use);
      const types = definition && typesOf(definition, this.scope.catalog);
      const changes = types ? immutableChanges(types, old.properties ?? {}, use.properties ?? {}) : [];
      // The default in use so far was that of the other version.
      const kept = old.type === use.type ? changes : changes.filter(({ kind }) => kind !== "left default");
      differences = kept.map((change) => ({ use, change }));
      known.set(old, differences);
    }
    return differences;
  }

  /** Pairs uses of one type and `nameOf`. Of several, those that still agree pair first, so reordering is no change. */
  lists(before: readonly Use[], after: readonly Use[], nameOf: (use: Use) => string = () => ""): Difference[] {
    const guarded = after.filter((use) => this.isGuarded(use));
    if (guarded.length === 0) return [];
    const keyOf = (use: Use): string => `${withoutVersion(use.type)} ${nameOf(use)}`;
    const oldGroups = groupBy(before, keyOf);
    const criteria: ((old: Use, use: Use) => boolean)[] = [
      (old, use) => isSame(old.properties, use.properties) === true,
      (old, use) => !this.uses(old, use).some(isForbidden),
      () => true,
    ];
    const differences: Difference[][] = [];
    for (const [key, group] of groupBy(guarded, keyOf)) {
      const olds = oldGroups.get(key) ?? [];
      let unpaired = group;
      for (const isPair of criteria) {
        unpaired = unpaired.filter((use) => {
          const index = olds.findIndex((old) => isPair(old, use));
          if (index >= 0) differences.push(this.uses(olds.splice(index, 1)[0], use));
          return index < 0;
        });
      }
    }
    return differences.flat();
  }

  deliveries(old: Delivery, delivery: Delivery): Difference[] {
    return [...this.lists([old.component], [delivery.component]), ...this.lists(old.traits, delivery.traits)];
  }
}

function targetOf({ component, cluster, namespace, replicaKey }: Delivery): string {
  return JSON.stringify([component.name, cluster, namespace, replicaKey]);
}

function mayShareTarget(a: Delivery, b: Delivery): boolean {
  const mayEqual = (left: Data, right: Data): boolean => isSame(left, right) !== false;
  return a.replicaKey === b.replicaKey && mayEqual(a.cluster, b.cluster) && mayEqual(a.namespace, b.namespace);
}

/** KubeVela names a policy that has no name after its position, which an update may shift. */
const policyName = ({ name }: Use): string => (/-auto-gen-\d+$/.test(name) ? "" : name);

/** Judges an update. `scope` is that of the Application after it. */
export function checkImmutability(before: Plan, after: Plan, scope: Scope): Problem[] {
  const comparison = new Comparison(scope);
  const isForced = scope.application.annotations[FORCE_ANNOTATION] === "true";
  const problems: Problem[] = [];
  const report = (differences: readonly Difference[], where: string = ""): void => {
    for (const difference of differences) problems.push(toProblem(difference, isForced, where));
  };

  const guarded = after.deliveries.filter(({ component, traits }) =>
    [component, ...traits].some((use) => comparison.isGuarded(use)),
  );
  const oldByTarget = groupBy(guarded.length === 0 ? [] : before.deliveries, targetOf);
  const oldByName = groupBy(
    [...oldByTarget.values()].map((group) => group[group.length - 1]),
    ({ component }) => component.name,
  );
  for (const [target, deliveries] of groupBy(guarded, targetOf)) {
    const olds = oldByTarget.get(target);
    for (const delivery of deliveries) {
      const namesakes = oldByName.get(delivery.component.name) ?? [];
      if (olds === undefined) {
        // A label selector may pick a cluster that the component is already in.
        const doubts = namesakes
          .filter((old) => mayShareTarget(old, delivery))
          .flatMap((old) => comparison.deliveries(old, delivery));
        for (const doubt of doubts.filter(isForbidden)) problems.push(uncertainTarget(doubt));
        continue;
      }
      // What stands in a cluster is the last delivery to it. An earlier one may repeat what an earlier one did before.
      const differences = comparison.deliveries(olds[olds.length - 1], delivery);
      const isRepeat =
        delivery !== deliveries.at(-1) &&
        differences.length > 0 &&
        olds.some((old) => !comparison.deliveries(old, delivery).some(isForbidden));
      if (!isRepeat) report(differences, namesakes.length > 1 ? describeTarget(delivery) : "");
    }
  }
  report(comparison.lists(before.policies, after.policies, policyName));
  report(comparison.lists(before.steps, after.steps, ({ name }) => name));
  return problems;
}

function describeTarget({ step, cluster, namespace }: Delivery): string {
  const name = (value: string | Unknown): string => (value instanceof Unknown ? value.reason : JSON.stringify(value));
  const by = step === undefined ? "" : ` by step ${JSON.stringify(step)}`;
  return ` as it is deployed${by} to cluster ${name(cluster)}, namespace ${name(namespace)}`;
}

/** JSON with sorted keys, as KubeVela prints it. */
function show(value: Data): string {
  const sorted = (_key: string, part: unknown): unknown =>
    isDataObject(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part;
  const text = JSON.stringify(value, sorted);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text;
}

/** KubeVela's form, `spec.components[0].properties[a.b]`, which people search for. */
function locate(use: Use, path: Path): Pick<Problem, "place" | "pathText" | "type"> {
  const place = use.originOf(path);
  const start = place.path.length - path.length;
  const isWrittenThere = start > 0 && path.every((key, index) => place.path[start + index] === key);
  const properties = isWrittenThere ? place.path.slice(0, start) : [...use.place.path, "properties"];
  const dotted = path.map((key, index) => (typeof key === "number" ? `[${key}]` : index > 0 ? `.${key}` : key));
  return { place, pathText: `${formatPath(properties)}[${dotted.join("")}]`, type: use.type };
}

function uncertainTarget({ use, change }: Difference): Problem {
  const message = "this immutable field has another value than before, in clusters that may or may not be the same";
  return { rule: "not-checked", ...locate(use, change.path), message, help: "name the clusters to have it checked" };
}

function toProblem({ use, change }: Difference, isForced: boolean, where: string): Problem {
  const located = locate(use, change.path);
  const field = `\`${formatPath(change.path)}\``;
  const values = `(current: ${show(change.from)}${change.kind === "removed" ? "" : `, new: ${show(change.to)}`})`;
  if (change.kind === "uncertain") {
    return {
      rule: "not-checked",
      ...located,
      message: `whether immutable field ${field} changes is known only at run time ${values}`,
    };
  }
  if (change.kind === "left default") {
    const message = `immutable field ${field} has had its default so far, and now gets another value ${values}`;
    return {
      rule: "immutable-default",
      ...located,
      message,
      help: `set it to ${show(change.from)} to keep what is deployed`,
    };
  }
  if (isForced) {
    const message = `immutable field ${field} is ${change.kind} by force ${values}`;
    return {
      rule: "forced-mutation",
      ...located,
      message,
      help: `remove the annotation \`${FORCE_ANNOTATION}\` once this is applied`,
    };
  }
  const help = `restore ${field}${where}, or force the change with the annotation \`${FORCE_ANNOTATION}: "true"\``;
  return {
    rule: "immutable-field",
    ...located,
    message: `Forbidden: immutable field cannot be ${change.kind} ${values}`,
    help,
  };
}
