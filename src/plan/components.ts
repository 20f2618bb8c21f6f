import { LimitError } from "../base/limits.js";
import { quote } from "../base/shape.js";
import { partsForApply } from "./component-inputs.js";
import { reportMixedVersions, requireDefinition } from "./definitions.js";
import type { Delivery } from "./delivery.js";
import { Draft, type PlannedParts } from "./draft.js";
import { type Gap, maySupply } from "./gaps.js";
import { LOCAL, type Placement } from "./placement.js";
import { below, type Planner } from "./planner.js";
import { checkRefObjects } from "./ref-objects.js";
import type { Step } from "./workflow.js";

/** 2,000 components in each of 100 clusters. */
const MAX_DELIVERIES = 200_000;

const isPinned = (type: string): boolean => type.includes("@");

export function requireTypes(planner: Planner, draft: Draft): void {
  requireDefinition(planner, "component", draft.type, draft.item);
  for (const { type, top } of draft.traits) {
    if (!top.under) requireDefinition(planner, "trait", type, top.item);
  }
}

/** The components of an Application, and the deliveries that its steps make of them. */
export class Components {
  readonly written: readonly Draft[];
  /** The first component of each name. */
  readonly byName = new Map<string, Draft>();
  readonly deliveries: Delivery[] = [];
  /** Where a step deploys unless told otherwise. */
  readonly home: Placement;
  private readonly applied = new Set<string>();

  constructor(private readonly planner: Planner) {
    const { spec, namespace } = planner.scope.application;
    this.home = { cluster: LOCAL, namespace };
    this.written = spec.components.map((component, index) => {
      const draft = Draft.written(component, { path: ["spec", "components", index] });
      if (this.byName.has(draft.name)) {
        const message = `two components are named ${quote(draft.name)}`;
        planner.report("duplicate-name", below(draft.item, "name"), message, "rename one of them", draft.type);
      } else this.byName.set(draft.name, draft);
      requireTypes(planner, draft);
      if (draft.type === "ref-objects") checkRefObjects(planner, component, draft.item);
      return draft;
    });
    if (this.written.some(({ type, traits }) => isPinned(type) || traits.some((trait) => isPinned(trait.type)))) {
      reportMixedVersions(planner, "component", this.written);
      reportMixedVersions(
        planner,
        "trait",
        this.written.flatMap(({ traits }) => traits.map(({ type, top }) => ({ type, item: top.item }))),
      );
    }
  }

  deliver(by: Step | undefined, parts: PlannedParts, where: Placement, gap?: Gap, replicaKey = ""): void {
    if (this.deliveries.length === MAX_DELIVERIES) {
      throw new LimitError(`the workflow would make more than ${MAX_DELIVERIES} deliveries of components`);
    }
    const { component, traits, outputs, hidden } = parts;
    this.planner.spend(1);
    this.applied.add(component.name);
    this.deliveries.push({
      step: by?.name,
      by,
      cluster: where.cluster,
      namespace: where.namespace,
      replicaKey,
      component,
      traits,
      outputs,
      gap: by && hidden ? this.planner.gaps.inStep(by, hidden) : gap,
    });
  }

  /** The components that no step is known to apply. A component that repeats a name is among them. */
  unapplied(): Draft[] {
    return this.written.filter((draft) => !this.applied.has(draft.name) || this.byName.get(draft.name) !== draft);
  }

  /** A component that no step applies is still judged, as written: a gap or a later workflow may apply it. */
  deliverUnapplied(draft: Draft, gaps: readonly Gap[]): void {
    const gap = gaps.find(maySupply);
    this.deliver(undefined, partsForApply(this.planner, draft, []), this.home, gap);
  }
}
