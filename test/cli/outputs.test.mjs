import { describe, expect, test } from "vitest";
import YAML from "yaml";
import { application, DEFINITIONS, definition, example, folder, velagate } from "./support.mjs";

const run = (files, args, options) => velagate(folder(files), [...args.split(" "), "-d", DEFINITIONS], options);

const FILE = "my apps/a,b%&.yaml";
const AWKWARD = { [FILE]: application('{image: nginx, port: 0, "<b>&\\"%\\n::error::\\e[2J\\x9b\\u202e]]>": 1}') };
const hasControls = (text) => /[\p{Cc}\u202e]/u.test(text.replaceAll("\n", ""));

test.each(["text", "json", "sarif", "junit", "github", "gitlab"])(
  "%s lets no control character through",
  async (format) => {
    const files = { ...AWKWARD, "\x1b[2J.yaml": application("{image: 5} # \u202e\t"), "raw.yaml": "a: \x1b[2J\n" };
    const { stdout, status } = await run(files, `validate . -o ${format}`);
    expect(status).toBe(1);
    expect(stdout).toContain("invalid-yaml");
    expect(hasControls(stdout)).toBe(false);
  },
);

test("text has a code frame, and colour only if asked for or on a terminal", async () => {
  const files = { "a.yaml": application("{image: 日本, port: high}") };
  const lines = (await run(files, "validate a.yaml")).stdout.split("\n");
  expect(lines.slice(1, 4)).toEqual([
    "  --> a.yaml:9:37 (spec.components[0].properties.port)",
    "   9 |       properties: {image: 日本, port: high}",
    "     |                                       ^^^^",
  ]);
  expect((await run(files, "validate a.yaml --color")).stdout).toContain("\x1b[1;31merror[invalid-parameter]");
  expect((await run(files, "validate a.yaml", { env: { FORCE_COLOR: "1", NO_COLOR: "1" } })).stdout).not.toContain(
    "\x1b",
  );
});

test("the frame of a very long line shows the part that matters", async () => {
  const { stdout } = await run(
    { "a.yaml": application(`{image: ${"x".repeat(5000)}, port: high}`) },
    "validate a.yaml",
  );
  const [, , line, carets] = stdout.split("\n");
  expect(line.slice(carets.indexOf("^"))).toBe("high}");
  expect(line.length).toBeLessThan(200);
});

test("SARIF has a rule for each result and a URI for each file", async () => {
  const { version, runs } = JSON.parse((await run(AWKWARD, "validate . -o sarif")).stdout);
  const [{ tool, results }] = runs;
  expect(version).toBe("2.1.0");
  expect(results.map(({ level, ruleIndex }) => [level, tool.driver.rules[ruleIndex].id])).toEqual([
    ["error", "invalid-parameter"],
    ["warning", "unknown-parameter"],
  ]);
  expect(results[0].locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: "my%20apps/a%2Cb%25%26.yaml" },
    region: { startLine: 9, startColumn: 40, endColumn: 41 },
  });
});

