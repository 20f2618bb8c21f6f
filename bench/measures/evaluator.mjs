import { askOracle, buildOracle } from "../../test/differential/oracle.mjs";
import { figure, table, times } from "../support.mjs";
import { nth } from "../workload.mjs";

const ROUNDS = 10;

function sourceOf(template, { name, properties = {} }, n) {
  const context = {
    name,
    appName: `app-${n}`,
    namespace: "default",
    appRevision: "app-v1",
    appLabels: {},
    appAnnotations: {},
  };
  return `${template}\nparameter: ${JSON.stringify(properties)}\ncontext: ${JSON.stringify({ ...context, revision: "", cluster: "local", clusterVersion: { major: "1", minor: 36 } })}`;
}

/** The microseconds that each of `items` takes, once the code is warm. */
function timeEach(items, run) {
  for (const item of items) run(item);
  const started = performance.now();
  for (const item of items) run(item);
  return ((performance.now() - started) * 1000) / items.length;
}

export async function measure({ subject, catalog, applications }) {
  try {
    buildOracle();
  } catch (error) {
    if (error.code === "ENOENT") return "Skipped: native CUE is built with Go, which is not installed.";
    throw error;
  }
  const components = applications
    .flatMap(({ spec }) => spec.components)
    .map(({ name, type, properties }) => ({ name, type, properties }))
    .map((component) => ({ component, template: catalog.resolve("component", component.type, "default").template }));
  const answers = askOracle(
    components.map(({ component, template }) => ({ source: sourceOf(template, component, 0) })),
  );
  const exported = components.filter((_, index) => answers[index].json !== undefined);
  const cases = times(exported.length * ROUNDS, (n) => {
    const { component, template } = exported[n % exported.length];
    const application = nth([{ ...applications[0], spec: { components: [component] } }], n);
    return { source: sourceOf(template, component, n), application };
  });

  const started = performance.now();
  const expected = askOracle(cases);
  const native = ((performance.now() - started) * 1000) / cases.length;
  const sorted = (text) =>
    JSON.stringify(JSON.parse(text), (_, value) =>
      value?.constructor === Object
        ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
        : value,
    );
  const agreeing = exported.filter((_, n) => sorted(subject.exportCue(cases[n].source)) === sorted(expected[n].json));

  const fromText = timeEach(cases, ({ source }) => subject.exportCue(source));
  const compiled = timeEach(cases, ({ application }) => subject.reviewApplication(application, { catalog }).objects());
  const rows = [
    ["CUE v0.14.1 in Go, from text", native],
    ["velagate, from text", fromText],
    ["velagate, compiled once, with every check", compiled],
  ].map(([name, microseconds]) => [name, microseconds, figure(native / microseconds)]);
  const results = table(["", "Microseconds a component", "Times native CUE's speed"], ...rows);
  return `${results}\n\n${agreeing.length} of the ${exported.length} components export the same value in both.`;
}
