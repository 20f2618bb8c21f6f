// Applications that grow in one direction each. Run as a program, it times one of them at one size.

import { GCProfiler } from "node:v8";
import { readCatalog, SUBJECT } from "./subject.mjs";
import { crdOf, FIXTURES, medianOf, times } from "./support.mjs";

const site = (name, more) => ({ name, type: "site", properties: { image: `${name}:1`, ...more } });
const override = (name, target, properties) => ({
  name,
  type: "override",
  properties: { components: [{ name: target, properties }] },
});

const component = (name, template) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind: "ComponentDefinition",
  metadata: { name },
  spec: { schematic: { cue: { template } } },
});

const OBJECTS = component(
  "objects",
  `parameter: objects: [...{}]
  output: parameter.objects[0]
  outputs: {for i, object in parameter.objects if i > 0 {"object-\\(i)": object}}`,
);

const SETTINGS = component(
  "settings",
  `parameter: entries: [...{name: string, value?: string, prefix: *"app" | string}]
  output: {apiVersion: "v1", kind: "ConfigMap"}
  output: data: {for entry in parameter.entries if entry.value != _|_ {"\\(entry.prefix).\\(entry.name)": entry.value}}`,
);

const holding = (objects) => ({ components: [{ name: "all", type: "objects", properties: { objects } }] });

const variables = (count) => times(count, (n) => ({ name: `V${n}`, value: `${n}` }));

function deployment(name, env = []) {
  const labels = { app: name };
  const template = { metadata: { labels }, spec: { containers: [{ name, image: name, env }] } };
  return {
    apiVersion: "apps/v1",
    kind: "Deployment",
    metadata: { name },
    spec: { selector: { matchLabels: labels }, template },
  };
}

function crdWithRules(count) {
  const rules = times(count, (n) => ({ rule: `self.size != ${n + 1}` }));
  const spec = { type: "object", properties: { size: { type: "integer" } }, "x-kubernetes-validations": rules };
  return crdOf("example.com", "Thing", spec);
}

export const GROWING = {
  components: {
    size: 200,
    spec: (count) => ({
      components: times(count, (n) => ({ ...site(`c${n}`), traits: [{ type: "note", properties: { text: `${n}` } }] })),
    }),
  },
  steps: {
    size: 200,
    spec: (count) => ({
      components: [site("web")],
      workflow: {
        steps: times(count, (n) => ({
          name: `s${n}`,
          type: "apply-component",
          properties: { component: "web", namespace: `n${n}` },
          inputs: [{ from: n > 0 ? `v${n - 1}` : "context.name", parameterKey: "image" }],
          outputs: [{ name: `v${n}`, valueFrom: "output.data.image" }],
        })),
      },
    }),
  },
  "overrides of one component": {
    size: 200,
    spec: (count) => ({
      components: [site("web")],
      policies: times(count, (n) => override(`o${n}`, "web", { labels: { [`k${n}`]: "v" } })),
    }),
  },
  "components, each with an override": {
    size: 200,
    spec: (count) => ({
      components: times(count, (n) => site(`c${n}x`)),
      policies: times(count, (n) => override(`o${n}`, `c${n}x`, { port: n + 1 })),
    }),
  },
  "list items": {
    size: 1000,
    spec: (count) => ({ components: [site("web", { env: variables(count) })] }),
  },
  // KubeVela cannot apply a Deployment with many more, since it copies the object into an annotation.
  "list items that reach a Deployment": { size: 600, spec: (count) => holding([deployment("web", variables(count))]) },
  "list items that a template loops over": {
    size: 1000,
    spec: (count) => ({ components: [{ name: "all", type: "settings", properties: { entries: variables(count) } }] }),
  },
  objects: { size: 100, spec: (count) => holding(times(count, (n) => deployment(`d${n}`))) },
  "steps with a template": {
    size: 100,
    spec: (count) => ({
      components: [],
      workflow: { steps: times(count, (n) => ({ name: `s${n}`, type: "announce", properties: { message: `${n}` } })) },
    }),
  },
  "rules of a CRD": {
    size: 100,
    beside: (count) => [crdWithRules(count)],
    spec: () => holding([{ apiVersion: "example.com/v1", kind: "Thing", spec: { size: 0 } }]),
  },
};

if (process.argv[1] === import.meta.filename) {
  const [name, count] = process.argv.slice(2);
  const subject = await import(SUBJECT);
  const fixtures = await readCatalog(subject, FIXTURES);
  const { size: smaller, beside = () => [] } = GROWING[name];
  const catalogs = new Map(
    [smaller, Number(count)].map((size) => [size, fixtures.with([OBJECTS, SETTINGS, ...beside(size)])]),
  );
  const review = (size) => {
    const [spec, catalog] = [GROWING[name].spec(size), catalogs.get(size)];
    const application = { apiVersion: "core.oam.dev/v1beta1", kind: "Application", metadata: { name: "app" }, spec };
    const profiler = new GCProfiler();
    profiler.start();
    const started = performance.now();
    const { findings } = subject.reviewApplication(application, { catalog });
    const ms = performance.now() - started;
    const collecting = profiler.stop().statistics.reduce((sum, { cost }) => sum + cost / 1000, 0);
    if (findings.some(({ severity }) => severity === "error")) throw new Error(findings[0].message);
    return { ms, work: ms - collecting };
  };
  // Both sizes warm up alike and then do the same amount of work, or the smaller would look slow and the ratio good.
  times(30, () => review(smaller));
  const reviews = times((90 * smaller) / Number(count), () => review(Number(count)));
  console.log(JSON.stringify({ ms: medianOf(reviews, "ms"), work: medianOf(reviews, "work") }));
}
