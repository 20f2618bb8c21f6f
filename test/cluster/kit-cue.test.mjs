// Real CUE, in the version of each KubeVela release, on all that the kit's tests build.
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import YAML from "yaml";
import { readCueDefinition } from "../../src/oam/cue-file.ts";
import { folder, ROOT, velagate } from "../cli/support.mjs";
import { askOracle, buildOracle } from "../differential/oracle.mjs";
import { difference, ourAnswer } from "../differential/verdict.mjs";
import { CASES, componentOf, textCase } from "../kit/cases.mjs";
import { awkwardText, SEED } from "../kit/support.mjs";

const FIELDS = ["parameter", "output", "outputs", "patch", "isHealth", "message"];
const CONTEXT = { name: "web", appName: "app", revision: "", clusterVersion: { minor: 36 } };

const asCue = (data) => JSON.stringify(data).replaceAll("\ufeff", "\\ufeff");

/** The text that KubeVela would compile. */
function question(template, parameter, context = CONTEXT) {
  const source = `${template}\nparameter: ${asCue(parameter)}\ncontext: ${asCue(context)}\n`;
  return { source, template, inputs: { parameter, context }, fields: FIELDS };
}

const specOf = (text) => readCueDefinition(text, { tidy: true }).resource.spec;

/** Real CUE's answers, once ours are known to be the same. The order of fields does not count. */
function agreedAnswers(questions, release) {
  const answers = askOracle(questions, release);
  for (const [at, each] of questions.entries()) {
    const ours = ourAnswer(each, release);
    const about = `${each.source}\nours: ${JSON.stringify(ours)}\ntheirs: ${JSON.stringify(answers[at])}`;
    expect
      .soft([undefined, "order", "cause"], about)
      .toContain(answers[at].skip ? "crashed" : difference(ours, answers[at]));
  }
  return answers;
}

function expectCases(cases, release) {
  const runs = cases.flatMap((testCase) => {
    const { template } = specOf(componentOf(testCase).toCue()).schematic.cue;
    return testCase.runs.map(([properties, expected]) => ({ ...question(template, properties), expected }));
  });
  for (const [at, { error, fields, message }] of agreedAnswers(runs, release).entries()) {
    const { expected, source } = runs[at];
    if (expected instanceof RegExp) expect.soft(error, source).toBeDefined();
    else expect.soft(error ? message : JSON.parse(fields.output.json).spec, source).toEqual(expected);
  }
}

describe.each(["1.10", "1.11"])("the CUE of KubeVela %s", (release) => {
  beforeAll(() => buildOracle(release));

  test.each(Object.entries(CASES))("%s", (_, testCase) => expectCases([testCase], release));

  test("any string stays text", () => {
    expectCases(fc.sample(awkwardText, { ...SEED, numRuns: 500 }).map(textCase), release);
  });

  test("the examples' templates and status blocks, with the properties of their cases", async () => {
    const [examples, out] = [path.join(ROOT, "examples/kit"), folder()];
    await velagate(examples, ["def", "build", ".", "--out", out]);
    const questions = fs.readdirSync(out).flatMap((name) => {
      const { schematic, status = {} } = specOf(fs.readFileSync(path.join(out, name), "utf8"));
      const cases = YAML.parse(fs.readFileSync(path.join(examples, name.replace(".cue", ".test.yaml")), "utf8"));
      // Real CUE does not have KubeVela's provider packages.
      const templates = [schematic.cue.template, ...Object.values(status)].filter((text) => !text.includes('"vela/'));
      return cases.flatMap(({ properties, live }) =>
        templates.map((template) => question(template, properties, { ...CONTEXT, output: {}, outputs: {}, ...live })),
      );
    });
    expect(agreedAnswers(questions, release).filter(({ error }) => !error).length).toBeGreaterThan(20);
  });
});
