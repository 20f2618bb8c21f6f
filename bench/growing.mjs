// Applications that grow in one direction each. As a child process, it times one of them at one size, turn by turn.

import { GCProfiler } from "node:v8";
import { readCatalog, SUBJECT } from "./subject.mjs";
import { componentOf, crdOf, FIXTURES, times } from "./support.mjs";

const site = (name, more) => ({ name, type: "site", properties: { image: `${name}:1`, ...more } });
const override = (name, target, properties) => ({
  name,
  type: "override",
  properties: { components: [{ name: target, properties }] },
});

const OBJECTS = componentOf(
  "objects",
  `parameter: objects: [...{}]
  output: parameter.objects[0]
  outputs: {for i, object in parameter.objects if i > 0 {"object-\\(i)": object}}`,
);

const SETTINGS = componentOf(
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

export const FACTOR = 10;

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
  const [name, factor] = process.argv.slice(2);
  const subject = await import(SUBJECT);
  const { size, spec, beside = () => [] } = GROWING[name];
  const count = size * factor;
  const catalog = (await readCatalog(subject, FIXTURES)).with([OBJECTS, SETTINGS, ...beside(count)]);
  const head = { apiVersion: "core.oam.dev/v1beta1", kind: "Application", metadata: { name: "app" } };
  // A turn is the same amount of input at either size.
  process.on("message", () => {
    const applications = times(FACTOR / factor, () => ({ ...head, spec: spec(count) }));
    const profiler = new GCProfiler();
    profiler.start();
    const started = performance.now();
    for (const application of applications) {
      const { findings } = subject.reviewApplication(application, { catalog });
      if (findings.some(({ severity }) => severity === "error")) throw new Error(findings[0].message);
    }
    const ms = (performance.now() - started) / applications.length;
    const collecting = profiler.stop().statistics.reduce((sum, { cost }) => sum + cost / 1000, 0) / applications.length;
    process.send({ count, ms, work: ms - collecting, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 });
  });
}
