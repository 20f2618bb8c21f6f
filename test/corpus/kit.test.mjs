// The kit's examples in the place of the built-in definitions of the same names, on published Applications.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { createValidator } from "../../dist/index.js";
import { folder, ROOT, velagate } from "../cli/support.mjs";

const CORPUS = process.env.VELAGATE_CORPUS ?? path.join(ROOT, "../shared/corpus");

/** Kubernetes does not tell an empty map of labels from none. */
const comparable = ({ objects }) =>
  JSON.parse(
    JSON.stringify(objects, (key, value) => (key === "labels" && JSON.stringify(value) === "{}" ? undefined : value)),
  );

test("the examples render the same objects as the built-ins", async () => {
  const out = folder();
  await velagate(ROOT, ["def", "build", "examples/kit", "--out", out]);
  const types = fs.readdirSync(out).map((name) => `"type":"${path.basename(name, ".cue")}"`);
  const definitions = [path.join(CORPUS, "definitions")];
  const builtIn = await createValidator({ definitions, kubevela: "1.11" });
  const ours = await createValidator({ definitions: [...definitions, out], kubevela: "1.11" });
  const lines = fs.readFileSync(path.join(CORPUS, "applications/published.jsonl"), "utf8").trim().split("\n");
  const cases = lines
    .map((line) => JSON.parse(line))
    .filter((each) => each.expect === "valid" && each.application)
    .filter(({ application }) => types.some((type) => JSON.stringify(application).includes(type)));
  console.log(`${cases.length} working Applications use those types`);
  expect(cases.length).toBeGreaterThan(200);
  for (const { id, application } of cases) {
    expect.soft(ours.dryRun(application).map(comparable), id).toEqual(builtIn.dryRun(application).map(comparable));
  }
});
