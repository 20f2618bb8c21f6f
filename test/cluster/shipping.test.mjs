// `def apply`, `get`, `edit`, `del` and `usage` against a real API server.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import YAML from "yaml";
import { PROGRAM } from "../../scripts/webhook-process.mjs";
import { DEPLOY, deploying, external, withWorkflow } from "../webhook/in-cluster.mjs";
import { application, component, eventually, folder } from "../webhook/support.mjs";
import { Cluster, output, pathOf, run } from "./cluster.mjs";
import { tool } from "./tools.mjs";

let cluster;
beforeAll(async () => {
  cluster = await Cluster.start();
  await cluster.addNamespace("team");
  await cluster.apply(DEPLOY);
});

const cue = (name, parameters = "size?: int", header = "") => `import "strings"

"${name}": {
	type: "component"
	description: "Keeps \\\\(text) as it is."
	attributes: workload: type: "autodetects.core.oam.dev"
	${header}
}
template: {
	// What it deploys.
	output: {apiVersion: "v1", kind: "ConfigMap", data: name: strings.ToUpper(context.name)}
	parameter: {${parameters}}
}
`;

function velagate(line, files = {}, { env, ...options } = {}) {
  const cwd = folder(files);
  return run([...PROGRAM, ...line.split(" ")], { env: { ...cluster.env, TMPDIR: cwd, ...env }, cwd, ...options });
}

const ship = (name, parameters, flags = "") => velagate(`def apply a.cue${flags}`, { "a.cue": cue(name, parameters) });
const route = (name, namespace) => pathOf(component(name, "", { namespace }));
const exists = async (name, namespace) => (await cluster.call("GET", route(name, namespace))).status === 200;
const templateOf = async (name, namespace) => (await cluster.get(route(name, namespace))).spec.schematic.cue.template;
const use = (type, name, properties = {}, metadata = {}) =>
  cluster.apply(application(properties, { type, name, ...metadata }));

const RBAC = "rbac.authorization.k8s.io/v1";
const LIMITED = [{ kind: "User", name: "limited" }];

/** The environment of a user who may do just this, in every namespace. */
async function userWith(...rules) {
  const [apiVersion, metadata] = [RBAC, { name: "limited" }];
  await cluster.apply({ apiVersion, kind: "ClusterRole", metadata, rules });
  const roleRef = { apiGroup: "rbac.authorization.k8s.io", kind: "ClusterRole", name: "limited" };
  await cluster.apply({ apiVersion, kind: "ClusterRoleBinding", metadata, roleRef, subjects: LIMITED });
  // The API server learns of rights through a watch.
  const marker = { apiGroups: ["example.com"], resources: [crypto.randomUUID()], verbs: ["get"] };
  await cluster.apply({ apiVersion, kind: "ClusterRole", metadata, rules: [...rules, marker] });
  const question = ["auth", "can-i", "--list", "--context", "limited"];
  await eventually(async () => expect((await cluster.kubectl(question)).stdout).toContain(marker.resources[0]));
  const first = path.join(folder({ first: "current-context: limited" }), "first");
  return { env: { KUBECONFIG: [first, cluster.kubeconfig].join(path.delimiter) } };
}

const CATALOG = ["component", "trait", "policy", "workflowstep", "workload"].map((kind) => `${kind}definitions`);
const may = (verbs, resources) => ({ apiGroups: ["core.oam.dev"], resources, verbs });
const READS_CATALOG = may(["get", "list"], [...CATALOG, "definitionrevisions", "policies", "workflows"]);
const WRITES = may(["create", "update", "delete"], CATALOG);

