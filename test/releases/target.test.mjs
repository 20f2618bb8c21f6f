// How the release to judge by is found, and what becomes of a finding when it is not known.
import path from "node:path";
import { describe, expect, test } from "vitest";
import { createValidator } from "../../dist/index.js";
import { archive, chart, folder, validate, velagate } from "../cli/support.mjs";
import { applicationOf, componentDefinition } from "../cue/support.mjs";
import { render, showing } from "./support.mjs";

const ONLY_ON_OLD = "let a = [1]\nv: a + a";
const ONLY_ON_NEW = "v: 1 & matchN(1, [int])";

const FILES = {
  "definitions/own.yaml": JSON.stringify(componentDefinition(showing(ONLY_ON_OLD))),
  "app.yaml": JSON.stringify(applicationOf()),
};

const builtins = (version) => ({
  ...chart(),
  "vela-core/Chart.yaml": `apiVersion: v2\nname: vela-core\nversion: ${version}\n`,
});

/** The release that a run judged by, as the verdict on a template that only 1.10 takes shows it. */
function releaseBehind(findings) {
  if (findings.some(({ rule }) => rule === "release-dependent")) return "none";
  return findings.some(({ severity }) => severity === "error") ? "1.11" : "1.10";
}

describe("the command line", () => {
  const config = (text) => ({ ".velagate.yaml": `kubevela: ${text}\n` });
  test.each([
    ["nothing", {}, [], "none"],
    ["the flag", {}, ["--kubevela", "1.10"], "1.10"],
    ["the flag, with a whole version", {}, ["--kubevela", "v1.11.0-alpha.2"], "1.11"],
    ["the config, where YAML would read 1.10 as 1.1", config("1.10"), [], "1.10"],
    ["the flag before the config", config('"1.10.9"'), ["--kubevela", "1.11"], "1.11"],
    ["the built-ins' chart", builtins("1.10.9"), ["-d", "vela-core"], "1.10"],
    ["the packed chart", () => ({ "core.tgz": archive(builtins("1.11.0")) }), ["-d", "core.tgz"], "1.11"],
    ["the config before the chart", { ...builtins("1.10.9"), ...config("1.11") }, ["-d", "vela-core"], "1.11"],
    ["nothing, if the chart has the placeholder version 0.1.0", builtins("0.1.0"), ["-d", "vela-core"], "none"],
  ])("takes the release from %s", async (_, files, args, release) => {
    const root = folder({ ...FILES, ...(typeof files === "function" ? files() : files) });
    const { findings, status, summary } = await validate(root, ["app.yaml", ...args], { definitions: ["definitions"] });
    expect(summary.checked).toBe(1);
    expect(releaseBehind(findings)).toBe(release);
    expect(findings.filter(({ rule }) => rule === "not-checked")).toEqual([]);
    expect(status).toBe(release === "1.11" ? 1 : 0);
  });

  test("refuses what is no version, and says where it stands", async () => {
    const flag = await velagate(folder(FILES), ["validate", "app.yaml", "--kubevela", "latest"]);
    expect(flag).toMatchObject({ status: 2, stderr: expect.stringMatching(/--kubevela.*latest/) });
    const key = await velagate(folder({ ...FILES, ...config("latest") }), ["validate", "app.yaml"]);
    expect(key).toMatchObject({ status: 2, stderr: expect.stringMatching(/\.velagate\.yaml.*no version/s) });
  });
});

describe("the library", () => {
  test.each([
    ["its option", { kubevela: "1.10" }, "1.10"],
    ["its config", { config: { kubevela: "1.10" } }, "1.10"],
    ["its option before its config", { kubevela: "1.11", config: { kubevela: "1.10" } }, "1.11"],
  ])("takes the release from %s", async (_, options, release) => {
    expect(releaseBehind((await render(showing(ONLY_ON_OLD), options)).findings)).toBe(release);
  });

  test("takes the release from the built-ins' chart", async () => {
    const definitions = [path.join(folder(builtins("1.11.0")), "vela-core")];
    expect(releaseBehind((await render(showing(ONLY_ON_OLD), { definitions })).findings)).toBe("1.11");
  });

  test.each([1.1, "latest"])("rejects %j as a release", async (kubevela) => {
    await expect(createValidator({ kubevela })).rejects.toThrow("must be a version");
  });
});

test.each([
  ["1.9.13", "1.10"],
  ["0.3", "1.10"],
  ["1.12", "1.11"],
  ["2.0.0", "1.11"],
])("KubeVela %s is judged as %s, with a note", async (kubevela, release) => {
  const { findings } = await render(showing(ONLY_ON_OLD), { kubevela });
  expect(releaseBehind(findings)).toBe(release);
  expect(findings.filter(({ severity }) => severity === "note")).toMatchObject([
    { rule: "not-checked", message: expect.stringContaining(`${kubevela} was judged as ${release}`) },
  ]);
});

describe("with no release known", () => {
  test("a fault that both releases share is reported once, and names neither", async () => {
    const { findings } = await render(showing("parameter: n: int\nv: [parameter.n] + [1]"), {}, { n: "one" });
    expect(findings).toMatchObject([{ severity: "error", message: expect.not.stringContaining("KubeVela 1.1") }]);
  });

  test("what fails on each release for another reason is an error for each", async () => {
    const { errors } = await render(showing(`${ONLY_ON_OLD}\nw: {${ONLY_ON_NEW}}`));
    expect(errors.map(({ message }) => message.split(":")[0])).toEqual(["on KubeVela 1.10", "on KubeVela 1.11"]);
  });

  test("the warning says how to name the release, and is an error under strict", async () => {
    const { findings } = await render(showing(ONLY_ON_NEW), { strict: true });
    expect(findings).toMatchObject([
      { rule: "release-dependent", severity: "error", help: expect.stringContaining("--kubevela") },
    ]);
  });

  test.each([ONLY_ON_OLD, ONLY_ON_NEW])("every review of %j warns, also once it is compiled", async (source) => {
    const root = folder({ "own.yaml": JSON.stringify(componentDefinition(showing(source))) });
    const validator = await createValidator({ definitions: [root] });
    const rulesOfReview = () => validator.validate(applicationOf()).results[0].findings.map(({ rule }) => rule);
    expect([rulesOfReview(), rulesOfReview()]).toEqual([["release-dependent"], ["release-dependent"]]);
  });

  test("a rule that the config has lowered keeps its code", async () => {
    const [{ rule }] = (await render(showing(ONLY_ON_OLD), { kubevela: "1.11" })).errors;
    const { findings } = await render(showing(ONLY_ON_OLD), { config: { rules: { [rule]: "warning" } } });
    expect(findings).toMatchObject([
      { rule, severity: "warning", message: expect.stringMatching(/^on KubeVela 1\.11/) },
    ]);
  });
});
