// Where the controllers of the two releases differ, apart from their CUE.
import { expect, test } from "vitest";
import { applicationOf, componentDefinition, definitionOf } from "../cue/support.mjs";
import { dryRun, RELEASES, showing } from "./support.mjs";

const component = (source) => [componentDefinition(showing(source)), applicationOf()];

const trait = (template, spec) => [
  componentDefinition(showing("v: 1")),
  definitionOf("TraitDefinition", template, spec),
  applicationOf({}, { components: [{ name: "a", type: "own", traits: [{ type: "own" }] }] }),
];

/** A step that shows the length of a value. */
const step = (value) => [
  componentDefinition(showing("v: 1")),
  definitionOf(
    "WorkflowStepDefinition",
    `import "vela/builtin"\nm: builtin.#Message & {$params: message: "\\(len(${value}))"}`,
  ),
  applicationOf({}, { workflow: { steps: [{ name: "s", type: "own" }] } }),
];

const PATCH = 'patch: data: more: "x"\n';
const READS_STATUS = 'outputs: seen: {apiVersion: "v1", kind: "ConfigMap", data: at: context.output.status.phase}';

test.each([
  ["`vela/helm`", component('import "vela/helm"\n#Chart: helm.#Render\nv: 1'), ["1.10"]],
  ["`vela/config` in a component", component('import "vela/config"\n#Read: config.#ImageRegistry\nv: 1'), ["1.10"]],
  ["list arithmetic that 1.11 rewrites", component("v: [1] + [2]"), []],
  ["the same in a step, which it does not rewrite", step("[1] + [2]"), ["1.11"]],
  ["a component's `errs`, which count although 1.10 ignores them", component('v: 1\nerrs: ["no"]'), RELEASES],
  ["an empty text in `errs`", trait(`${PATCH}errs: [""]`), ["1.11"]],
  ["a text beside a number in `errs`", trait(`${PATCH}errs: ["no", 1]`), ["1.10"]],
  ["the workload's status in a late trait", trait(READS_STATUS, { stage: "PostDispatch" }), ["1.10"]],
  ["the labels of an Application that has none", step("context.appLabels"), ["1.10"]],
])("%s", async (_, objects, failing) => {
  for (const kubevela of RELEASES) {
    const { errors } = await dryRun(objects, { kubevela });
    expect(errors.length > 0, `${kubevela}: ${errors[0]?.message}`).toBe(failing.includes(kubevela));
  }
});