describe("def apply", () => {
  test("creates, leaves unchanged and updates, and keeps what others have added", async () => {
    expect(await output(ship("one"))).toBe("ComponentDefinition vela-system/one created\n");
    const added = { metadata: { labels: { owner: "helm" } }, status: { configMapRef: "schema" } };
    const { metadata } = await cluster.patch(route("one"), added);
    expect(await output(ship("one"))).toContain("one unchanged");
    expect((await cluster.get(route("one"))).metadata.resourceVersion).toBe(metadata.resourceVersion);
    expect(await output(ship("one", "count?: int"))).toContain("one updated");
    expect(await cluster.get(route("one"))).toMatchObject(added);
    expect(await templateOf("one")).toContain("count?: int");
  });

  test("takes folders, YAML and standard input, for the namespace of -n", async () => {
    const files = { "a.cue": cue("first"), "b.yaml": YAML.stringify(component("second", "", { namespace: "team" })) };
    expect(await output(velagate("def apply . -n team", files))).toMatch(/team\/first created\n.*team\/second created/);
    expect(await output(velagate("def apply - -n team", {}, { input: cue("third") }))).toContain("team/third created");
    expect(await velagate("def apply b.yaml -n default", files)).toMatchObject({ code: 2, stdout: "" });
  });

  test.each([
    [
      "CUE that is indented with spaces",
      cue("piped").replace("{apiVersion", "{\n\t\tapiVersion").replaceAll("\t", "  "),
    ],
    ["YAML", YAML.stringify(component("piped", ""))],
    ["JSON", JSON.stringify({ kind: "ComponentDefinition", ...component("piped", "") })],
  ])("tells that standard input is %s", async (_, input) => {
    expect(await output(velagate("def apply - --dry-run", {}, { input }))).toContain("name: piped");
  });

  test("names the objects that it passes over", async () => {
    const files = { "a.cue": cue("alone"), "map.json": { apiVersion: "v1", kind: "ConfigMap" } };
    const { code, stderr } = await velagate("def apply .", files);
    expect([code, stderr]).toEqual([0, expect.stringContaining("not the other objects in `map.json`\n")]);
  });

  test.each(["", " --force"])("writes nothing unless all of it vets%s", async (flag) => {
    const files = { "a.cue": cue("sound"), "b.cue": cue("unsound", "size: integer") };
    const { code, stderr } = await velagate(`def apply .${flag}`, files);
    expect([code, await exists("sound")]).toEqual([1, false]);
    expect(stderr).toContain("b.cue:12");
  });

  test("writes nothing if a name is given twice, or the server refuses a later definition", async () => {
    const twice = await velagate("def apply .", { "a.cue": cue("twin"), "b.cue": cue("twin", "") });
    expect(twice).toMatchObject({ code: 1, stderr: expect.stringContaining("given twice") });
    const files = { "a.cue": cue("twin"), "b.json": component("lost", "", { namespace: "absent" }) };
    expect((await velagate("def apply .", files)).stderr).toContain('namespaces "absent" not found');
    expect(await exists("twin")).toBe(false);
  });

  test("a dry run prints the resources and writes nothing", async () => {
    const { stdout, stderr } = await ship("dry", undefined, " --dry-run");
    expect(YAML.parse(stdout)).toMatchObject({ kind: "ComponentDefinition", metadata: { name: "dry" } });
    expect([stderr, await exists("dry")]).toEqual(["ComponentDefinition vela-system/dry created (dry run)\n", false]);
  });

  test("stops and names the Applications that would newly fail, unless forced", async () => {
    await output(ship("queue"));
    await use("queue", "fits", { size: 1 });
    await use("queue", "orders");
    await use("queue", "broken", { size: "big" }, { namespace: "team" });
    for (const flags of ["", " --dry-run"]) {
      const { code, stderr } = await ship("queue", "size: int", flags);
      expect(code).toBe(1);
      expect(stderr).toMatch(/missing parameters: size.*1 Application would newly fail: default\/orders\n/s);
    }
    expect(await templateOf("queue")).toContain("size?: int");
    expect((await ship("queue", "region: string", " -n team")).stderr).toContain("would newly fail: team/broken");
    expect(await output(ship("queue", "size: int", " --force"))).toContain("queue updated");
  });

  test("stops at a template that changes what Kubernetes holds immutable", async () => {
    const secret = (type) => ({
      "a.cue": cue("vault")
        .replace(/kind: "ConfigMap".*/, `kind: "Secret", type: "${type}"}`)
        .replace('import "strings"', ""),
    });
    await output(velagate("def apply a.cue", secret("first")));
    await use("vault", "keys");
    const { code, stderr } = await velagate("def apply a.cue", secret("second"));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/immutable-object.*newly fail: default\/keys/s)]);
  });

  test("heeds placement, by the labels of the cluster's identity", async () => {
    const placement = JSON.stringify({ runOn: [{ key: "provider", operator: "Eq", values: ["aws"] }] });
    const files = { "a.cue": cue("placed", undefined, `annotations: placement: ${JSON.stringify(placement)}`) };
    expect(await output(velagate("def apply a.cue", files))).toMatch(/placed skipped: .*provider/);
    expect(await output(velagate("def apply a.cue --dry-run", files))).toBe("");
    expect(await output(velagate("def apply a.cue -n team --ignore-placement", files))).toContain("placed created");
    const blind = await velagate("def apply a.cue --force", files, await userWith(READS_CATALOG, WRITES));
    expect(blind).toMatchObject({ code: 2, stderr: expect.stringContaining("cannot read the cluster's labels") });
    expect(await exists("placed")).toBe(false);
    const metadata = { name: "vela-cluster-identity", namespace: "vela-system" };
    await cluster.apply({ apiVersion: "v1", kind: "ConfigMap", metadata, data: { provider: "aws" } });
    expect(await output(velagate("def apply a.cue", files))).toContain("placed created");
  });
});

