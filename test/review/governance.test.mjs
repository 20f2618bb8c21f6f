import { describe, expect, test } from "vitest";
import { createValidator } from "../../dist/index.js";
import { folder, velagate } from "../cli/support.mjs";
import { application, DEFINITIONS } from "./support.mjs";

const WEB = { name: "web", type: "site", properties: { image: "a" } };
const override = (...components) => ({ name: "tuned", type: "override", properties: { components } });
const deploy = (...policies) => ({ name: "go", type: "deploy", properties: { policies } });
const external = (kind, name, content) => ({
  apiVersion: "core.oam.dev/v1alpha1",
  kind,
  metadata: { name },
  ...content,
});

const greeter = (parameters, header = "") => `greeter: {
	type: "component"
	attributes: workload: type: "autodetects.core.oam.dev"
	${header}
}
template: {
	output: {apiVersion: "v1", kind: "ConfigMap"}
	#Item: {
		name: string
		// +deprecated
		size?: int
	}
	parameter: {
${parameters}
	}
}
`;

/** The findings of one rule on the last of the objects. */
async function findings(rule, objects, { config, files = {} } = {}) {
  const validator = await createValidator({ definitions: [DEFINITIONS, folder(files)], config });
  const { results } = validator.validate(objects.map((each) => JSON.stringify(each, null, 1)).join("\n---\n"));
  return results.at(-1).findings.filter((finding) => finding.rule === rule);
}

describe("forbidden-type", () => {
  const paths = async (config, ...objects) =>
    (await findings("forbidden-type", objects, { config })).map(({ path }) => path);
  const forbidding = (...types) => ({ types: Object.fromEntries(types.map((type) => [type, { allowed: false }])) });

  test("is an error with the reason as its help", async () => {
    const config = { types: { site: { allowed: false, reason: "use `service`" } } };
    expect(await findings("forbidden-type", [application({ components: [WEB] })], { config })).toMatchObject([
      { severity: "error", path: "spec.components[0].type", help: "use `service`" },
    ]);
  });

  test.each([
    ["payments", "site", 0],
    ["payments", "queue", 1],
    ["shop", "site", 1],
    ["shop", "site@v1", 1],
    ["shop", "queue", 0],
    ["shop", "queue@v1", 1],
    ["closed", "queue", 1],
  ])("is looked up as a mode is: in %s, %s gets %d", async (namespace, type, count) => {
    const payments = { types: { "*": { allowed: false }, site: { allowed: true } } };
    const config = { ...forbidding("site", "queue@v1"), namespaces: { payments, closed: { allowed: false } } };
    const object = { ...application({ components: [{ ...WEB, type }] }), metadata: { name: "app", namespace } };
    expect(await paths(config, object)).toHaveLength(count);
  });

  test("covers traits, policies, sub-steps and what overrides add", async () => {
    const spec = {
      components: [{ ...WEB, traits: [{ type: "expose" }] }],
      policies: [override({ name: "extra", type: "queue" }, { name: "web", traits: [{ type: "expose" }] })],
      workflow: { steps: [{ name: "all", type: "step-group", subSteps: [{ name: "tell", type: "announce" }] }] },
    };
    expect(await paths(forbidding("expose", "override", "queue", "announce"), application(spec))).toEqual([
      "spec.components[0].traits[0].type",
      "spec.policies[0].type",
      "spec.policies[0].properties.components[0].type",
      "spec.policies[0].properties.components[1].traits[0].type",
      "spec.workflow.steps[0].subSteps[0].type",
    ]);
  });

  test("covers the policies that a step holds inline, even if it never runs", async () => {
    const inlinePolicies = [override({ name: "extra", type: "queue" })];
    const steps = [{ name: "go", type: "deploy", if: "false", properties: { inlinePolicies } }];
    expect(
      await paths(forbidding("override", "queue"), application({ components: [WEB], workflow: { steps } })),
    ).toEqual([
      "spec.workflow.steps[0].properties.inlinePolicies[0].type",
      "spec.workflow.steps[0].properties.inlinePolicies[0].properties.components[0].type",
    ]);
  });

  test("covers Workflow and Policy objects, and WorkflowRuns", async () => {
    const { type, properties } = override({ name: "extra", type: "queue" });
    const beside = [
      external("Policy", "tuned", { type, properties }),
      external("Workflow", "flow", { steps: [deploy("tuned")] }),
    ];
    const user = application({ components: [WEB], workflow: { ref: "flow" } });
    expect((await paths(forbidding("queue", "deploy"), ...beside, user)).sort()).toEqual([
      "properties.components[0].type",
      "steps[0].type",
    ]);
    const run = external("WorkflowRun", "run", {
      spec: { workflowSpec: { steps: [{ name: "a", type: "announce" }] } },
    });
    expect(await paths(forbidding("announce"), run)).toEqual(["spec.workflowSpec.steps[0].type"]);
  });

  test("covers an override whose keys are in another case, since KubeVela reads those", async () => {
    const spec = { components: [WEB], policies: [override({ Name: "extra", Type: "queue" })] };
    expect(await paths(forbidding("queue"), application(spec))).toHaveLength(1);
  });

  test("spares generated steps, a type that only selects, and a trait that is switched off", async () => {
    const patches = [{ type: "queue" }, { name: "web", traits: [{ type: "expose", disable: true }] }];
    const spec = { components: [WEB], policies: [override(...patches)] };
    expect(await paths(forbidding("deploy", "apply-component", "queue", "expose"), application(spec))).toEqual([]);
  });
});

