// Compares the uses of definitions in two versions of an Application.
import { groupBy } from "../../base/collections.js";
import { type Data, dataAt, formatPath, isDataObject, type Path, Unknown } from "../../base/data.js";
import { withoutVersion } from "../../oam/definition.js";
import { mayHaveImmutableFields, typesOf } from "../../oam/parameters/index.js";
import type { TypeReader } from "../../oam/parameters/reader.js";
import { type Parts, type Use, usesOf } from "../../plan/delivery.js";
import { readsContext } from "../scoped-policies.js";
import type { Version } from "../version.js";
import { type Change, immutableChanges, isForbidden, isSame, markedValues } from "./changes.js";
import type { Renderer } from "./renderer.js";
import type { Sources } from "./sources.js";

/** A change, and the use of the new version that has it. */
export interface Difference extends Change {
  readonly use: Use;
}

const SUPPLIED = new Unknown("what a gap supplies");

/** KubeVela names a policy or step that has no name after its position, which an update may shift. */
const GENERATED_NAME = /-auto-gen-\d+$|^step(-\d+){1,2}$/;

export const givenName = ({ name }: Use): string => (GENERATED_NAME.test(name) ? "" : name);

/** Equal for differences in one field of one definition. */
export function fieldOf({ use, path }: Pick<Difference, "use" | "path">): string {
  return `${use.kind} ${withoutVersion(use.type)} ${formatPath(path)}`;
}

/** The markers of a use's definition, if it may have any. */
export function markersOf(use: Use, { scope }: Version): TypeReader | undefined {
  const definition = scope.resolve(use);
  return definition && mayHaveImmutableFields(definition, scope.catalog)
    ? typesOf(definition, scope.catalog)
    : undefined;
}

/** The parts of a changed default that differ. A part that is new is a first value, and null marks a missing one. */
function changedParts(from: Data | undefined, to: Data | undefined, path: Path): Change[] {
  if (isDataObject(from) && isDataObject(to)) {
    return Object.keys(from).flatMap((key) => changedParts(from[key], dataAt(to, [key]), [...path, key]));
  }
  const same = from === undefined || from === null || to === undefined || to === null || isSame(from, to);
  return same ? [] : [{ kind: same === false ? "default" : "uncertain", path, from, to }];
}

export class Comparison {
  /** Deliveries share their uses, so most pairs come up once for each cluster. */
  private readonly compared = new Map<Use, Map<Use, Difference[]>>();

  constructor(
    readonly before: Version,
    readonly after: Version,
    readonly sources: Sources,
    readonly renderer: Renderer,
  ) {}

  /** A marker in either version of the definition counts. */
  markers(old: Use, use: Use): TypeReader[] {
    return [...new Set([markersOf(old, this.before), markersOf(use, this.after)])].filter(
      (reader) => reader !== undefined,
    );
  }

  /** The marked fields to which the old version gives a value. If a gap may have supplied some, that is all of them. */
  oldValues(parts: Parts, isOpen: boolean): Path[] {
    return usesOf(parts).flatMap((old) => {
      const properties = isOpen ? SUPPLIED : this.sources.propertiesOf(old, false);
      return this.markers(old, old).flatMap((reader) => markedValues(reader, properties).map(({ path }) => path));
    });
  }

  uses(old: Use, use: Use): Difference[] {
    const known = this.compared.get(use) ?? new Map<Use, Difference[]>();
    const differences = known.get(old) ?? this.changes(old, use).map((change) => ({ ...change, use }));
    this.compared.set(use, known.set(old, differences));
    return differences;
  }

  private changes(old: Use, use: Use): Change[] {
    const readers = this.markers(old, use);
    if (readers.length === 0) return [];
    const between = (before: Data, after: Data): Change[] =>
      readers.flatMap((reader) => immutableChanges(reader, before, after));
    const [before, after] = [this.sources.propertiesOf(old, false), this.sources.propertiesOf(use, true)];
    const written = between(before, after).filter(({ kind }) => kind !== "set");
    if (isSame(before, after) && this.hasSameDefaults(old, use)) return written;

    const [oldValues, values] = [
      this.renderer.parameters(old, before, this.before),
      this.renderer.parameters(use, after, this.after),
    ];
    const reported = new Set(written.map(({ path }) => formatPath(path)));
    const deployed = oldValues && values ? between(oldValues, values) : [];
    const defaults = deployed.filter(({ path }) => !reported.has(formatPath(path)));
    return [...written, ...defaults.flatMap(({ from, to, path }) => changedParts(from, to, path))];
  }

  /** A default may come from the Application's labels or annotations. */
  private hasSameDefaults(old: Use, use: Use): boolean {
    const { scope } = this.after;
    const definition = scope.resolve(use);
    if (!definition || definition !== this.before.scope.resolve(old)) return false;
    return !["appLabels", "appAnnotations"].some((field) => readsContext(definition, field, scope));
  }

  /** Pairs uses of one type and `nameOf`. Of several, those that still agree pair first, so reordering is no change. */
  lists(before: readonly Use[], after: readonly Use[], nameOf: (use: Use) => string = () => ""): Difference[] {
    const keyOf = (use: Use): string => `${withoutVersion(use.type)} ${nameOf(use)}`;
    const oldGroups = groupBy(before, keyOf);
    const criteria: ((old: Use, use: Use) => boolean)[] = [
      (old, use) => isSame(old.properties, use.properties) === true,
      (old, use) => !this.uses(old, use).some(isForbidden),
      () => true,
    ];
    const differences: Difference[][] = [];
    for (const [key, group] of groupBy(after, keyOf)) {
      const olds = oldGroups.get(key) ?? [];
      let unpaired = group;
      for (const isPair of criteria) {
        unpaired = unpaired.filter((use) => {
          const index = olds.findIndex((old) => isPair(old, use));
          this.after.scope.budget.spend((index < 0 ? olds.length : index) / 4);
          if (index >= 0) differences.push(this.uses(olds.splice(index, 1)[0], use));
          return index < 0;
        });
      }
    }
    return differences.flat();
  }

  parts(old: Parts, parts: Parts): Difference[] {
    return [...this.lists([old.component], [parts.component]), ...this.lists(old.traits, parts.traits)];
  }
}
