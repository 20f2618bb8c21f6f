// A run-time value excuses what depends on it, and nothing else.
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatPath } from "../../src/base/data.js";
import { formatParameterKey, isBareName } from "../../src/plan/parameter-key.js";
import { application, findingsOf } from "./support.mjs";

const TRAITS = [
  { type: "note", properties: { text: "hello" } },
  { type: "mirror", properties: { suffix: "copy" } },
];

const WORKING = Object.entries({
  site: {
    image: "x",
    port: 81,
    tier: "large",
    env: [
      { name: "A", value: "a" },
      { name: "B", value: "b" },
    ],
    labels: { team: "a", "a/b": "c" },
  },
  database: {
    size: 1,
    auth: { user: "u", secret: { name: "s" } },
    backup: { bucket: "b" },
    replicas: [{ zone: "a", weight: 2 }],
  },
  disk: { medium: "claim", claimName: "data", seed: { server: "nas", path: "/data" } },
  "gateway-route": { name: "shop", hosts: ["a.example", "b.example"], tls: { secret: "s", minVersion: "1.3" } },
  "configmap-component": { firstkey: "a", secondkey: { value1: "b", value2: { value3: { value5: "c" } } } },
  account: {
    owner: "ops",
    network: { cidr: "192.0.2.0/24" },
    disks: [{ name: "d", gigabytes: 1 }],
    encrypted: true,
    keyId: "k",
  },
  ranged: { low: 1, high: 2 },
  "old-lists": { extra: ["--debug"] },
}).map(([type, properties]) => ({ name: "a", type, properties, traits: TRAITS }));

/** Whether these are declared at all depends on another parameter. */
const DECLARED_BY = { claimName: "medium", keyId: "encrypted" };

const valueAt = (root, path) => path.reduce((value, key) => value[key], root);

function pathsIn(value, path) {
  if (typeof value !== "object") return [];
  return Object.keys(value).flatMap((key) => {
    const inner = [...path, Array.isArray(value) ? Number(key) : key];
    return [inner, ...pathsIn(value[key], inner)];
  });
}

const propertiesOf = (component) => [
  ...pathsIn(component.properties, ["properties"]),
  ...component.traits.flatMap(({ properties }, index) => pathsIn(properties, ["traits", index, "properties"])),
];

const overlap = (a, b) => a.every((key, index) => index >= b.length || key === b[index]);

/** The errors once each of `paths` is no longer written, but comes from an earlier step. */
function errorsWithInputs(written, paths) {
  const component = structuredClone(written);
  for (const path of paths) {
    const [parent, key] = [valueAt(component, path.slice(0, -1)), path.at(-1)];
    // KubeVela can only replace a list item or a quoted key, so these keep a placeholder.
    if (typeof key === "string" && isBareName(key)) delete parent[key];
    else parent[key] = null;
  }
  const inputs = paths.map((path) => ({ from: "late", parameterKey: formatParameterKey(path) }));
  const steps = [
    {
      name: "emit",
      type: "read-object",
      properties: { name: "settings" },
      outputs: [{ name: "late", valueFrom: "output.value.metadata.labels.any" }],
    },
    { name: "apply", type: "apply-component", properties: { component: "a" }, inputs },
  ];
  const findings = findingsOf(application({ components: [component], workflow: { steps } }));
  return findings.filter(({ severity }) => severity !== "note");
}

const chosen = fc.constantFrom(...WORKING).chain((component) =>
  fc.record({
    component: fc.constant(component),
    late: fc
      .shuffledSubarray(propertiesOf(component), { minLength: 1, maxLength: 4 })
      .map((paths) => paths.filter((path, index) => !paths.slice(0, index).some((other) => overlap(path, other)))),
    broken: fc.constantFrom(...propertiesOf(component)),
  }),
);

test.each(WORKING)("any one property of a working $type may come at run time", (component) => {
  for (const path of propertiesOf(component)) expect(errorsWithInputs(component, [path]), formatPath(path)).toEqual([]);
});

test("so may any several", () => {
  fc.assert(
    fc.property(chosen, ({ component, late }) => {
      expect(errorsWithInputs(component, late)).toEqual([]);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test("another property that is broken is still found", () => {
  fc.assert(
    fc.property(chosen, ({ component, late, broken }) => {
      fc.pre(!late.some((path) => overlap(path, broken) || path[1] === DECLARED_BY[broken[1]]));
      const changed = structuredClone(component);
      valueAt(changed, broken.slice(0, -1))[broken.at(-1)] = typeof valueAt(component, broken) === "object" ? 7 : [7];
      const invalid = errorsWithInputs(changed, late).filter(({ rule }) => rule === "invalid-parameter");
      // A value that fits no member of a union is reported on the union.
      const path = formatPath(["spec", "components", 0, ...(broken[1] === "seed" ? broken.slice(0, 2) : broken)]);
      expect(invalid.map((finding) => finding.path)).toContainEqual(expect.stringContaining(path));
    }),
    { seed: 7, numRuns: 600 },
  );
});
