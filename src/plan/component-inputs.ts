import { isDataObject, UNKNOWN_REST } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Draft, PlannedParts } from "./draft.js";
import type { Hidden } from "./gaps.js";
import {
  type AimedInput,
  aim,
  type KeyedInput,
  keyedInputs,
  landInputs,
  reportAstray,
  reportFailingInput,
} from "./inputs.js";
import { formatParameterKey } from "./parameter-key.js";
import type { Planner } from "./planner.js";
import { type PlannedUse, unknownInput } from "./use.js";

/** KubeVela goes by the first letters, so `propertiesFile` counts too. */
function startsAtRoot({ key }: KeyedInput): boolean {
  return key.startsWith("properties") || key.startsWith("traits[");
}

/** An input at `properties` itself leaves nothing known of them. */
function replacedWhole(planner: Planner, use: PlannedUse, input: KeyedInput): PlannedUse {
  const value = unknownInput(input.from).derived();
  return use.withInputs(planner, { [UNKNOWN_REST]: value }, [{ from: input.from, path: [], place: input.place }]);
}

/** Lands inputs whose paths start at the component itself, as in `traits[0].properties.text`. */
export function landFromRoot(planner: Planner, parts: PlannedParts, inputs: readonly AimedInput[]): PlannedParts {
  const uses = [parts.component, ...parts.traits];
  planner.spend(uses.length);
  const aimed: AimedInput[][] = uses.map(() => []);
  let hidden: Hidden | undefined;
  const hide = ({ place }: KeyedInput, because: string): void => {
    hidden ??= { because, place, hides: "properties", components: new Set([parts.component.name]) };
  };
  for (const input of inputs) {
    const [root, index] = input.path;
    const isForTrait = root === "traits" && typeof index === "number";
    const [field, ...path] = isForTrait ? input.path.slice(2) : input.path;
    const target = isForTrait ? index + 1 : 0;
    if (target >= uses.length) {
      const why = `component ${quote(parts.component.name)} has no trait at index ${index}`;
      reportFailingInput(planner, input, why, "traits are counted from 0, in the order written");
      hide(input, "has an input that cannot land");
    } else if (field === "properties" && path.length > 0) {
      aimed[target].push({ ...input, path });
    } else if (field === "properties" || field === "type" || field === undefined) {
      uses[target] = replacedWhole(planner, uses[target], input);
      aimed[target] = [];
      if (field !== "properties") hide(input, "gets the type of a component or trait at run time");
    } else {
      const meant = formatParameterKey([...(isForTrait ? [root, index] : []), "properties", field, ...path]);
      reportAstray(planner, input, "lands outside `properties`, where it is lost", `write \`${meant}\``);
    }
  }
  const [component, ...traits] = uses.map((use, index) => landInputs(planner, use, aimed[index]));
  return { ...parts, component, traits, hidden };
}

/** The component as `apply-component` applies it: the step's inputs first, then its own. */
export function partsForApply(planner: Planner, draft: Draft, stepInputs: readonly KeyedInput[]): PlannedParts {
  if (stepInputs.length === 0 && !draft.links.inputs) return draft.parts(planner);
  const land = (): PlannedParts => {
    const inputs = [...stepInputs, ...keyedInputs(draft.links.inputs, draft.item)].flatMap((input) => {
      const aimed = aim(planner, input);
      return !aimed ? [] : startsAtRoot(input) ? aimed : { ...aimed, path: ["properties", ...aimed.path] };
    });
    return landFromRoot(planner, draft.parts(planner), inputs);
  };
  return stepInputs.length === 0 ? draft.once(partsForApply, land) : land();
}

/** The component as `deploy` applies it, which puts `properties.` before every key. */
export function partsForDeploy(planner: Planner, draft: Draft): PlannedParts {
  const parts = draft.parts(planner);
  if (!draft.links.inputs) return parts;
  return draft.once(partsForDeploy, () => {
    const { properties = {} } = parts.component;
    const inputs = keyedInputs(draft.links.inputs, draft.item).flatMap((input) => aim(planner, input) ?? []);
    const checked = inputs.map((input) => {
      const [root, ...rest] = input.path;
      const isPrefixed = root === "properties" && rest.length > 0 && !isDataObject(properties.properties);
      const isForTrait = root === "traits" && typeof rest[0] === "number" && !Array.isArray(properties.traits);
      if (!isPrefixed && !isForTrait) return input;
      const help = isPrefixed
        ? `write \`${formatParameterKey(rest)}\`, which works under every step`
        : "only an `apply-component` step lets an input reach a trait";
      reportAstray(planner, input, `lands at \`properties.${input.key}\`, because a \`deploy\` step applies it`, help);
      return { ...input, isAstray: true };
    });
    return { ...parts, component: landInputs(planner, parts.component, checked) };
  });
}

/** The component as it is applied by a step that ignores the inputs and outputs of components. */
export function partsWithoutInputs(planner: Planner, draft: Draft, stepType: string): PlannedParts {
  for (const input of keyedInputs(draft.links.inputs, draft.item)) {
    const help = "apply the component with an `apply-component` or `deploy` step";
    reportAstray(planner, input, `never arrives, because \`${stepType}\` ignores the inputs of components`, help);
  }
  return { ...draft.parts(planner), outputs: [] };
}