test("JUnit has a case for each object, and users' text stays text", async () => {
  const { stdout } = await run({ ...AWKWARD, "good.yaml": application() }, "validate . -o junit");
  expect(stdout.match(/<\/?[\w-]+/g).join("")).toBe(
    "<testsuites<testsuite<testcase</testsuite<testsuite<testcase<failure</failure<system-out</system-out</testcase</testsuite</testsuites",
  );
  expect(stdout).toContain('<testsuites name="velagate" tests="2" failures="1"');
  expect(stdout).not.toMatch(/&(?!amp;|lt;|gt;|quot;|#\d+;)|]]>/);
});

test("GitHub gets one command for each finding, with the path from the root of the checkout", async () => {
  const root = folder(AWKWARD);
  const args = ["validate", ".", "-o", "github", "-d", DEFINITIONS];
  const { stdout } = await velagate(`${root}/my apps`, args, { env: { GITHUB_WORKSPACE: root } });
  const commands = stdout.split("\n").filter((line) => line.startsWith("::"));
  expect(commands).toHaveLength(2);
  expect(commands[0]).toMatch(
    /^::error file=my apps\/a%2Cb%25&\.yaml,line=9,col=40,endColumn=41,title=invalid-parameter::spec/,
  );
});

test("GitLab's fingerprints differ between findings, and outlast added lines", async () => {
  const read = async (text) => JSON.parse((await run({ "a.yaml": text }, "validate . -o gitlab")).stdout);
  const twice = `${application("{image: 5}")}---\n${application("{image: 5}")}`;
  const [before, after] = [await read(twice), await read(`# more\n${twice}`)];
  expect(before[0]).toMatchObject({
    check_name: "invalid-parameter",
    severity: "major",
    location: { path: "a.yaml", lines: { begin: 9 } },
  });
  expect(before[0].fingerprint).not.toBe(before[1].fingerprint);
  expect(after.map(({ fingerprint }) => fingerprint)).toEqual(before.map(({ fingerprint }) => fingerprint));
});

describe("dry-run", () => {
  const cyclic = `${application()}      dependsOn: [web]\n`;

  test("prints a YAML stream that says what applies each object", async () => {
    const { stdout, status } = await run({ "a.yaml": example("apps/shop.yaml") }, "dry-run -f a.yaml -n sales");
    const objects = YAML.parseAllDocuments(stdout).map((document) => document.toJS());
    expect(objects.map(({ kind, metadata }) => `${kind} ${metadata.namespace}`)).toEqual([
      "Deployment sales",
      "Service sales",
      "Database sales",
    ]);
    expect(objects[0].spec.replicas).toBe(2);
    expect(stdout).toContain("# Application shop, step orders, component orders, cluster local\n");
    expect(status).toBe(0);
  });

  test("warns of an object that Kubernetes would refuse, and fails on it with --validate", async () => {
    const files = { "a.yaml": application('{image: nginx, env: [{name: "a=b", value: c}]}') };
    expect(await run(files, "dry-run a.yaml")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("kind: Deployment"),
      stderr: expect.stringContaining("warning[invalid-object]"),
    });
    expect(await run(files, "dry-run a.yaml --validate")).toMatchObject({ status: 1, stdout: "" });
  });

  test("quotes what kubectl would misread, and marks run-time values", async () => {
    const fed = `${application('{env: [{name: "on", value: "0o17"}]}')}      inputs: [{from: built, parameterKey: image}]
    - {name: build, type: service, properties: {image: a}, outputs: [{name: built, valueFrom: "output.status.conditions[0].message"}]}\n`;
    const { stdout } = await run({ "a.yaml": fed }, "dry-run a.yaml");
    expect(stdout).toMatch(/name: "on"\n +value: "0o17"/);
    expect(stdout).toMatch(/image: .?<run time: input .?"built/);
  });

  test("fails for what cannot be rendered, and prints the other Applications", async () => {
    const { stdout, status } = await run(
      { "a.yaml": application("{}"), "b.yaml": application() },
      "dry-run -f a.yaml b.yaml -o json",
    );
    expect(JSON.parse(stdout).results).toMatchObject([
      { file: "a.yaml", valid: false, findings: [{ rule: "missing-parameter" }] },
      {
        file: "b.yaml",
        name: "blog",
        objects: [{ step: "web", component: "web", object: { kind: "Deployment" } }, {}],
      },
    ]);
    expect(status).toBe(1);
  });

  test("applies the other rules with --validate", async () => {
    expect(await run({ "a.yaml": cyclic }, "dry-run -f a.yaml")).toMatchObject({ status: 0, stderr: "" });
    const validated = await run({ "a.yaml": cyclic }, "dry-run -f a.yaml --validate");
    expect(validated).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("dependency-cycle") });
  });
});

test("past GitHub's ten annotations of a level, the message itself has the file and line", async () => {
  const files = Array.from({ length: 12 }, (_, index) => [`${10 + index}.yaml`, application("{}")]);
  const { stdout } = await velagate(folder(Object.fromEntries(files)), [
    "validate",
    ".",
    "-d",
    DEFINITIONS,
    "-o",
    "github",
  ]);
  const messages = [...stdout.matchAll(/^::error .*?::(.*)$/gm)].map(([, message]) => message);
  expect(messages.slice(9)).toEqual(
    [/^spec/, /^20\.yaml:9: spec/, /^21\.yaml:9: spec/].map((start) => expect.stringMatching(start)),
  );
});

test("SARIF doubles the braces in a message", async () => {
  const root = folder({ "a.yaml": application('{image: a, port: "{0}"}') });
  const { stdout } = await velagate(root, ["validate", ".", "-d", DEFINITIONS, "-o", "sarif"]);
  expect(JSON.parse(stdout).runs[0].results[0].message.text).toContain('"{{0}}"');
});

test("dry-run prints every digit of a template's integer, and says when KubeVela rounds the user's", async () => {
  const output = 'output: {apiVersion: "example.com/v1", kind: "A", own: 9007199254740993, given: parameter.id}';
  const root = folder({
    "d.yaml": definition("account", "{id: int}").replace(/output: .*/, output),
    "a.yaml": application("{id: 9007199254740995}", { type: "account" }),
  });
  const { stdout, stderr } = await velagate(root, ["dry-run", "."]);
  expect(stdout).toContain("own: 9007199254740993");
  expect(stderr).toContain("KubeVela rounds 9007199254740995 to 9007199254740996");
  expect((await velagate(root, ["dry-run", ".", "-o", "json"])).stdout).toContain('"own": 9007199254740993');
});
