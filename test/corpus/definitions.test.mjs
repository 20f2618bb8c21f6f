// The definition commands on public definitions and Applications, which are kept beside the project.
import fs from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parametersOf } from "../../src/schema/index.ts";
import { parameterRows } from "../../src/schema/rows.ts";
import { buildCatalog, readDefinitionFiles } from "../../src/sources/definition-files.ts";
import { ROOT, velagate } from "../cli/support.mjs";

const CORPUS = process.env.VELAGATE_CORPUS ?? path.join(ROOT, "../shared/corpus");
const DEFINITIONS = path.join(CORPUS, "definitions");
if (!fs.existsSync(DEFINITIONS)) throw new Error(`there is no corpus at ${CORPUS}; set VELAGATE_CORPUS`);

const read = (file) => fs.readFileSync(path.join(CORPUS, file), "utf8");
const casesOf = (name) =>
  read(`applications/${name}.jsonl`)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const REFUSED = Object.keys(JSON.parse(read("refused-definitions.json"))).sort();
const def = (...args) => velagate(DEFINITIONS, ["def", ...args]);
const ajv = () => new Ajv({ strict: false });

test("def vet passes the 91 built-ins", async () => {
  const { status, stdout } = await def("vet", "vela-core", "-o", "json");
  expect(JSON.parse(stdout).summary).toMatchObject({ checked: 91, invalid: 0 });
  expect(status).toBe(0);
});

test("def vet refuses what KubeVela refuses, and nothing else", async () => {
  const { results } = JSON.parse((await def("vet", ".", "-o", "json")).stdout);
  expect(results).toHaveLength(449);
  expect(
    results
      .filter(({ valid }) => !valid)
      .map(({ file }) => file)
      .sort(),
  ).toEqual(REFUSED);
});

// Starting the program twice for each takes minutes, so that is done for every `VELAGATE_CORPUS_STRIDE`th only.
test("def show and def schema work on every other definition", async () => {
  const files = await readDefinitionFiles(DEFINITIONS, 0, () => {});
  const usable = files.filter(({ file }) => !REFUSED.includes(path.relative(DEFINITIONS, file)));
  const definitions = usable.flatMap((file) => {
    const catalog = buildCatalog({ files: [file] });
    return catalog.definitions().map((definition) => ({ definition, catalog, file: file.file }));
  });
  expect(definitions).toHaveLength(449 - REFUSED.length);

  const stride = Number(process.env.VELAGATE_CORPUS_STRIDE ?? 15);
  for (const [index, { definition, catalog, file }] of definitions.entries()) {
    const { schema, gap } = parametersOf(definition, catalog);
    if (definition.template !== undefined) expect(gap, file).toBeUndefined();
    ajv().compile(schema);
    const rows = parameterRows(schema, false);
    if (index % stride !== 0) continue;
    const args = [definition.name, "--kind", definition.kind, "-d", file];
    const [shown, printed] = await Promise.all([def("show", ...args), def("schema", ...args)]);
    expect([shown.status, printed.status], file).toEqual([0, 0]);
    expect(JSON.parse(printed.stdout), file).toEqual(schema);
    for (const { name } of rows) expect(shown.stdout, file).toContain(name);
  }
});

test("the schema of Applications accepts the valid ones that need no input or override, and few broken ones", async () => {
  const validate = ajv().compile(JSON.parse((await def("schema", "-d", ".")).stdout));
  const disputed = path.join(ROOT, "test/disputed.json");
  const excused = fs.existsSync(disputed) ? JSON.parse(fs.readFileSync(disputed, "utf8")) : {};
  const isSupplied = ({ application }) => /"inputs":|"type":"(override|env-binding)"/.test(JSON.stringify(application));
  const cases = [...casesOf("published"), ...casesOf("edited")].filter(
    (each) => each.application && !isSupplied(each) && !(each.id in excused),
  );
  const [valid, invalid] = ["valid", "invalid"].map((verdict) => cases.filter((each) => each.expect === verdict));

  const refused = valid.flatMap(({ id, application }) =>
    validate(application) ? [] : `${id}: ${ajv().errorsText(validate.errors)}`,
  );
  const caught = invalid.filter(({ application }) => !validate(application)).length;
  console.log(
    `accepts ${valid.length - refused.length} of ${valid.length} valid, refuses ${caught} of ${invalid.length} invalid`,
  );
  expect(refused).toEqual([]);
  expect(caught).toBeGreaterThan(invalid.length * 0.9);
});
