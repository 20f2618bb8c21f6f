// Finds the marked values that change because a trait writes over them, while their own properties stay.
import type { Data } from "../../base/data.js";
import { type Delivery, type Use, usesOf } from "../../plan/delivery.js";
import { isSame } from "./changes.js";
import { type Claim, claimsOf, madeOf } from "./claims.js";
import type { Comparison, Difference } from "./comparison.js";
import { Fields } from "./fields.js";

export interface Overwrite extends Difference {
  /** The trait or step of the new version that writes over the value, if it has no marked field of its own for that. */
  readonly by?: Use;
}

export class Overwrites {
  private readonly found = new Map<string, Overwrite[]>();

  constructor(private readonly comparison: Comparison) {}

  /** All that differs between two deliveries: in their properties, and by what their traits write over. */
  differences(old: Delivery, delivery: Delivery): Overwrite[] {
    const { before, after, renderer } = this.comparison;
    after.scope.budget.spend(1);
    const key = renderer.keyOf(old, before) + renderer.keyOf(delivery, after);
    let differences = this.found.get(key);
    if (!differences) {
      const written = this.comparison.parts(old, delivery);
      const reported = new Set(written.map(({ use }) => use));
      differences = [...written, ...this.between(old, delivery).filter(({ use, by }) => by || !reported.has(use))];
      this.found.set(key, differences);
    }
    return differences;
  }

  private between(old: Delivery, delivery: Delivery): Overwrite[] {
    const { before, after, renderer, sources } = this.comparison;
    const written = ({ traits }: Delivery, isNew: boolean): Data =>
      traits.map((trait) => [trait.type, sources.propertiesOf(trait, isNew)]);
    if (isSame(written(old, false), written(delivery, true))) return [];
    const [oldFields, fields] = [
      new Fields(renderer.objects(old, before)),
      new Fields(renderer.objects(delivery, after)),
    ];
    const oldClaims = claimsOf(this.comparison, old, before, delivery);
    return [...claimsOf(this.comparison, delivery, after, old)].flatMap(([key, claims]): Overwrite[] => {
      const [{ field }] = claims;
      const [olds, from, deployed] = [oldClaims.get(key), oldFields.get(field), fields.get(field)];
      const to = deployed && sources.rendered(deployed, delivery.traits);
      if (!olds || from === undefined || isSame(from, to)) return [];
      // A trait that renames the object makes a new one, and a version that does not render has removed nothing.
      if (fields.holdersOf(field).length === 0) return [];
      const [was, is] = [standingOf(olds, from), standingOf(claims, deployed)];
      if (was && is) {
        const same = isSame(was.value, is.value);
        const kind = same === undefined ? "uncertain" : was.isWritten ? "changed" : "default";
        return same ? [] : [{ kind, use: is.use, path: is.path, from: was.value, to: is.value }];
      }
      const claim = is ?? claims[claims.length - 1];
      // What a template computes from a value, or a default, is not certain to be what the marker is meant to keep.
      const isPlain = olds.some(({ isWritten, isCopy }) => isWritten && isCopy);
      const kind = !isPlain || isSame(from, to) === undefined ? "uncertain" : to === undefined ? "removed" : "changed";
      return [
        { kind, use: claim.use, path: claim.path, from, to, by: is ? undefined : this.overwriter(delivery, claim) },
      ];
    });
  }

  private overwriter(delivery: Delivery, { use, field, rendered }: Claim): Use | undefined {
    const { renderer, after } = this.comparison;
    const uses = usesOf(delivery);
    return uses.find((_, position) => {
      if (position <= uses.indexOf(use)) return false;
      const fields = new Fields(renderer.objects(madeOf(delivery, uses.slice(0, position + 1)), after));
      return isSame(fields.get(field), rendered) !== true;
    });
  }
}

/** A claim stands if no later trait changes its field. */
function standingOf(claims: readonly Claim[], deployed: Data | undefined): Claim | undefined {
  return claims.findLast(({ rendered }) => isSame(rendered, deployed));
}
