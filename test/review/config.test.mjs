import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { modeFor, parseConfig, severityFor } from "../../src/review/config.js";
import schema from "../../src/review/config.schema.json";

const page = fs.readFileSync(path.join(import.meta.dirname, "../../docs/configuration.md"), "utf8");
const documented = parseConfig(parse(/```yaml\n(.*?)```/s.exec(page)[1]));

test("the manual describes every setting", () => {
  const settings = Object.keys(schema.properties).filter((key) => key !== "$schema");
  expect(settings.filter((key) => !page.includes(`| \`${key}\``))).toEqual([]);
});

test.each([
  ["shop", "webservice", "warn"],
  ["shop", "worker", "audit"],
  ["shop", "worker@v1.0.0", "audit"],
  ["shop", "worker@v2.0.0", "enforce"],
  ["payments", "worker", "enforce"],
  ["constructor", "constructor", "warn"],
])("by the manual's example, the mode in %s for %s is %s", (namespace, type, mode) => {
  expect(modeFor(documented, namespace, type)).toBe(mode);
});

test.each([
  ["unknown-parameter", "shop", "webservice", "error"],
  ["unknown-parameter", "shop", "worker", "off"],
  ["unknown-parameter", "payments", "worker", "off"],
  ["trait-conflict", "payments", "webservice", "error"],
  ["trait-conflict", "shop", "webservice", "warning"],
])("by the manual's example, %s in %s for %s is %s", (rule, namespace, type, severity) => {
  expect(severityFor(documented, rule, namespace, type)).toBe(severity);
});

test.each([
  [{ mdoe: "warn" }, "mdoe: unknown field `mdoe` (did you mean `mode`?)"],
  [{ mode: "enforced" }, "did you mean `enforce`?"],
  [{ namespaces: { a: { rules: { "unknown-paramter": "off" } } } }, "did you mean `unknown-parameter`?"],
  [{ exempt: { users: "root" } }, "exempt.users: expected a list"],
])("%j is refused with its place and a fix", (config, message) => {
  expect(() => parseConfig(config)).toThrow(message);
});

test("an empty file and an empty section are the defaults", () => {
  expect(parseConfig(null)).toEqual({});
  expect(parseConfig({ rules: null })).toEqual({});
});
