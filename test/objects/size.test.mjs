// KubeVela copies an object into one of its annotations, and Kubernetes allows those 256 KiB.
import { expect, test } from "vitest";
import { application, findingsOf, raw, validatorWith } from "./support.mjs";

const validator = await validatorWith();
const LARGE = "x".repeat(262_144);

const serving = (value, rest) =>
  application({ components: [{ name: "web", type: "server", properties: { env: [{ name: "A", value }] } }], ...rest });
const severities = (object, old) => findingsOf(validator, object, old).map(({ severity }) => severity);
const policy = (type, more) => ({
  policies: [{ name: "a", type, properties: { rules: [{ selector: { resourceTypes: ["Deployment"] }, ...more }] } }],
});

test("an object that is too large for the copy is refused at its bulk, with the way out", () => {
  expect(findingsOf(validator, serving(LARGE))).toMatchObject([
    {
      rule: "invalid-object",
      severity: "error",
      path: "spec.components[0].properties.env[0].value",
      help: expect.stringContaining("`app.oam.dev/last-applied-configuration: skip`"),
    },
  ]);
  const annotations = { "app.oam.dev/last-applied-configuration": "skip" };
  expect(severities(serving(LARGE, { metadata: { annotations } }))).toEqual([]);
});

test("the copy is counted in bytes, as Go writes JSON", () => {
  expect(severities(serving("x".repeat(260_000)))).toEqual([]);
  expect(severities(serving("é".repeat(140_000)))).toEqual(["error"]);
  expect(severities(serving("<".repeat(44_000)))).toEqual(["error"]);
});

test("keys and numbers count too", () => {
  const holding = (spec) => raw({ apiVersion: "example.com/v1", kind: "Thing", spec });
  expect(severities(holding({ [LARGE]: true }))).toContain("error");
  expect(severities(holding({ numbers: Array(15_000).fill(0.1234567890123456) }))).toContain("error");
});

test("an annotation counts twice", () => {
  expect(severities(serving("a", { metadata: { annotations: { a: "x".repeat(140_000) } } }))).toEqual(["error"]);
});

test("no copy of a ConfigMap is kept", () => {
  expect(severities(raw({ apiVersion: "v1", kind: "ConfigMap", data: { a: LARGE } }))).toEqual([]);
});

test("it is a warning where KubeVela may write no copy", () => {
  const replacing = serving(LARGE, policy("resource-update", { strategy: { op: "replace" } }));
  expect(severities(replacing, serving("a"))).toEqual(["warning"]);
  expect(severities(replacing)).toEqual(["error"]);
  expect(severities(serving(LARGE, policy("shared-resource")))).toEqual(["warning"]);
});
