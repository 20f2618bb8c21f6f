// Applications that grow in one direction each. Run as a program, it times one of them at one size.
import { readCatalog, SUBJECT } from "./subject.mjs";
import { FIXTURES, quantile, times } from "./support.mjs";

const site = (name, more) => ({ name, type: "site", properties: { image: `${name}:1`, ...more } });
const override = (name, target, properties) => ({
  name,
  type: "override",
  properties: { components: [{ name: target, properties }] },
});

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
    spec: (count) => ({ components: [site("web", { env: times(count, (n) => ({ name: `V${n}`, value: `${n}` })) })] }),
  },
};

if (process.argv[1] === import.meta.filename) {
  const [name, count] = process.argv.slice(2);
  const subject = await import(SUBJECT);
  const catalog = await readCatalog(subject, FIXTURES);
  const review = (size) => {
    const spec = GROWING[name].spec(size);
    const application = { apiVersion: "core.oam.dev/v1beta1", kind: "Application", metadata: { name: "app" }, spec };
    const started = performance.now();
    const { findings } = subject.reviewApplication(application, { catalog });
    if (findings.some(({ severity }) => severity === "error")) throw new Error(findings[0].message);
    return performance.now() - started;
  };
  // Both sizes warm up alike, or the smaller would look slow and the ratio good.
  times(30, () => review(GROWING[name].size));
  console.log(
    quantile(
      times(21, () => review(Number(count))),
      0.5,
    ),
  );
}
