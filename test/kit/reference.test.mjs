import fs from "node:fs";
import { expect, test } from "vitest";
import * as kit from "../../dist/kit.js";

test("the reference names every export, schema and modifier", () => {
  const page = fs.readFileSync(new URL("../../docs/kit-reference.md", import.meta.url), "utf8");
  const modifiers = Object.getOwnPropertyNames(Object.getPrototypeOf(kit.p.string()));
  const groups = [kit, kit.p, kit.lib, kit.kube, kit.workflow, kit.presets].flatMap((group) => Object.keys(group));
  const names = [...groups, ...modifiers].filter(
    (name) => !["constructor", "default", "module.exports"].includes(name),
  );
  expect(names.filter((name) => !new RegExp(`\`[^\`\\n]*\\b${name}\\b`).test(page))).toEqual([]);
});