describe("a denied right", () => {
  test("to write is exit 2, with the API server's words", async () => {
    const reader = await userWith(READS_CATALOG, may(["list"], ["applications"]));
    const { code, stderr } = await velagate("def apply a.cue", { "a.cue": cue("denied") }, reader);
    expect(code).toBe(2);
    expect(stderr).toMatch(/^error: .*User "limited" cannot create resource "componentdefinitions"/m);
  });

  test("to delete is exit 2, and to update keeps the edit", async () => {
    await output(ship("guarded"));
    const { env } = await userWith(READS_CATALOG, may(["list"], ["applications"]));
    expect(await velagate("def del guarded --yes", {}, { env })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("cannot delete resource"),
    });
    expect(await velagate("def edit guarded", {}, { env: { ...env, EDITOR: "sed -i s/size/count/" } })).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/cannot update resource.*your edit is kept/s),
    });
    expect(await templateOf("guarded")).toContain("size?: int");
  });

  test("to list the Policies of all namespaces hides no use that is written in a Policy", async () => {
    await output(ship("sought"));
    const properties = { components: [{ name: "extra", type: "sought" }] };
    await cluster.apply(external("Policy", "seeks", { type: "override", properties }));
    const user = withWorkflow(application({}, { name: "seeker" }), deploying("seeks"));
    await cluster.apply(user);
    const [apiVersion, metadata] = [RBAC, { name: "limited", namespace: "vela-system" }];
    await cluster.apply({ apiVersion, kind: "Role", metadata, rules: [READS_CATALOG] });
    const roleRef = { apiGroup: "rbac.authorization.k8s.io", kind: "Role", name: "limited" };
    await cluster.apply({ apiVersion, kind: "RoleBinding", metadata, roleRef, subjects: LIMITED });
    const rights = [may(["get", "list"], [...CATALOG, "definitionrevisions", "applications"]), WRITES];
    expect(await velagate("def del sought --yes", {}, await userWith(...rights))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/cannot tell which Applications are affected.*cannot get resource "policies"/),
    });
    const reader = await userWith(...rights, may(["get"], ["policies"]));
    expect(await velagate("def del sought --yes", {}, reader)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Policy/seeks"),
    });
    expect(await velagate("def apply a.cue", { "a.cue": cue("sought", "size: int") }, reader)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("would newly fail: default/seeker"),
    });
    await cluster.json("DELETE", pathOf(user));
  });

  test("to list Applications stops apply and del, unless forced", async () => {
    const writer = await userWith(READS_CATALOG, WRITES);
    for (const [line, existsBefore] of [
      ["def apply a.cue", false],
      ["def del blind --yes", true],
    ]) {
      const { code, stderr } = await velagate(line, { "a.cue": cue("blind") }, writer);
      expect([code, await exists("blind")]).toEqual([2, existsBefore]);
      expect(stderr).toContain("cannot tell which Applications are affected");
      await output(velagate(`${line} --force`, { "a.cue": cue("blind") }, writer));
      expect(await exists("blind")).toBe(!existsBefore);
    }
  });
});

