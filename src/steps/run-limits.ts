// What the controller of WorkflowRuns lacks of what KubeVela's own offers to a step.
import { getOwn } from "../base/data.js";
import type { Definition } from "../oam/definition.js";
import { mentionsOf } from "../oam/providers/mentions.js";
import { RUN_PACKAGES } from "../oam/providers/step-functions.js";
import { oncePerDefinition } from "../oam/syntax.js";

/** The first package or function that a step's template names and a WorkflowRun does not have. */
export const lackingInRuns: (definition: Definition) => string | undefined = oncePerDefinition((definition) => {
  const mentions = mentionsOf(definition);
  const foreign = mentions.find(({ from }) => !getOwn(RUN_PACKAGES, from.name));
  if (foreign) return `the package \`vela/${foreign.from.name}\``;
  const lacking = mentions.find(
    ({ from, member }) => from.find(member) && !getOwn(RUN_PACKAGES[from.name].functions(), member.slice(1)),
  );
  return lacking && `the function \`${lacking.from.name}.${lacking.member}\``;
});
