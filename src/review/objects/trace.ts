// From a field of a rendered object back to what the user wrote. It runs only once a fault is found.
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/collections.js";
import {
  type Data,
  type DataObject,
  dataAt,
  formatPath,
  getOwn,
  isDataObject,
  type Path,
  Unknown,
} from "../../base/data.js";
import { Budget, FULL_STEPS, LimitError } from "../../base/limits.js";
import type { Place } from "../../diagnostics/problem.js";
import type { Fault } from "../../kubernetes/index.js";
import { textAt } from "../../oam/definition.js";
import type { Plan, Use } from "../../plan/delivery.js";
import { below } from "../../plan/planner.js";
import { type RenderedObject, withValueAt } from "../../render/objects.js";
import type { Scope } from "../scope.js";
import { firstDifference } from "./difference.js";
import { edited, remake, usesOf } from "./remake.js";
import { pastedObjects, type Suspect, suspectsFor, type Target } from "./suspects.js";

export interface Cause {
  readonly use: Use;
  readonly place: Place;
  /**
   * `copied`: the faulty text stands at the place. `derived`: it is made from what stands there.
   * `definition`: the template of `use` is to blame. `unknown`: the search was given up.
   */
  readonly relation: "copied" | "derived" | "definition" | "unknown";
  /** The property or trait that stood at the place before an update. */
  readonly removed?: string;
}

export interface Inquiry {
  readonly rendered: RenderedObject;
  readonly fault: Pick<Fault, "path" | "related" | "inKey">;
  /** Whether another rendering of the object has the fault too. */
  readonly recurs?: (object: DataObject) => boolean;
  /** The object before an update. */
  readonly old?: RenderedObject;
}

/** Renderings for one field. The right property is nearly always among the first three. */
const MAX_PROBES = 24;
/** The share of the review's budget that all tracing may take besides, so that it never costs the verdict. */
const SHARE_OF_BUDGET = 0.2;
const PROBE = new Unknown("a probe", true);
const HARMLESS_NAME = "a";

const isContainer = (data: Data | undefined): boolean => Array.isArray(data) || isDataObject(data);

/** The fields that may be the one to change, the likeliest first. */
function targetsOf({ rendered: { object }, fault: { path, related = [], inKey = false }, old }: Inquiry): Target[] {
  const value = dataAt(object, path);
  const own: Target = { path, isKey: inKey };
  const others = related.map((each) => ({ path: each, isKey: false }));
  const isPrecise = (each: Target): boolean => each.isKey || !isContainer(dataAt(object, each.path) ?? {});
  const isOwnFirst = isPrecise(own) || value === null;
  const targets = isOwnFirst
    ? [own, ...others]
    : [...others.filter(isPrecise), own, ...others.filter((each) => !isPrecise(each))];
  if (!old) return targets;
  const changed = targets.flatMap((each) => {
    const inner = firstDifference(dataAt(old.object, each.path), dataAt(object, each.path));
    return inner ? [{ path: [...each.path, ...inner], isKey: false }] : [];
  });
  return changed.length > 0 ? changed : targets;
}

function nearestPresent(object: Data, path: Path): Path {
  let length = path.length;
  while (length > 0 && dataAt(object, path.slice(0, length)) === undefined) length--;
  return path.slice(0, length);
}

/** A value is replaced by an unknown one, which shows wherever it flows. A key can only be renamed. */
function probed({ use, path, isKey }: Suspect): Use {
  const properties = use.properties ?? {};
  if (!isKey) return edited(use, { properties: withValueAt(properties, path, PROBE) as DataObject });
  const entries = Object.entries(dataAt(properties, path.slice(0, -1)) as DataObject);
  const renamed = Object.fromEntries(entries.map(([key, value]) => [key === path.at(-1) ? `${key}0` : key, value]));
  return edited(use, { properties: withValueAt(properties, path.slice(0, -1), renamed) as DataObject });
}

/** `narrow`: the field changed and its surroundings stand. `wide`: it went along with them. */
function effectOn(before: DataObject, after: DataObject | undefined, path: Path): "none" | "narrow" | "wide" {
  if (isDeepStrictEqual(dataAt(before, path), dataAt(after, path))) return "none";
  return isContainer(dataAt(after, path.slice(0, -1))) ? "narrow" : "wide";
}

function counterpart(use: Use, other: RenderedObject): Use | undefined {
  return usesOf(other).find(({ kind, type }) => kind === use.kind && type === use.type);
}

/** The paths of the fields of `old` that `current` no longer has. */
function removedPaths(old: Data | undefined, current: Data | undefined): Path[] {
  if (!isDataObject(old) || !isDataObject(current)) return [];
  return Object.keys(old).flatMap((key) =>
    Object.hasOwn(current, key) ? removedPaths(old[key], current[key]).map((path) => [key, ...path]) : [[key]],
  );
}

export class Tracer {
  private readonly scope: Scope;
  private readonly pasted = new Map<Use, Map<string, ReturnType<typeof pastedObjects>>>();

