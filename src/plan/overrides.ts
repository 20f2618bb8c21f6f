import { lazy } from "../base/lazy.js";
import { listNames } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import { Draft, type TraitDraft } from "./draft.js";
import { isLiteralName, NameIndex } from "./name-index.js";
import { below, type Planner } from "./planner.js";
import type { ComponentPatch } from "./policy-shapes.js";
import type { Roster } from "./roster.js";

/** An override policy, or one environment of an env-binding. */
export interface Override {
  readonly entries: readonly Entry[];
  readonly selector: readonly string[] | undefined;
  readonly selectorPlace: Place;
}

export interface Entry {
  readonly patch: ComponentPatch;
  readonly item: Place;
  /** The entry as a component of its own. */
  draft?: Draft;
}

export function entriesOf(patches: readonly ComponentPatch[] | undefined, parent: Place): Entry[] {
  return (patches ?? []).map((patch, index) => ({ patch, item: below(parent, "components", index) }));
}

function asComponent(entry: Entry): Draft {
  const { name = "", type = "", properties, traits = [] } = entry.patch;
  const { item } = entry;
  entry.draft ??= new Draft(
    name,
    type,
    item,
    { properties, item },
    traits.flatMap((trait, index) =>
      trait.disable
        ? []
        : { type: trait.type ?? "", top: { properties: trait.properties, item: below(item, "traits", index) } },
    ),
    {},
  );
  return entry.draft;
}

/** For a step that is left with no component. Each selector narrows what the earlier overrides kept. */
export function reportDisjointSelectors(
  planner: Planner,
  overrides: readonly Override[],
  written: ReadonlyMap<string, Draft>,
): void {
  const selecting = overrides.filter(({ selector }) => selector !== undefined);
  if (selecting.length < 2 || !selecting.every(({ selector }) => selector?.some((name) => written.has(name)))) return;
  const message =
    "this selector has no component in common with those of the overrides before it, so their step deploys nothing";
  const help = "list each of these overrides in a `deploy` step of its own; a generated step lists them all";
  planner.report("undeployed-component", selecting[selecting.length - 1].selectorPlace, message, help, "override");
}

/** Applies overrides as KubeVela does, and remembers what each entry did so that idle ones can be reported. */
export class Overrider {
  private index: NameIndex | undefined;
  /** Whether each entry that was tried ever changed or added a component. */
  private readonly entryActed = new Map<Entry, boolean>();
  private readonly selected = new Map<Override, Set<string>>();
  private readonly known = lazy(() => new Set(this.names()));

  constructor(
    private readonly planner: Planner,
    /** Every name that a component has or may be given. */
    private readonly names: () => string[],
  ) {}

  apply(override: Override, roster: Roster): void {
    let isRenamed = false;
    for (const entry of override.entries) {
      const { name, type } = entry.patch;
      const matched = name ? this.matching(name, roster) : this.ofType(type, roster);
      for (const key of matched) {
        const draft = roster.get(key) as Draft;
        const isReplaced = Boolean(name && type && type !== draft.type);
        isRenamed ||= isReplaced && name !== key;
        roster.set(key, isReplaced ? asComponent(entry) : draft.once(entry, () => this.merge(draft, entry)));
      }
      const isAdded = matched.length === 0 && name !== undefined && /[a-z]/.test(name);
      if (isAdded) roster.set(name, asComponent(entry));
      if (name && isLiteralName(name)) this.checkMatches(entry, name, matched);
      this.entryActed.set(entry, isAdded || matched.length > 0 || this.entryActed.get(entry) === true);
    }
    if (override.selector) {
      this.planner.spend(override.selector.length / 4);
      roster.keepOnly(override.selector);
      const selected = this.selected.get(override) ?? new Set();
      for (const name of roster.names()) selected.add(name);
      this.selected.set(override, selected);
    }
    if (isRenamed) roster.rename();
  }

