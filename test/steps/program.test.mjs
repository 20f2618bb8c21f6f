// Steps as the built program shows them, and the bounds within which it plays them.
import { once } from "node:events";
import net from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { folder, validate, velagate } from "../cli/support.mjs";
import { DEFINITIONS, validator } from "../review/support.mjs";
import { definitionsOf, objectOf, stepDefinition } from "./support.mjs";

const textOf = (...objects) => objects.map((object) => JSON.stringify(object, null, 1)).join("\n---\n");
const fileOf = (each) => textOf(...definitionsOf(each), objectOf(each));
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const STORE = `parameter: {name: *"memo" | string, text: string}
apply: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: parameter.name, data: text: parameter.text}}`;

describe("a step's objects", () => {
  const objectsOf = (each) => validator.dryRun(fileOf(each))[0].objects;

  test("appear in a dry run with their step, no component, and what the provider adds", () => {
    const labels = { "app.oam.dev/name": "app", "app.oam.dev/namespace": "default" };
    const metadata = { name: "memo", namespace: "default", labels };
    expect(objectsOf({ template: STORE, properties: { text: "hi" } })).toEqual([
      {
        step: "only",
        cluster: "local",
        object: { apiVersion: "v1", kind: "ConfigMap", metadata, data: { text: "hi" } },
      },
    ]);
  });

  test("get no namespace if they are one", () => {
    const template =
      'apply: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "Namespace", metadata: name: "shop"}}';
    expect(objectsOf({ template })[0].object.metadata).not.toHaveProperty("namespace");
  });

  test("appear once, however often the template refers to their call", () => {
    const template = `${STORE}\nagain: apply`;
    expect(objectsOf({ template, properties: { text: "hi" } })).toHaveLength(1);
  });

  test("hold the values that travel to the step", () => {
    const steps = [
      { name: "give", type: "emit", properties: { value: "hi" }, outputs: [{ name: "x", valueFrom: 'result + "!"' }] },
      { name: "take", type: "probe", inputs: [{ from: "x", parameterKey: "text" }] },
    ];
    expect(objectsOf({ template: STORE, steps })[0].object.data).toEqual({ text: "hi!" });
  });

  test("are left out if the step never runs", () => {
    const steps = [{ name: "only", type: "probe", properties: { text: "hi" }, if: "1 > 2" }];
    expect(objectsOf({ template: STORE, steps })).toEqual([]);
  });

  test("get another session id in each step and in each version, and the same in each review", () => {
    const template = STORE.replace("name: parameter.name", 'name: "job-\\(context.stepSessionID)"');
    const namesFor = (text) => {
      const steps = ["a", "b"].map((name) => ({ name, type: "probe", properties: { text } }));
      return objectsOf({ template, steps }).map(({ object }) => object.metadata.name);
    };
    expect(namesFor("one")[0]).toMatch(/^job-[a-z]{10}$/);
    expect(namesFor("one")).toEqual(namesFor("one"));
    expect(new Set([...namesFor("one"), ...namesFor("two")]).size).toBe(4);
  });

  test("appear in a diff", async () => {
    const root = folder({
      "probe.yaml": textOf(...definitionsOf({ template: STORE })),
      "old.yaml": textOf(objectOf({ properties: { text: "before" } })),
      "new.yaml": textOf(objectOf({ properties: { text: "after" } })),
    });
    const { stdout } = await velagate(root, ["diff", "-f", "new.yaml", "--old", "old.yaml", "-d", "probe.yaml"]);
    expect(stdout).toMatch(/ConfigMap.*memo/);
    expect(stdout).toMatch(/^-\s+text: before\n\+\s+text: after$/m);
  });
});

test("a value that travels is held to `+immutable`", () => {
  const sending = (value) => ({
    steps: [
      { name: "give", type: "emit", properties: { value }, outputs: [{ name: "x", valueFrom: "result" }] },
      {
        name: "take",
        type: "announce",
        properties: { message: "hi" },
        inputs: [{ from: "x", parameterKey: "channel" }],
      },
    ],
  });
  const rulesFor = (value) =>
    validator
      .validate(fileOf(sending(value)), { old: fileOf(sending("ops")) })
      .results[0].findings.filter(({ severity }) => severity === "error")
      .map(({ rule }) => rule);
  expect(rulesFor("ops")).toEqual([]);
  expect(rulesFor("dev")).toEqual(["immutable-field"]);
});