  constructor(
    private readonly plan: Plan,
    scope: Scope,
  ) {
    // A smaller budget is the webhook's first try. A share of that would send most refusals on to a worker.
    this.scope =
      scope.budget.steps < FULL_STEPS ? scope : { ...scope, budget: new Budget(scope.budget.steps * SHARE_OF_BUDGET) };
  }

  causeOf(inquiry: Inquiry): Cause {
    const { use } = inquiry.rendered.maker;
    const targets = targetsOf(inquiry);
    try {
      for (const target of targets) {
        const cause =
          this.inPastedObject(inquiry, target) ??
          this.inMetadata(inquiry, target) ??
          this.inNames(inquiry, target) ??
          this.inRemovals(inquiry, target) ??
          this.inProperties(inquiry, target);
        if (cause) return cause;
      }
      const culprit = this.writerOf(inquiry.rendered, targets[0].path);
      return { use: culprit, place: below(culprit.place, "type"), relation: "definition" };
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      return { use, place: use.originOf([]), relation: "unknown" };
    }
  }

  private inPastedObject({ rendered: { object, maker } }: Inquiry, { path, isKey }: Target): Cause | undefined {
    const { use } = maker;
    const keyOf = (each: DataObject, name = textAt(each, "metadata", "name")): string => `${each.kind} ${name ?? ""}`;
    const byName = this.pasted.get(use) ?? groupBy(pastedObjects(use.properties), (each) => keyOf(each.object));
    this.pasted.set(use, byName);
    const namesakes = byName.get(keyOf(object)) ?? byName.get(keyOf(object, "")) ?? [];
    if (namesakes.length > 1) this.scope.budget.spend(namesakes.length);
    const matches = namesakes.filter((each) => isDeepStrictEqual(dataAt(each.object, path), dataAt(object, path)));
    const isWhole = ({ object: { metadata: _, ...body } }: (typeof matches)[0]): boolean =>
      Object.keys(body).every((key) => isDeepStrictEqual(body[key], object[key]));
    const source = matches.length > 1 ? (matches.find(isWhole) ?? matches[0]) : matches[0];
    if (!source) return undefined;
    const isWritten = dataAt(source.object, path) !== undefined;
    const place = use.originOf([...source.path, ...path]);
    return {
      use,
      place: isKey && isWritten ? { ...place, atKey: true } : place,
      relation: isWritten ? "copied" : "derived",
    };
  }

  /** KubeVela passes the Application's labels and annotations on, and it or a policy sets the namespace. */
  private inMetadata({ rendered: { object, maker } }: Inquiry, { path, isKey }: Target): Cause | undefined {
    const [value, field, key] = [dataAt(object, path), path.at(-2), String(path.at(-1))];
    const { use, delivery } = maker;
    if ((field === "labels" || field === "annotations") && value !== undefined) {
      const isPassedOn = getOwn(this.scope.application[field], key) === value;
      return isPassedOn
        ? { use, place: { path: ["metadata", field, key], atKey: isKey }, relation: "copied" }
        : undefined;
    }
    if (!/namespace$/.test(key) || typeof value !== "string") return undefined;
    if (value === this.scope.application.namespace)
      return { use, place: { path: ["metadata", "namespace"] }, relation: "copied" };
    const place = value === delivery?.namespace ? this.placeOfNamespace(value) : undefined;
    return place && { use, place, relation: "copied" };
  }

  private placeOfNamespace(namespace: string): Place | undefined {
    for (const { type, spec, item } of this.plan.builtInPolicies) {
      if (type === "topology" && spec.namespace === namespace) return below(item, "properties", "namespace");
      const environments = type === "env-binding" ? (spec.envs ?? []) : [];
      const at = environments.findIndex((each) => each?.placement?.namespaceSelector?.name === namespace);
      if (at >= 0) return below(item, "properties", "envs", at, "placement", "namespaceSelector", "name");
    }
    return undefined;
  }

  /** A name is to blame if a harmless one cures the fault. */
  private inNames({ rendered, recurs }: Inquiry, { path }: Target): Cause | undefined {
    const value = dataAt(rendered.object, path);
    if (!recurs || typeof value !== "string") return undefined;
    const uses = usesOf(rendered);
    const cures = (renamed: readonly Use[], scope: Scope): boolean => {
      const object = remake(rendered, renamed, scope);
      return object !== undefined && !recurs(object);
    };
    const { application } = this.scope;
    const [{ name, place }] = uses;
    const renamed = uses.map((use) => edited(use, { name: HARMLESS_NAME }));
    const otherwiseNamed = { ...this.scope, application: { ...application, name: HARMLESS_NAME } };
    const blamesOwn = value.includes(name) && cures(renamed, this.scope);
    const mayBlameApplication =
      value.includes(application.name) && (!blamesOwn || application.name.length > name.length);
    if (mayBlameApplication && cures(uses, otherwiseNamed)) {
      return { use: uses[0], place: { path: ["metadata", "name"] }, relation: "derived" };
    }
    if (!blamesOwn) return undefined;
    return { use: uses[0], place: below(place, "name"), relation: value === name ? "copied" : "derived" };
  }

