// Unknown values must be sound: hiding part of a working input may hide parts of the result, and change nothing else.
import { isDataObject, UNKNOWN_REST, Unknown } from "../../src/base/data.ts";
import { Budget } from "../../src/base/limits.ts";
import { toData } from "../../src/cue/eval/export.ts";
import { withBudget } from "../../src/cue/eval/run.ts";
import { findConflict } from "../../src/cue/eval/validate.ts";
import { ourAnswer, rootOf } from "./verdict.mjs";

function render(testCase) {
  return withBudget(new Budget(), () => {
    const root = rootOf(testCase);
    const conflict = findConflict(root);
    const flaws = conflict ? [{ path: [], error: conflict }] : [];
    return {
      data: conflict ? undefined : toData(root, flaws),
      flaw: flaws[0] && `${flaws[0].path}: ${flaws[0].error.message}`,
    };
  });
}

/** A copy with one part unknown. An unknown field may be one that is in fact absent. */
function hide(random, data, mustDescend) {
  const keys = typeof data === "object" && data !== null ? Object.keys(data) : [];
  if (!mustDescend && (keys.length === 0 || random.chance(0.3))) return new Unknown("hidden", random.chance(0.7));
  if (keys.length === 0 || (isDataObject(data) && random.chance(0.1)))
    return { ...data, [UNKNOWN_REST]: new Unknown("hidden") };
  const key = random.pick(keys);
  return Object.assign(Array.isArray(data) ? [...data] : { ...data }, { [key]: hide(random, data[key], false) });
}

/** The path at which `partial` says something that is not true of `whole`. */
function contradiction(partial, whole, path) {
  if (partial instanceof Unknown) return partial.present && whole === undefined ? path : undefined;
  if (typeof partial !== "object" || partial === null) return partial === whole ? undefined : path;
  if (typeof whole !== "object" || whole === null || Array.isArray(partial) !== Array.isArray(whole)) return path;
  const keys = Object.keys(UNKNOWN_REST in partial ? partial : { ...partial, ...whole });
  return keys.map((key) => contradiction(partial[key], whole[key], `${path}/${key}`)).find(Boolean);
}

/** Undefined if the case does not work as it is. Otherwise the hidden input, and the `fault` that it shows, if any. */
export function checkSoundness(random, testCase) {
  if (ourAnswer(testCase).json === undefined) return undefined;
  const whole = render(testCase);
  const inputs = { ...testCase.inputs, parameter: hide(random, testCase.inputs.parameter, true) };
  const partial = render({ ...testCase, inputs });
  return {
    template: testCase.template,
    inputs,
    fault: partial.flaw ?? contradiction(partial.data, whole.data, "wrong value at "),
  };
}
