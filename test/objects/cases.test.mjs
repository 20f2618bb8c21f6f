// Each case of cases/ is an Application, perhaps with its `old` version. It has the exact errors and warnings that it
// gets (`finds`), text that they hold (`says`) or must not (`hides`), and whether KubeVela's controller applied it on
// an API server without nodes (`controller`).
import { describe, expect, test } from "vitest";
import { PATCHES, readCases } from "./cases.mjs";
import { application, findingsOf, raw, validatorWith } from "./support.mjs";

const usual = await validatorWith();
const shortPath = (path) => path.replace(/^spec\.(workflow\.)?/, "");

describe.each(readCases())("%s", (_, cases) => {
  test.each(cases.map((each) => [each.id, each]))("%s", async (_, each) => {
    const { old, options, finds = [], says, hides, notes, controller } = each;
    const validator = options ? await validatorWith([], options) : usual;
    const findings = findingsOf(validator, application(each), old && application(old));
    const faults = findings.filter(({ severity }) => severity !== "note");
    const text = findings.map(({ message, help = "" }) => `${message} ${help}`).join("\n");
    const found = faults.map(({ severity, rule, path }) => `${severity} ${rule} ${shortPath(path)}`);
    expect(found.sort(), text).toEqual([finds].flat().sort());
    if (says) expect(text).toContain(says);
    if (hides) expect(JSON.stringify(findings)).not.toContain(hides);
    if (notes !== undefined) expect(findings.length - faults.length, text).toBe(notes);
    if (controller) expect(faults.some(({ severity }) => severity === "error")).toBe(controller === "fails");
  });
});

test.each(PATCHES)("a patch: %s", (_, { old, object, verdict }) => {
  const findings = findingsOf(usual, raw(object), raw(old));
  const isRefused = findings.some(({ severity }) => severity === "error");
  expect(isRefused ? "refused" : "accepted", JSON.stringify(findings)).toBe(verdict);
});

test("a label called `__proto__` is passed on like any other, and refused", () => {
  const metadata = { labels: JSON.parse('{"__proto__": "a"}') };
  const [finding] = findingsOf(usual, raw({ apiVersion: "v1", kind: "ConfigMap" }, { metadata }));
  expect(finding.message).toContain('"__proto__" is not a valid label key');
});

describe("a component's output that names a key which was not rendered", () => {
  const isNull = (object, valueFrom) => {
    const application = raw(object);
    application.spec.components[0].outputs = [{ name: "x", valueFrom }];
    return findingsOf(usual, application).some(({ rule }) => rule === "null-output");
  };
  const configMap = { apiVersion: "v1", kind: "ConfigMap", data: { a: "1" } };

  test("is null in a map that only the template fills", () => {
    expect(isNull(configMap, "output.data.b")).toBe(true);
  });

  test("may exist among the labels, and in the data of a Secret", () => {
    expect(isNull(configMap, "output.metadata.labels.b")).toBe(false);
    const secret = { apiVersion: "v1", kind: "Secret", data: { a: "MQ==" }, stringData: { b: "2" } };
    expect(isNull(secret, "output.data.b")).toBe(false);
  });
});