describe("deprecated", () => {
  const PARAMETERS = `
		// +usage=What to say
		// +deprecated=use \`greeting\`
		text: *"hello" | string
		// Deprecated, says the prose.
		greeting?: string
		items?: [...#Item]
		byName?: [string]: #Item
		source?: {
			kind: "file"
			// +deprecated=use a URL
			path: string
		} | {kind: "git", path: string}
		either?: {
			// +deprecated
			name: string
		} | {name: string, size?: int}`;
  const LABEL = 'labels: deprecated: "true"';
  const using = (properties, type = "greeter") => application({ components: [{ name: "hello", type, properties }] });
  const found = (object, files = { "greeter.cue": greeter(PARAMETERS) }) => findings("deprecated", [object], { files });

  test("a marked parameter that is set is a warning, with the advice as help", async () => {
    expect(await found(using({ text: "hi" }))).toMatchObject([
      { severity: "warning", path: "spec.components[0].properties.text", help: "use `greeting`" },
    ]);
  });

  test.each([
    [{}, []],
    [{ greeting: "hi" }, []],
    [{ items: [{ name: "a" }, { name: "b", size: 1 }] }, ["items[1].size"]],
    [{ byName: { a: { name: "a", size: 1 } } }, ["byName.a.size"]],
    [{ source: { kind: "file", path: "a" } }, ["source.path"]],
    [{ source: { kind: "git", path: "a" } }, []],
    [{ either: { name: "a" } }, []],
  ])("%j sets %j", async (properties, paths) => {
    expect((await found(using(properties))).map(({ path }) => path.split("properties.")[1])).toEqual(paths);
  });

  test("a parameter that an override sets is reported there", async () => {
    const object = using({});
    object.spec.policies = [override({ name: "hello", properties: { text: "hi" } })];
    expect(await found(object)).toMatchObject([{ path: "spec.policies[0].properties.components[0].properties.text" }]);
  });

  test("a definition counts by its label alone, also when an older version is pinned", async () => {
    expect(await found(using({}), { "a.cue": greeter("", 'description: "Deprecated."') })).toEqual([]);
    expect(await found(using({}), { "a.cue": greeter("", 'labels: deprecated: "false"') })).toEqual([]);
    const files = {
      "a.cue": greeter("", 'attributes: version: "1.0.0"'),
      "b.cue": greeter("", `attributes: version: "2.0.0", ${LABEL}`),
    };
    for (const type of ["greeter", "greeter@v1.0.0"]) {
      expect(await found(using({}, type), files)).toMatchObject([{ path: "spec.components[0].type" }]);
    }
  });

  test("def show shows both, and def vet knows the marker", async () => {
    const cwd = folder({
      "greeter.cue": greeter(PARAMETERS, LABEL),
      "slip.cue": greeter("// +depreciated=x\na?: int"),
    });
    const show = async (...flags) =>
      (await velagate(cwd, ["def", "show", "greeter", "-d", "greeter.cue", ...flags])).stdout;
    expect(await show()).toMatch(/This definition is deprecated\..*text +Deprecated: use `greeting`/s);
    const { deprecated, parameters } = JSON.parse(await show("-o", "json"));
    expect([deprecated, parameters[0].deprecated, parameters[1].deprecated]).toEqual([
      true,
      "use `greeting`",
      undefined,
    ]);
    const vetted = await velagate(cwd, ["def", "vet", "slip.cue", "-d", "slip.cue"]);
    expect(vetted.stdout).toContain("did you mean `+deprecated`?");
  });
});

test("def usage lists the uses in files, with their lines and pinned versions", async () => {
  const cwd = folder({
    "app.yaml": `apiVersion: core.oam.dev/v1beta1
kind: Application
metadata: {name: shop}
spec:
  components:
    - {name: web, type: site}
    - {name: jobs, type: queue@v1}
  workflow: {ref: flow}
`,
    "flow.json": JSON.stringify(external("Workflow", "flow", { steps: [deploy("tuned")] })),
    "tuned.json": JSON.stringify(external("Policy", "tuned", override({ name: "extra", type: "queue" }))),
  });
  const usage = (...args) => velagate(cwd, ["def", "usage", ...args, "-d", DEFINITIONS]);
  expect(JSON.parse((await usage("queue", ".", "-o", "json")).stdout).usages).toMatchObject([
    { application: "shop", path: "spec.components[1]", version: "v1", file: "app.yaml", line: 7 },
    { application: "shop", object: "Policy/tuned", file: "tuned.json" },
  ]);
  expect((await usage("queue@1", ".")).stdout).toContain("1 use in 1 Application\n");
  expect(await usage("expose", ".")).toMatchObject({ status: 0, stdout: "0 uses in 0 Applications\n" });
});