test("a step may ask for the placements of a Policy object", () => {
  const each = { template: 'where: op.#GetPlacementsFromTopologyPolicies & {policies: ["edge"]}' };
  const policy = {
    apiVersion: "core.oam.dev/v1alpha1",
    kind: "Policy",
    metadata: { name: "edge", namespace: "default" },
    type: "topology",
    properties: { clusters: ["local"] },
  };
  const rulesOf = (text) =>
    validator.validate(text).results.flatMap(({ findings }) => findings.map(({ rule }) => rule));
  expect(rulesOf(fileOf(each))).toContain("step-failed");
  expect(rulesOf(`${fileOf(each)}\n---\n${textOf(policy)}`)).not.toContain("step-failed");
});

test("a definition of `suspend` is played, since KubeVela prefers it to its own", () => {
  const template = "parameter: {duration?: string, message?: string}\nwait: builtin.#Suspend & {$params: parameter}";
  const errorsFor = (properties) =>
    validator
      .validate(
        textOf(
          objectOf({ steps: [{ name: "only", type: "suspend", properties }] }),
          stepDefinition("suspend", template),
        ),
      )
      .results[0].findings.filter(({ severity }) => severity === "error")
      .map(({ rule }) => rule);
  expect(errorsFor({ duration: "1m", message: "hi" })).toEqual([]);
  expect(errorsFor({ duration: "1m", reason: "hi" })).toEqual(["step-failed"]);
  expect(errorsFor({ duration: "1d", message: "hi" })).toEqual(["invalid-workflow"]);
});

