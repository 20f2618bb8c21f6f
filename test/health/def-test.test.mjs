import { spawn } from "node:child_process";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { CLI, environment, folder, velagate, write } from "../cli/support.mjs";
import { resource } from "./support.mjs";

const STATUS = {
  details: `ready: context.output.status.readyReplicas
wanted: context.output.spec.replicas
ports: [80, 443]
$twice: wanted * 2
scratch: 1 @local()
aNameThatHasThirtyTwoBytesInAll_: 1`,
  healthPolicy: "isHealth: context.status.details.ready == context.output.spec.replicas",
  customStatus: 'message: "\\(context.status.details.$twice) \\(context.status.healthy)"',
};

const LABELLER = resource({
  name: "labeller",
  kind: "TraitDefinition",
  template:
    "parameter: team: string\npatch: metadata: labels: {team: parameter.team, app: context.appName, at: context.cluster}",
});

const files = (cases, definitions = [resource({ status: STATUS }), LABELLER]) => ({
  ...Object.fromEntries(definitions.map((each, at) => [`${at}.yaml`, JSON.stringify(each)])),
  "all.test.yaml": typeof cases === "string" ? cases : JSON.stringify(cases, null, 1),
});

const run = (cases, args = []) => velagate(folder(files(cases)), ["def", "test", ".", ...args]);
const withDefaults = (each) => ({ name: "case", type: "thing", properties: {}, ...each });
const ready = (readyReplicas) => ({ output: { status: { readyReplicas } } });

async function results(cases) {
  const { stdout, stderr } = await run(cases.map(withDefaults), ["-d", ".", "-o", "json"]);
  expect(stderr).toBe("");
  return JSON.parse(stdout).results;
}

test("each kind of expectation passes when it is met", async () => {
  const job = { apiVersion: "batch/v1", kind: "Job" };
  const trait = { type: "labeller", properties: { team: "a" } };
  const all = await results([
    { properties: { replicas: 2 }, expect: { objects: [{ kind: "Deployment", spec: { replicas: 2 } }] } },
    { properties: { replicas: "two" }, expect: { error: "replicas" } },
    { live: ready(1), expect: { healthy: true, message: "2 true", details: { ready: "1", ports: "[80, 443]" } } },
    { live: ready(0), expect: { healthy: false, message: "2 false" } },
    { expect: { healthy: false, details: { ready: "_|_", wanted: 1 } } },
    {
      ...trait,
      expect: { objects: [{ kind: "Deployment", metadata: { name: "test", labels: { team: "a", app: "test" } } }] },
    },
    { ...trait, workload: job, expect: { objects: [{ ...job, metadata: { labels: { team: "a" } } }] } },
    {
      ...trait,
      workload: { type: "thing", properties: { replicas: 3 } },
      expect: { objects: [{ spec: { replicas: 3 } }] },
    },
    {
      ...trait,
      context: { name: "web", appName: "shop", namespace: "prod", cluster: "edge" },
      expect: { objects: [{ metadata: { name: "web", namespace: "prod", labels: { app: "shop", at: "edge" } } }] },
    },
  ]);
  expect(all.map(({ passed, message }) => message ?? passed)).toEqual(Array(9).fill(true));
});

