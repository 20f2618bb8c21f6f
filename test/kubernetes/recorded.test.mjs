// velagate against the recorded verdicts of real API servers, and what has to follow from those verdicts.
import { describe, expect, test } from "vitest";
import { UNKNOWN_REST, Unknown } from "../../src/base/data.js";
import { checkObject } from "../../src/kubernetes/index.js";
import { Random } from "../differential/random.mjs";
import { casesOf } from "./generate/cases.mjs";
import { sweptCases } from "./generate/sweep.mjs";
import { copy, isObject, placesOf } from "./generate/tree.mjs";
import { digestOf, readRecords } from "./recorded.mjs";
import { clusterOf, compare, describeFault, faultsOf, isRefusal, VERDICTS } from "./verdicts.mjs";

const { sweep: SWEEP, ...RECORDS } = readRecords();
const NEWEST = RECORDS[36];
const CASES = casesOf(NEWEST.seed, NEWEST.verdicts.length);

function expectAgreement(cases, recorded, minor) {
  expect(digestOf(cases), "the cases have changed, so record them again: see docs/kubernetes.md").toBe(recorded.digest);
  const known = new Set(recorded.missed.split(" ").map(Number));
  const mistakes = cases.flatMap((generated, number) => {
    const { group, mistake, faults } = compare(generated, recorded.verdicts[number], minor);
    const isKnown = group.startsWith("refused") && known.has(number);
    return mistake && !isKnown
      ? { number, mistake, faults: faults.map(describeFault), case: JSON.stringify(generated) }
      : [];
  });
  expect(mistakes.slice(0, 5)).toEqual([]);
}

test.each(Object.entries(RECORDS))("agrees with the API server of Kubernetes 1.%s", (minor, recorded) => {
  expectAgreement(CASES.slice(0, recorded.verdicts.length), recorded, Number(minor));
});

test("agrees with the newest API server on each field that is spoilt alone", () => {
  expectAgreement(sweptCases(), SWEEP, 36);
});

describe("of what the API server accepts", () => {
  // A patch can hide a fault, such as a repeated item, but only if the old object is known.
  const isSound = ({ old, object }) => !old || !checkObject(object, clusterOf(36)).some(isRefusal);
  const accepted = CASES.filter(
    (generated, number) => NEWEST.verdicts[number] === VERDICTS.accepted && isSound(generated),
  );
  const isIdentity = ({ path }) => path.length === 1 && ["apiVersion", "kind"].includes(path[0]);

  /** Changes a copy of each case at one place, and lists the faults that `isWrong` picks. */
  function faultsAfter(cases, change, isWrong) {
    const random = new Random(7);
    const wrong = cases.flatMap((original) => {
      const generated = copy(original);
      const object = generated.old && random.chance(0.5) ? generated.old : generated.object;
      const place = random.pick(placesOf(object).filter((each) => each.holder && !isIdentity(each)));
      change(place, random);
      const faults = faultsOf(generated, 36).filter(isWrong);
      return faults.map((fault) => `${describeFault(fault)} in ${JSON.stringify(generated)}`);
    });
    return wrong.slice(0, 5);
  }

  test("any part may be unknown", () => {
    const hide = ({ holder, key }, random) => Reflect.set(holder, key, new Unknown("an input", random.chance(0.5)));
    expect(faultsAfter(accepted, hide, isRefusal)).toEqual([]);
  });

  test("any field may be among the unknown rest of its map", () => {
    const hide = ({ holder, key }) => {
      if (!isObject(holder)) return;
      delete holder[key];
      holder[UNKNOWN_REST] = new Unknown("an input");
    };
    expect(faultsAfter(accepted, hide, isRefusal)).toEqual([]);
  });

  test("any field that is left out may be unknown, since it may turn out to be absent", () => {
    const add = ({ type, value }, random) => {
      if (type.form === "struct" && isObject(value))
        value[random.pick([...type.members.keys()])] ??= new Unknown("an input");
    };
    expect(faultsAfter(accepted, add, isRefusal)).toEqual([]);
  });

  test("a fragment is refused only for what it lacks", () => {
    const remove = ({ holder, key }) => (Array.isArray(holder) ? holder.splice(key) : delete holder[key]);
    const objects = accepted.filter(({ old }) => !old);
    expect(faultsAfter(objects, remove, (fault) => isRefusal(fault) && !fault.absent)).toEqual([]);
  });
});

test("an unknown value excuses no fault elsewhere", () => {
  const refused = CASES.filter(({ old }, number) => !old && NEWEST.verdicts[number] === VERDICTS.refused);
  const excused = refused.filter(({ object }) => {
    if (
      !isObject(object.metadata) ||
      object.metadata.annotations ||
      !checkObject(object, clusterOf(36)).some(isRefusal)
    )
      return false;
    const blurred = copy(object);
    blurred.metadata.annotations = { "example.com/build": new Unknown("an input", true) };
    for (const { key, value, type } of placesOf(blurred)) {
      if (type.name === "Container" && isObject(value) && typeof key === "number")
        value.terminationMessagePath ??= new Unknown("an input");
    }
    return !checkObject(blurred, clusterOf(36)).some(isRefusal);
  });
  expect(refused.length).toBeGreaterThan(1000);
  expect(excused.slice(0, 5)).toEqual([]);
});