describe("def get", () => {
  test("prints a file that applies back as unchanged", async () => {
    await output(ship("round"));
    await cluster.apply(
      component("stored", 'text: *"a\\tb" | string', { imports: 'import "list"\n_a: list.Sum([1])' }),
    );
    for (const name of ["round", "stored"]) {
      const text = await output(velagate(`def get ${name}`));
      expect(text).toMatch(/^import \(\n.*\ntemplate: \{\n/s);
      expect(await output(velagate("def apply a.cue", { "a.cue": text }))).toContain(`${name} unchanged`);
    }
  });

  test("prints YAML for a definition that has no .cue form", async () => {
    const schematic = { terraform: { type: "hcl", configuration: 'variable "size" {}\n' } };
    const workload = { definition: { apiVersion: "terraform.core.oam.dev/v1beta2", kind: "Configuration" } };
    await cluster.apply({ ...component("bucket", ""), spec: { workload, schematic } });
    const text = await output(velagate("def get bucket"));
    expect(YAML.parse(text).spec).toEqual({ workload, schematic });
    expect(await output(velagate("def apply -", {}, { input: text }))).toContain("bucket unchanged");
  });

  test("reads a revision, asks which kind is meant, and says what is absent", async () => {
    const spec = { definitionType: "Component", componentDefinition: component("round", "older: int") };
    const metadata = { name: "round-v1", namespace: "vela-system" };
    await cluster.apply({ apiVersion: "core.oam.dev/v1beta1", kind: "DefinitionRevision", metadata, spec });
    expect(await output(velagate("def get round@v1"))).toContain("older: int");
    await cluster.apply({ ...DEPLOY, metadata: { ...metadata, name: "round" } });
    expect(await velagate("def get round")).toMatchObject({ code: 2, stderr: expect.stringContaining("--kind") });
    expect(await output(velagate("def get round --type workflow-step"))).toContain('type: "workflow-step"');
    for (const name of ["round@v9", "absent", "../../secrets"]) {
      expect(await velagate(`def get ${name}`)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining("there is no"),
      });
    }
  });
});

describe("def edit", () => {
  /** `script` is the editor. It gets the file as `$1`. */
  async function edit(name, script) {
    await cluster.apply(component(name, "size?: int"));
    const result = await velagate(`def edit ${name}`, { editor: script }, { env: { EDITOR: "sh editor" } });
    const kept = /your edit is kept in (\S+);/.exec(result.stderr)?.[1];
    return { ...result, kept: kept && fs.readFileSync(kept, "utf8"), stored: await templateOf(name) };
  }
  const replacing = (text) => `sed -i 's/size?: int/${text}/' "$1"`;
  const meanwhile = (name, patch) =>
    `${tool("kubectl")} -n vela-system patch componentdefinition ${name} --type merge -p '${JSON.stringify(patch)}'`;

  test("stores the edit, and notices when there is none", async () => {
    const stored = expect.stringContaining("size?: number");
    expect(await edit("edited", replacing("size?: number"))).toMatchObject({ code: 0, kept: undefined, stored });
    expect(await edit("idle", "true")).toMatchObject({ code: 0, stdout: expect.stringContaining("idle unchanged") });
  });

  test.each([
    ["mistyped", replacing("size: integer"), 1, "not every definition is valid"],
    ["breaking", replacing("size: int"), 1, "would newly fail"],
    ["crashed", `${replacing("size: int")}; exit 3`, 2, "exit code 3"],
    ["renamed", `${replacing("size: int")}; sed -i 's/^renamed:/other:/' "$1"`, 1, "no longer holds"],
  ])("keeps an edit that is not stored: %s", async (name, script, code, reason) => {
    await use(name, name);
    expect(await edit(name, script)).toMatchObject({
      code,
      stderr: expect.stringContaining(reason),
      kept: expect.stringContaining("size: int"),
      stored: expect.stringContaining("size?: int"),
    });
  });

  test("does not bring back a definition that was deleted meanwhile", async () => {
    await cluster.apply(component("gone", "size?: int"));
    const editor = `${replacing("ours?: int")}; ${tool("kubectl")} -n vela-system delete componentdefinition gone`;
    const { code, stderr } = await velagate("def edit gone", { editor }, { env: { EDITOR: "sh editor" } });
    expect(stderr).toMatch(/deleted by someone else.*your edit is kept/s);
    expect([code, await exists("gone")]).toEqual([1, false]);
  });

  test("overwrites no concurrent edit, and keeps its own", async () => {
    const theirs = { spec: component("raced", "theirs?: int").spec };
    expect(await edit("raced", `${replacing("ours?: int")}; ${meanwhile("raced", theirs)}`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("changed by someone else"),
      kept: expect.stringContaining("ours?: int"),
      stored: expect.stringContaining("theirs?: int"),
    });
  });

  test("is not stopped by the controller's update of the status", async () => {
    const script = `${replacing("ours?: int")}; ${meanwhile("busy", { status: { configMapRef: "schema" } })}`;
    expect(await edit("busy", script)).toMatchObject({ code: 0, stored: expect.stringContaining("ours?: int") });
    expect((await cluster.get(route("busy"))).status.configMapRef).toBe("schema");
  });
});

describe("def del", () => {
  test("refuses what is in use and lists the users, unless forced", async () => {
    await output(ship("used"));
    await use("used@v1", "pinned");
    const { code, stderr } = await velagate("def del used --yes");
    expect([code, await exists("used")]).toEqual([1, true]);
    expect(stderr).toMatch(/default\/pinned +component +spec\.components\[0\] +v1/);
    await output(velagate("def del used --yes --force"));
    expect(await exists("used")).toBe(false);
  });

  test("deletes nothing in a dry run, or with no terminal and no --yes", async () => {
    await output(ship("spare"));
    expect(await output(velagate("def del spare --dry-run"))).toContain("deleted (dry run)");
    expect(await velagate("def del spare")).toMatchObject({ code: 2, stderr: expect.stringContaining("--yes") });
    expect(await exists("spare")).toBe(true);
    expect(await output(velagate("def del spare -y"))).toBe("ComponentDefinition vela-system/spare deleted\n");
    expect(await exists("spare")).toBe(false);
  });

  const hasScript = spawnSync("script", ["--version"]).status === 0;
  test.runIf(hasScript).each([
    ["n", true],
    ["y", false],
  ])("asks on a terminal, and the answer %s leaves it: %s", async (answer, stays) => {
    await output(ship("asked"));
    const command = ["script", "-qec", `${PROGRAM.join(" ")} def del asked`, "/dev/null"];
    const { stdout } = await run(command, { env: cluster.env, input: `${answer}\n` });
    expect(stdout).toContain("Delete ComponentDefinition vela-system/asked from https://127.0.0.1");
    expect(await exists("asked")).toBe(stays);
  });
});

test("def usage counts external Policies, and not a namesake that hides the definition", async () => {
  for (const namespace of ["vela-system", "team"]) await cluster.apply(component("cache", "", { namespace }));
  await use("cache", "hidden", {}, { namespace: "team" });
  const properties = { components: [{ name: "extra", type: "cache@v2" }] };
  await cluster.apply(external("Policy", "adds", { type: "override", properties }));
  await cluster.apply(withWorkflow(application({}, { name: "indirect" }), deploying("adds")));
  const usages = async (flags = "") => JSON.parse(await output(velagate(`def usage cache -o json${flags}`))).usages;
  expect(await usages()).toEqual([
    {
      application: "indirect",
      namespace: "default",
      kind: "component",
      object: "Policy/adds",
      path: "properties.components[0]",
      version: "v2",
    },
  ]);
  expect(await usages(" -n team")).toMatchObject([{ application: "hidden" }]);
});