test("a failure gives what was expected, what was found, and the error that a block hid", async () => {
  const containers = (...names) => ({ spec: { template: { spec: { containers: names.map((name) => ({ name })) } } } });
  const failures = [
    [{ expect: { objects: [{ spec: { replicas: 2 } }] } }, /expected .*"replicas":2.*got .*"replicas":1/],
    [{ expect: { objects: [{ kind: "Service" }] } }, /Service.*got `?Deployment/],
    [{ expect: { objects: [containers()] } }, /differs/],
    [{ expect: { objects: [containers("main", "second")] } }, /differs/],
    [{ live: ready(1), expect: { objects: [{ status: { readyReplicas: 1 } }] } }, /differs/],
    [{ properties: { replicas: "two" }, expect: {} }, /expected no error, got: .*replicas/],
    [{ properties: { replicas: -1 }, expect: {} }, /expected no error, got: .*replicas/],
    [{ expect: { error: "replicas" } }, /expected an error with "replicas", got none/],
    [{ expect: { healthy: true } }, /expected true, got false \(`healthPolicy` failed, since .*ready/],
    [{ expect: { details: { $twice: "2" } } }, /got nothing/],
    [{ expect: { details: { scratch: "1" } } }, /got nothing/],
    [{ expect: { details: { aNameThatHasThirtyTwoBytesInAll_: "1" } } }, /got nothing/],
    [{ type: "thinng", expect: {} }, /did you mean `thing`/],
  ];
  const all = await results(failures.map(([each]) => each));
  expect(all).toEqual(
    failures.map(([, text]) => ({
      file: "all.test.yaml",
      name: "case",
      passed: false,
      message: expect.stringMatching(text),
    })),
  );
});

const WRONG = withDefaults({
  name: "two <replicas>",
  expect: { objects: [{ kind: "Deployment", spec: { replicas: 2 } }] },
});

test("text shows a diff, and a failure is exit 1", async () => {
  const { status, stdout } = await run([withDefaults({ expect: {} }), WRONG]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/failed: two <replicas>\n {2}--> all.test.yaml:8\n/);
  expect(stdout).toMatch(/- +replicas: 2\n *\+ +replicas: 1\n/);
  expect(stdout).toMatch(/2 cases, 1 failed\n$/);
});

test("JUnit has a test case for each case", async () => {
  const { stdout } = await run([withDefaults({ expect: {} }), WRONG], ["-o", "junit"]);
  expect(stdout.match(/<testcase /g)).toHaveLength(2);
  expect(stdout.match(/<failure /g)).toHaveLength(1);
  expect(stdout).not.toContain("<replicas>");
});

test.each([
  ["no cases", "[]", /no test cases/],
  ["no list", "name: x", /all.test.yaml:1/],
  [
    "an unknown key",
    "- {name: a, type: thing, properties: {},\n   expect: {helthy: true}}",
    /all.test.yaml:2: .*helthy.*healthy/s,
  ],
  ["a missing key", "- {name: a, type: thing, expect: {}}", /properties/],
  ["a key twice", "- {name: a, type: thing, properties: {}, expect: {}, expect: {}}", /twice/],
  ["broken YAML", "- {name: a", /all.test.yaml:\d/],
])("a file with %s is exit 2", async (_, text, message) => {
  expect(await run(text)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("a definition in the test's folder wins over -d, and namesakes of two kinds need `kind`", async () => {
  const other = resource({ template: 'output: {apiVersion: "v1", kind: "ConfigMap"}' });
  const cases = [{ kind: "component", expect: { objects: [{ kind: "Deployment" }] } }, { expect: {} }].map(
    withDefaults,
  );
  const root = folder(files(cases, [resource(), { ...LABELLER, metadata: { name: "thing" } }]));
  const given = folder({ "thing.yaml": JSON.stringify(other) });
  const { stdout } = await velagate(root, ["def", "test", "all.test.yaml", "-d", given, "-o", "json"]);
  expect(JSON.parse(stdout).results).toMatchObject([{ passed: true }, { message: expect.stringContaining("`kind`") }]);
});

describe.each(["component", "trait", "policy", "workflow-step"])("def init --kind %s", (kind) => {
  test("writes a first test that passes", async () => {
    const root = folder();
    await velagate(root, ["def", "init", "first", "--kind", kind, "-o", "first.cue"]);
    expect(await velagate(root, ["def", "test", "first.test.yaml"])).toMatchObject({
      status: 0,
      stdout: "1 case, all passed\n",
    });
  });
});

test("--watch runs again after a change, and outlives a malformed file", async () => {
  const root = folder(files([WRONG]));
  const child = spawn(process.execPath, [CLI, "def", "test", ".", "--watch"], { cwd: root, env: environment() });
  onTestFinished(() => child.kill());
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (printed += chunk));
  const until = (text) => vi.waitFor(() => expect(printed).toContain(text), { timeout: 20_000 });

  await until("1 failed");
  write(root, { "all.test.yaml": "- {" });
  await until("error: all.test.yaml");
  write(root, files([WRONG], [resource({ template: resource().spec.schematic.cue.template.replace("*1", "*2") })]));
  await until("all passed");
});
