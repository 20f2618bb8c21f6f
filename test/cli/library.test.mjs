import { expect, test } from "vitest";
import YAML from "yaml";
import { createValidator, exportCue } from "../../dist/index.js";
import { application, DEFINITIONS, definition, example, folder, validate } from "./support.mjs";

const validator = await createValidator({ definitions: [DEFINITIONS] });
const rules = ({ results }) => results.flatMap(({ findings }) => findings.map(({ rule }) => rule));

test("validate gives what the command prints", async () => {
  const text = example("broken/typos.yaml");
  const { results, summary } = await validate(folder({ "a.yaml": text }));
  expect(validator.validate(text, { file: "a.yaml" })).toEqual({ results, summary });
});

test("it takes text, bytes and objects, and an earlier version", () => {
  const [old, changed] = [example("apps/shop.yaml"), example("updates/immutable-change.yaml")];
  for (const manifest of [
    changed,
    Buffer.from(`\ufeff${changed}`, "utf16le"),
    YAML.parse(changed),
    [YAML.parse(changed)],
  ]) {
    expect(rules(validator.validate(manifest, { old }))).toEqual(["immutable-field"]);
  }
  expect(rules(validator.validate("a: ["))).toEqual(["invalid-yaml"]);
});

test("a definition beside an Application serves that call alone", () => {
  const using = application("{}", { type: "thing" });
  expect(rules(validator.validate(`${definition("thing", "{}")}---\n${using}`))).toEqual([]);
  expect(rules(validator.validate(using))).toEqual(["unknown-definition"]);
});

test("dryRun gives the objects", () => {
  expect(validator.dryRun(application())[0].objects.map(({ object }) => object.kind)).toEqual([
    "Deployment",
    "Service",
  ]);
});

test("bad options are refused", async () => {
  await expect(createValidator({ definitions: ["absent"] })).rejects.toThrow("cannot read absent");
  await expect(createValidator({ config: { rules: { nonsense: "off" } } })).rejects.toThrow("unknown rule");
});

test("exportCue gives JSON text", () => {
  expect(JSON.parse(exportCue("a: *1 | int\nb: a + 1"))).toEqual({ a: 1, b: 2 });
});
