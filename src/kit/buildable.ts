// What `def build` asks of a definition. The program and the kit are separate bundles, and share only this.
import type { Placement } from "../oam/placement.js";

export const BUILD: unique symbol = Symbol.for("velagate.kit.build");

export interface Built {
  readonly name: string;
  readonly cue: string;
  readonly warnings: readonly string[];
}

export interface Buildable {
  /** @param ofModule The placement for a definition that has none of its own. */
  [BUILD](ofModule?: Placement): Built;
}