  /** Reports what had no effect in any step. An external Policy serves other Applications too, so it is left alone. */
  reportIdle(): void {
    const { planner } = this;
    for (const [{ patch, item }, hasActed] of this.entryActed) {
      if (hasActed || item.object || (!patch.name && !patch.type)) continue;
      const [field, text] = patch.name ? ["name", patch.name] : ["type", patch.type ?? ""];
      const message = `no deployed component has a ${field} that matches ${quote(text)}, so the entry does nothing`;
      planner.report("unmatched-selector", below(item, field), message, "correct the entry or remove it");
    }
    for (const [{ selector = [], selectorPlace }, selected] of this.selected) {
      if (selector.length === 0) {
        const help = "remove the selector to keep every component";
        planner.report("undeployed-component", selectorPlace, "an empty selector keeps no component", help);
      }
      this.reportUnknownNames(selector, selectorPlace, selected);
    }
  }

  /** Reports the names in a selector that no component has. A Policy object serves other Applications too. */
  reportUnknownNames(selector: readonly string[], place: Place, selected: ReadonlySet<string>): void {
    for (const [index, name] of selector.entries()) {
      if (selected.has(name) || place.object || this.known().has(name)) continue;
      const help = this.planner.suggest(name, this.names) ?? "a selector takes exact names, without `*`";
      this.planner.report("unmatched-selector", below(place, index), `no component is named ${quote(name)}`, help);
    }
  }

  /** The names of all the components that an entry's `name` can match. */
  namesMatching(pattern: string): readonly string[] {
    this.index ??= new NameIndex(this.planner, this.names());
    const names = this.index.matching(pattern);
    this.planner.spend(1 + names.length);
    return names;
  }

  private matching(pattern: string, roster: Roster): string[] {
    return this.namesMatching(pattern).filter((name) => roster.get(name));
  }

  private ofType(type: string | undefined, roster: Roster): string[] {
    const names = roster.names();
    this.planner.spend(1 + names.length);
    return type ? names.filter((name) => roster.get(name)?.type === type) : names;
  }

  private checkMatches({ item }: Entry, name: string, matched: readonly string[]): void {
    const others = matched.filter((other) => other !== name);
    if (others.length === 0) return;
    const isExactToo = others.length < matched.length;
    const message = `the name ${quote(name)} is a pattern, so it ${isExactToo ? "also " : ""}matches ${listNames(others, 5)}`;
    const exact = isExactToo ? `\`^${name}$\` to match one component` : "the whole name";
    this.planner.report(
      "override-match",
      below(item, "name"),
      message,
      `write ${exact}, or \`${name}*\` if more are meant`,
    );
  }

  private merge(draft: Draft, { patch, item }: Entry): Draft {
    this.planner.spend(3 + draft.traits.length + (patch.traits?.length ?? 0));
    const top = patch.properties ? { properties: patch.properties, item, under: draft.top } : draft.top;
    const order = draft.traits.map(({ type }) => type);
    const byType = new Map<string, TraitDraft>(draft.traits.map((trait) => [trait.type, trait]));
    if (byType.size < order.length) this.reportLostTraits(draft, byType);
    for (const [index, { type = "", properties, disable }] of (patch.traits ?? []).entries()) {
      const under = byType.get(type)?.top;
      if (disable) byType.delete(type);
      else byType.set(type, { type, top: { properties, item: below(item, "traits", index), under } });
      if (!disable && !under) order.push(type);
    }
    const traits = order.flatMap((type) => byType.get(type) ?? []);
    return new Draft(draft.name, draft.type, draft.item, top, traits, draft.links);
  }

  private reportLostTraits(draft: Draft, kept: ReadonlyMap<string, TraitDraft>): void {
    for (const trait of draft.traits) {
      if (kept.get(trait.type) === trait) continue;
      const message = `an override matches component ${quote(draft.name)}, so each of its \`${trait.type}\` traits gets the properties of the last`;
      const help = "fold the traits into one, or keep overrides off this component";
      this.planner.report("merged-traits", trait.top.item, message, help, trait.type);
    }
  }
}
