import type { Place } from "../diagnostics/problem.js";
import type { Component } from "../oam/application.js";
import type { PlannedOutput } from "./delivery.js";
import type { Hidden } from "./gaps.js";
import { plannedOutputs } from "./inputs.js";
import { below, type Planner } from "./planner.js";
import { type Layer, PlannedUse } from "./use.js";

export interface TraitDraft {
  readonly type: string;
  readonly top: Layer;
  /** Kept, so that a trait which an override leaves alone is evaluated once. */
  use?: PlannedUse;
}

/** A component with its traits, ready to be delivered. */
export interface PlannedParts {
  readonly component: PlannedUse;
  readonly traits: readonly PlannedUse[];
  readonly outputs: readonly PlannedOutput[];
  /** What its inputs hide. The step that delivers it records the gap. */
  readonly hidden?: Hidden;
}

/** What a component waits for and offers. An override that replaces the component loses these. */
export type Links = Pick<Component, "dependsOn" | "inputs" | "outputs">;

/**
 * A component after some overrides. Drafts are read-only. The same overrides on the same component give the same
 * Draft, so it is evaluated once.
 */
export class Draft {
  private builtParts: PlannedParts | undefined;
  private derived: Map<unknown, unknown> | undefined;

  constructor(
    readonly name: string,
    readonly type: string,
    /** The list item that brought it in. */
    readonly item: Place,
    readonly top: Layer,
    readonly traits: readonly TraitDraft[],
    readonly links: Links,
  ) {}

  static written(component: Component, item: Place): Draft {
    const traits = (component.traits ?? []).map(({ type, properties }, index) => ({
      type,
      top: { properties, item: below(item, "traits", index) },
    }));
    return new Draft(
      component.name,
      component.type,
      item,
      { properties: component.properties, item },
      traits,
      component,
    );
  }

  /** Before any input. */
  parts(planner: Planner): PlannedParts {
    this.builtParts ??= {
      component: PlannedUse.layered(planner, "component", this.type, this.name, this.top),
      traits: this.traits.map((trait) => {
        trait.use ??= PlannedUse.layered(planner, "trait", trait.type, this.name, trait.top);
        return trait.use;
      }),
      outputs: plannedOutputs(this.links.outputs, this.item),
    };
    return this.builtParts;
  }

  /** What `make` gave the first time that this draft met `cause`. */
  once<T>(cause: unknown, make: () => T): T {
    this.derived ??= new Map();
    if (!this.derived.has(cause)) this.derived.set(cause, make());
    return this.derived.get(cause) as T;
  }
}
