import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { application, definition, example, folder, ROOT, repository, validate, velagate } from "./support.mjs";

const TYPO = application("\n        image: nginx\n        prot: 1");

test("--strict makes warnings errors", async () => {
  const root = folder({ "a.yaml": TYPO });
  expect((await validate(root)).status).toBe(0);
  expect(await validate(root, [".", "--strict"])).toMatchObject({ status: 1, summary: { errors: 1, warnings: 0 } });
});

describe("the config file", () => {
  test("is found above the working folder, and its paths start from where it lies", async () => {
    const root = repository({
      ".velagate.yaml": "definitions: [platform]\nrules: {unknown-parameter: error}\n",
      "platform/service.cue": example("definitions/service.cue"),
      "apps/a.yaml": TYPO,
    });
    const { findings } = await validate(path.join(root, "apps"), ["."], { definitions: [] });
    expect(findings).toMatchObject([{ rule: "unknown-parameter", severity: "error" }]);
  });

  test("can turn a rule off, and be left unread", async () => {
    const root = folder({ "velagate.yaml": "rules:\n  unknown-parameter: off\n", "a.yaml": TYPO });
    expect(await validate(root)).toMatchObject({ found: [], summary: { skipped: 0 } });
    expect((await validate(root, [".", "--no-config"])).found).toEqual(["a.yaml:11 unknown-parameter"]);
  });

  test.each([
    ["rules:\n  unknown-paramter: off\n", /c\.yaml:2:3: .*did you mean `unknown-parameter`/],
    ["builtins:\n  version: 1.10\n", /c\.yaml:2:3: .*quote it/],
    ["rules: [\n", /c\.yaml:1:8: /],
  ])("stops the run at its fault: %j", async (text, message) => {
    const run = await validate(folder({ "c.yaml": text, "a.yaml": TYPO }), ["a.yaml", "--config", "c.yaml"]);
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describe("velagate-ignore", () => {
  const found = async (...lines) => {
    const text = application(["", "image: nginx", ...lines].join("\n        "));
    return (await validate(folder({ "a.yaml": text }))).findings.map(({ line, rule }) => `${line} ${rule}`);
  };

  test.each([
    [["prot: 1 # velagate-ignore: unknown-parameter", "prt: 2"], ["12 unknown-parameter"]],
    [
      ["# velagate-ignore: unknown-parameter (a trait reads it)", "# more", "prot: 1", "prt: 2"],
      ["14 unknown-parameter"],
    ],
    [["image: 5 # velagate-ignore: duplicate-key, invalid-parameter"], []],
    [["port: 0 # velagate-ignore: unknown-parameter"], ["11 invalid-parameter", "11 unused-ignore"]],
    [["port: 80 # velagate-ignore: unknown-paramter"], ["11 unused-ignore"]],
    [["prot: 1 # velagate-ignore"], ["11 unknown-parameter", "11 unused-ignore"]],
    [['prot: "# velagate-ignore: unknown-parameter"'], ["11 unknown-parameter"]],
    [["port: 80 # velagate-ignore: immutable-field"], []],
  ])("%j leaves %j", async (lines, expected) => {
    expect(await found(...lines)).toEqual(expected);
  });

  test("belongs to one item of a List", async () => {
    const item = (text) => `- ${text.trim().replaceAll("\n", "\n  ")}\n`;
    const list = `kind: List\nitems:\n${item(`${TYPO.trim()} # velagate-ignore: unknown-parameter`)}${item(TYPO)}`;
    expect((await validate(folder({ "a.yaml": list }))).found).toEqual(["a.yaml:24 unknown-parameter"]);
  });

  test("is written with // in CUE", async () => {
    const comment = " // velagate-ignore: invalid-definition";
    const cue = example("definitions/replicas.cue").replace("parameter.count", `nowhere${comment}`);
    const root = folder({
      "a.cue": cue,
      "b.yaml": definition("odd", `{size: nowhere}${comment}`),
      "c.yaml": definition("fine", `{}${comment}`),
    });
    expect((await validate(root)).found).toEqual(["c.yaml:12 unused-ignore"]);
  });
});

describe("the program", () => {
  const run = (...args) => velagate(folder(), args);

  test("explains a rule, lists them all, and offers the nearest", async () => {
    expect((await run("explain", "missing-parameter")).stdout).toMatch(
      /^missing-parameter \(error\): [\s\S]*kind: Application/,
    );
    expect((await run("explain")).stdout).toMatch(/^not-checked +note /m);
    expect(await run("explain", "missing-paramter")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("`missing-parameter`"),
    });
  });

  test("was warmed up by the build on Applications that reach the evaluator", async () => {
    const { results } = await validate(path.join(ROOT, "scripts/warm-up"), ["applications.yaml"], {
      definitions: ["."],
    });
    expect(results.map(({ findings }) => findings.map(({ rule }) => rule))).toEqual([
      [],
      ["missing-parameter", "invalid-parameter", "unknown-parameter", "invalid-object"],
    ]);
    expect(fs.existsSync(path.join(ROOT, "dist/program.cache"))).toBe(true);
  });

  test("knows its version and its commands", async () => {
    const { version } = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
    expect(await run("--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
    expect(await run("validate", "--help")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("--base <git-ref>"),
    });
  });

  test.each([
    [[], /Usage: velagate/],
    [["valdate"], /Did you mean validate/],
    [["validate"], /missing required argument/],
    [["validate", ".", "-o", "xml"], /sarif/],
    [["validate", ".", "--old", "a", "--base", "b"], /cannot be used with/],
    [["validate", ".", "--live"], /needs --kubeconfig/],
    [["dry-run"], /no file was given/],
  ])("answers %j with exit 2", async (args, message) => {
    expect(await run(...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  });
});