  /** A property or trait that an update removes is to blame if the field is as it was once that is put back. */
  private inRemovals({ rendered, old }: Inquiry, { path }: Target): Cause | undefined {
    if (!old || firstDifference(dataAt(old.object, path), dataAt(rendered.object, path)) === undefined)
      return undefined;
    const uses = usesOf(rendered);
    const restores = (restored: readonly Use[]): boolean => {
      const object = remake(rendered, restored, this.scope);
      return object !== undefined && isDeepStrictEqual(dataAt(object, path), dataAt(old.object, path));
    };
    for (const use of uses) {
      const [before, properties] = [counterpart(use, old)?.properties, use.properties ?? {}];
      for (const removed of removedPaths(before, properties).slice(0, MAX_PROBES)) {
        const whole = withValueAt(properties, removed, dataAt(before, removed) ?? null) as DataObject;
        if (restores(uses.map((each) => (each === use ? edited(use, { properties: whole }) : each))))
          return { use, place: use.originOf(removed), relation: "derived", removed: formatPath(removed) };
      }
    }
    const gone = usesOf(old).filter((use) => use.kind === "trait" && !counterpart(use, rendered));
    if (gone.length === 0 || !rendered.maker.delivery || !restores([...uses, ...gone])) return undefined;
    return {
      use: uses[0],
      place: below(uses[0].place, "traits"),
      relation: "derived",
      removed: gone.map(({ type }) => type).join(", "),
    };
  }

  /** The uses up to the first after which the object has the fault. A later trait has no part in a missing field. */
  private usesUpToFault({ rendered, recurs }: Inquiry): readonly Use[] {
    const uses = usesOf(rendered);
    const hasFault = (count: number): boolean => {
      const object = remake(rendered, uses.slice(0, count), this.scope);
      return object !== undefined && recurs?.(object) === true;
    };
    return uses.slice(0, 1 + uses.findIndex((_, at) => at === uses.length - 1 || hasFault(at + 1)));
  }

  private inProperties(inquiry: Inquiry, target: Target): Cause | undefined {
    const { rendered, old } = inquiry;
    const uses = usesOf(rendered);
    const isAbsent = dataAt(rendered.object, target.path) === undefined;
    const path = isAbsent ? nearestPresent(rendered.object, target.path) : target.path;
    const isEdited = (use: Use, at: Path): boolean =>
      old !== undefined &&
      !isDeepStrictEqual(dataAt(counterpart(use, old)?.properties, at), dataAt(use.properties, at));
    const involved = isAbsent ? this.usesUpToFault(inquiry) : uses;
    const suspects = suspectsFor(rendered.object, { ...target, path }, involved, isEdited, this.scope.budget);

    let best: Suspect | undefined;
    for (const suspect of suspects.slice(0, MAX_PROBES)) {
      const isAlike = suspect.likeness !== "none" || isEdited(suspect.use, suspect.path);
      if (best && !isAlike) break;
      const changed = uses.map((use) => (use === suspect.use ? probed(suspect) : use));
      const effect = effectOn(rendered.object, remake(rendered, changed, this.scope), path);
      if (effect === "narrow") return this.causeAt(suspect, target, rendered.object, isAbsent);
      if (effect === "wide" && isAlike) best ??= suspect;
    }
    if (best) return this.causeAt(best, target, rendered.object, isAbsent);
    const { use } = rendered.maker;
    return suspects.length > MAX_PROBES ? { use, place: use.originOf([]), relation: "unknown" } : undefined;
  }

  /** A field that is missing belongs beside the property that filled its neighbour. */
  private causeAt(
    { use, path, isKey, likeness }: Suspect,
    target: Target,
    object: DataObject,
    isAbsent: boolean,
  ): Cause {
    if (isAbsent) return { use, place: use.originOf(path.slice(0, -1)), relation: "derived" };
    const isCopied = likeness === "same" && (target.isKey || !isContainer(dataAt(object, target.path)));
    const place = use.originOf(path);
    return { use, place: isKey ? { ...place, atKey: true } : place, relation: isCopied ? "copied" : "derived" };
  }

  /** The first of a component and its traits after which the field is as it ends up. */
  private writerOf(rendered: RenderedObject, field: Path): Use {
    const uses = usesOf(rendered);
    const path = nearestPresent(rendered.object, field);
    const stands = (count: number): boolean => {
      const object = remake(rendered, uses.slice(0, count), this.scope);
      if (path.length < field.length) return dataAt(object, path) !== undefined;
      return effectOn(rendered.object, object, path) === "none";
    };
    return uses.find((_, at) => at === uses.length - 1 || stands(at + 1)) as Use;
  }
}
