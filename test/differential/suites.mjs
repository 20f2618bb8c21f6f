// Each suite gives an endless series of cases for a seed.
import { parse } from "../../src/cue/syntax/parser.ts";
import { generateCall } from "./calls.mjs";
import { corpusTemplates } from "./corpus.mjs";
import { generateParameters } from "./parameters.mjs";
import { generateProgram } from "./programs.mjs";
import { generateTemplate } from "./templates.mjs";
import { generateWeb } from "./webs.mjs";

const FIELDS = ["parameter", "output", "outputs", "patch", "patchOutputs", "errs"];
const CONTAINER = { name: "web", image: "nginx", env: [{ name: "a", value: "1" }], ports: [{ containerPort: 80 }] };
const CONTEXT = {
  name: "web",
  namespace: "shop",
  appName: "store",
  appRevision: "store-v1",
  revision: "web-v1",
  cluster: "local",
  clusterVersion: { major: "1", minor: 36 },
  stepName: "step",
  stepSessionID: "abc",
  output: {
    apiVersion: "apps/v1",
    kind: "Deployment",
    metadata: { name: "web" },
    spec: { replicas: 1, template: { metadata: { labels: { app: "web" } }, spec: { containers: [CONTAINER] } } },
  },
};

/** Go writes the keys of users' data in sorted order. */
function goJson(data) {
  const sorted = (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return JSON.stringify(data, sorted);
}

/** The oracle gets the text that KubeVela would compile. */
function withParameters(random, template, file, context, name) {
  const inputs = { parameter: generateParameters(random, file), context };
  const source = `${template}\nparameter: ${goJson(inputs.parameter)}\ncontext: ${goJson(context)}\n`;
  return { name, source, template, inputs, fields: FIELDS };
}

export const SUITES = {
  *calls(random) {
    for (;;) yield { source: generateCall(random) };
  },
  *programs(random) {
    for (;;) yield { source: generateProgram(random) };
  },
  *webs(random) {
    for (;;) yield { source: generateWeb(random) };
  },
  *templates(random) {
    for (;;) {
      const template = generateTemplate(random);
      const file = parse(template);
      yield* random.several(3, 3, () => withParameters(random, template, file, { name: "web" }));
    }
  },
  *corpus(random) {
    const definitions = corpusTemplates().map((entry) => ({ ...entry, file: parse(entry.template) }));
    const seen = new Set();
    for (;;) {
      for (const { name, template, file } of definitions) {
        const testCase = withParameters(random, template, file, CONTEXT, name);
        const key = name + goJson(testCase.inputs.parameter);
        if (!seen.has(key)) yield testCase;
        seen.add(key);
      }
    }
  },
};
