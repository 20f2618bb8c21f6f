import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createValidator } from "../../dist/index.js";
import { component, p, str } from "../../dist/kit.js";
import { folder, velagate } from "../cli/support.mjs";
import { CASES, componentOf, textCase } from "./cases.mjs";
import { awkwardText, SEED } from "./support.mjs";

// A description that ends in a marker's name stays text, and vetting says so.
const aboveNotes = ({ findings }) =>
  findings.filter(({ severity, message }) => severity !== "note" && !message.includes("on the line of `+usage`"));

async function expectRuns(testCase, kubevela) {
  const source = componentOf(testCase).toCue();
  const validator = await createValidator({ definitions: [folder({ "thing.cue": source })], kubevela });
  expect(validator.validate(source, { file: "thing.cue" }).results.map(aboveNotes), source).toEqual([[]]);
  for (const [properties, expected] of testCase.runs) {
    const application = {
      apiVersion: "core.oam.dev/v1beta1",
      kind: "Application",
      metadata: { name: "app" },
      spec: { components: [{ name: "web", type: "thing", properties }] },
    };
    const [result] = validator.dryRun(application);
    const errors = result.findings.filter(({ severity }) => severity === "error").map(({ message }) => message);
    const about = `${JSON.stringify(properties)}\n${source}`;
    if (expected instanceof RegExp) expect(errors.join("\n"), about).toMatch(expected);
    else expect([errors, result.objects[0]?.object.spec], about).toEqual([[], expected]);
  }
}

describe.each(["1.10", "1.11"])("on KubeVela %s", (release) => {
  test.each(Object.entries(CASES))("%s", (_, testCase) => expectRuns(testCase, release));
});

test("any string stays text, as a value, a key, a default and a description", async () => {
  await fc.assert(
    fc.asyncProperty(awkwardText, (value) => expectRuns(textCase(value), "1.11")),
    { ...SEED, numRuns: 150 },
  );
});

test("any string stays text in a status message, and no description becomes a marker", async () => {
  const values = fc.sample(awkwardText, { ...SEED, numRuns: 60 });
  const files = values.map((value, at) => {
    const definition = component(`c${at}`, {
      description: value,
      template: () => ({ output: { apiVersion: "v1", kind: "ConfigMap" } }),
      message: ({ context }) => str`${value}${context.name}`,
    });
    return [`c${at}.cue`, definition.toCue()];
  });
  const cases = values.map((value, at) => ({
    name: `${at}`,
    type: `c${at}`,
    properties: {},
    expect: { message: `${value}test` },
  }));
  const asAscii = JSON.stringify(cases).replace(
    /[^ -~]/gu,
    (odd) => `\\U${odd.codePointAt(0).toString(16).padStart(8, "0")}`,
  );
  const root = folder({ ...Object.fromEntries(files), "all.test.yaml": `# cases\n${asAscii}` });
  expect(await velagate(root, ["def", "test", "."])).toMatchObject({ stdout: "60 cases, all passed\n" });

  fs.writeFileSync(path.join(root, "thing.cue"), componentOf(textCase("a\n+immutable\n// +ignore")).toCue());
  const { parameters } = JSON.parse((await velagate(root, ["def", "show", "thing.cue", "-o", "json"])).stdout);
  expect(parameters[0]).toMatchObject({ immutable: false, description: "a +immutable // +ignore" });
});

test("each modifier writes its marker", () => {
  const parameters = {
    owner: p.string().immutable(),
    debug: p.boolean().ignore(),
    size: p.int().deprecated("use tier"),
  };
  const template = ({ params }) => ({ output: { apiVersion: "example.com/v1", kind: "Thing", spec: params } });
  const source = component("thing", { parameters, template }).toCue();
  expect(source).toMatch(/\/\/ \+immutable\s+owner:/);
  expect(source).toMatch(/\/\/ \+ignore\s+debug:/);
  expect(source).toMatch(/\/\/ \+deprecated=use tier\s+size:/);
});