test("no step or component opens a socket", async () => {
  let connections = 0;
  const server = net.createServer((socket) => {
    connections++;
    socket.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const { port } = server.address();
  const url = `http://127.0.0.1:${port}`;
  const template = `
    get: http.#HTTPGet & {$params: url: "${url}"}
    post: http.#HTTPPost & {$params: url: "${url}"}
    check: metrics.#PromCheck & {$params: {query: "up", condition: ">0", metricEndpoint: "${url}"}}
    mail: email.#SendEmail & {$params: {
      from: {address: "a@example.com", password: "x", host: "127.0.0.1", port: ${port}}
      to: ["b@example.com"]
      content: {subject: "s", body: "b"}
    }}
    read: kube.#Read & {$params: value: {apiVersion: "v1", kind: "Secret", metadata: name: "a"}}
    apply: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "last", data: reply: get.$returns.body}}`;
  const component = `
    get: http.#Get & {$params: url: "${url}"}
    output: {apiVersion: "v1", kind: "ConfigMap", data: reply: get.$returns.body}`;
  const steps = [
    { name: "web", type: "apply-component", properties: { component: "web" } },
    { name: "only", type: "probe", properties: {} },
  ];
  const root = folder({
    "app.yaml": fileOf({ template, component, components: [{ name: "web", type: "probe" }], steps }),
    kubeconfig: textOf({
      clusters: [{ name: "a", cluster: { server: url } }],
      contexts: [{ name: "a", context: { cluster: "a" } }],
      "current-context": "a",
    }),
    // It sees a socket to anywhere, where the server sees only those to itself.
    "watch.cjs": `require("node:async_hooks")
      .createHook({ init: (_, type) => /^(TCP|UDP|GETADDRINFO|QUERY)/.test(type) && require("node:fs").writeSync(2, type + " opened\\n") })
      .enable();`,
    "control.cjs": `require("node:net").connect(${port}, "127.0.0.1").on("error", () => {});`,
  });
  const env = { KUBECONFIG: `${root}/kubeconfig` };
  const watched = ["--require", "./watch.cjs"];
  const args = ["dry-run", "-f", "app.yaml", "-d", DEFINITIONS, "-o", "json"];

  const { stdout, stderr } = await velagate(root, args, { env, node: watched });
  const [{ objects }] = JSON.parse(stdout).results.filter(({ kind }) => kind === "Application");
  expect(objects.map(({ object }) => object.metadata.name)).toEqual(["web", "last"]);
  expect(stderr).not.toContain("opened");
  expect(connections).toBe(0);

  const control = await velagate(root, args, { env, node: [...watched, "--require", "./control.cjs"] });
  expect(control.stderr).toContain("TCPWRAP opened");
});

describe("under a 256 MB heap", () => {
  async function errorsOf(each) {
    const root = folder({ "app.yaml": fileOf(each) });
    const options = { definitions: [DEFINITIONS], node: ["--max-old-space-size=256"] };
    const { results, stderr } = await validate(root, ["app.yaml"], options);
    const application = results.find(({ kind }) => kind === "Application");
    expect(application, stderr).toBeDefined();
    return application.findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule);
  }

  const say = (text) => `builtin.#Message & {$params: message: ${text}}`;
  const range = (count) => `list.Range(0, ${count}, 1)`;
  const chain = (count, valueFrom) =>
    times(count, (at) => ({
      name: `s${at}`,
      type: "emit",
      ...(at === 0 ? { properties: { value: "x" } } : { inputs: [{ from: `v${at - 1}`, parameterKey: "value" }] }),
      outputs: [{ name: `v${at}`, valueFrom }],
    }));
  const askingAboutFirst = times(3000, (at) => ({
    name: `s${at}`,
    type: "announce",
    properties: { message: "hi" },
    ...(at > 0 && { if: "status.s0.succeeded", dependsOn: [`s${at - 1}`] }),
  }));

  test.each(
    Object.entries({
      "a loop of a billion calls": {
        template: `import "list"\nfor a in ${range(1000)} for b in ${range(1000)} for c in ${range(1000)} {"\\(a)-\\(b)-\\(c)": ${say('"x"')}}`,
      },
      "calls of which each leads to the next": {
        template: `import "list"
          all: "0": time.#TimestampToDate & {$params: timestamp: 1}
          for n in ${range(100_000)} if all["\\(n)"].$returns != _|_ {all: "\\(n + 1)": time.#TimestampToDate & {$params: timestamp: 1}}`,
      },
      "a huge argument": {
        template: `_v0: "x"\n${times(40, (at) => `_v${at + 1}: _v${at} + _v${at}`).join("\n")}\nsay: ${say("_v40")}`,
      },
      "a huge object": {
        template: `_v0: {}\n${times(40, (at) => `_v${at + 1}: {a: _v${at}, b: _v${at}}`).join("\n")}
          apply: kube.#Apply & {$params: value: {apiVersion: "a/v1", kind: "A", metadata: name: "a", spec: _v40}}`,
      },
      "a text that doubles from step to step": { steps: chain(40, "result + result") },
      "texts that are each within the limit": {
        steps: chain(400, `import "strings"\nstrings.ToUpper(strings.Repeat("\\(len(result))", 1000000))`),
      },
      "a list that doubles from step to step": { steps: chain(60, "[result, result]") },
      "a list that deepens from step to step": { steps: chain(3000, "[result]") },
      "a condition that loops": {
        steps: [
          {
            name: "a",
            type: "announce",
            properties: { message: "hi" },
            if: `len([${times(12, (at) => `for v${at} in [1, 2, 3, 4, 5, 6, 7, 8]`).join(" ")} {1}]) > 0`,
          },
        ],
      },
    }),
  )("%s gets limit-exceeded", async (_, each) => {
    expect(await errorsOf(each)).toEqual(["limit-exceeded"]);
  });

  test.each(
    Object.entries({
      "3,000 steps that hand a value on": { steps: chain(3000, "result") },
      "3,000 steps that apply an object under a condition": {
        template: STORE,
        steps: times(3000, (at) => ({
          name: `s${at}`,
          type: "probe",
          properties: { name: `memo-${at}`, text: "hi" },
          if: at === 0 ? "always" : `status.s${at - 1}.succeeded`,
        })),
      },
      "3,000 steps in a row whose conditions ask about the first": { steps: askingAboutFirst },
      "the same as a DAG": { mode: { steps: "DAG" }, steps: askingAboutFirst },
      "a loop that applies 2,000 objects": {
        template: `import "list"
          for n in ${range(2000)} {"a\\(n)": kube.#Apply & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "a\\(n)"}}}`,
      },
    }),
  )("%s passes", async (_, each) => {
    expect(await errorsOf(each)).toEqual([]);
  });
});
