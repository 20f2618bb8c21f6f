import { expect, test } from "vitest";
import YAML from "yaml";
import { application, archive, chart, definition, example, folder, validate } from "./support.mjs";

const using = (type, properties = "{}") => application(properties, { type });
const check = (files, ...definitions) => validate(folder(files), ["app.yaml"], { definitions });

test.each([
  ["a chart", () => chart(), "vela-core"],
  ["a folder that holds a chart", () => chart(), "."],
  ["a folder inside a chart", () => chart(), "vela-core/templates/defwithtemplate"],
  ["a packed chart", () => ({ "vela-core-1.0.0.tgz": archive(chart()) }), "vela-core-1.0.0.tgz"],
  ["a folder that holds a packed chart", () => ({ "charts/core.tgz": archive(chart()) }), "charts"],
  ["JSON", () => ({ "d.json": JSON.stringify(YAML.parse(definition("webservice", "{image: string}"))) }), "d.json"],
  [
    "a stream",
    () => ({ "d.yaml": `${definition("other", "{}")}---\n${definition("webservice", "{image: string}")}` }),
    "d.yaml",
  ],
])("definitions come from %s", async (_, files, source) => {
  const { findings, stderr } = await check({ ...files(), "app.yaml": using("webservice") }, source);
  expect(findings).toMatchObject([{ message: 'component "web": missing parameters: image' }]);
  expect(stderr).toBe("");
});

test("in a chart, conditions count as true and escaped braces are unescaped", async () => {
  const text = `{{- if .Values.on }}\n${definition("odd", '{format: "{{`{{`}}x}}"}', "{{ .Release.Namespace }}")}{{- end }}\n`;
  const files = {
    "c/Chart.yaml": "name: c\n",
    "c/templates/odd.yaml": text,
    "app.yaml": using("odd", '{format: "{{x}}"}'),
  };
  expect(await check(files, "c")).toMatchObject({ status: 0, found: [] });
});

test("the later -d wins, and the inputs win over all", async () => {
  const files = {
    "a.yaml": definition("thing", "{a: string}"),
    "b.yaml": definition("thing", "{b: string}"),
    "app.yaml": using("thing"),
  };
  const missing = async (run) => (await run).findings.map(({ message }) => message.split(" ").at(-1));
  expect(await missing(check(files, "a.yaml", "b.yaml"))).toEqual(["b"]);
  expect(await missing(check(files, "b.yaml", "a.yaml"))).toEqual(["a"]);
  expect(await missing(validate(folder(files), ["app.yaml", "a.yaml"], { definitions: ["b.yaml"] }))).toEqual(["a"]);
});

test("a definition of one namespace is out of another's reach", async () => {
  const root = folder({ "d.yaml": definition("thing", "{}", "team-blue"), "app.yaml": using("thing") });
  expect((await validate(root, [".", "-n", "team-blue"])).status).toBe(0);
  expect((await validate(root, [".", "-n", "team-red"])).found).toEqual(["app.yaml:8 unknown-definition"]);
});

test.each([
  ["d/thing.yaml", `${definition("thing", "{}")}  status: [\n`, /d\/thing\.yaml:13/],
  ["d/thing.cue", 'thing: {\n\ttype: "component"\n}\ntemplate: {\n\toutput: ]\n}\n', /d\/thing\.cue:5/],
])("the broken file %s affects only the Applications that use it", async (name, text, place) => {
  const files = {
    [name]: text,
    "d/good.yaml": definition("good", "{}"),
    "app.yaml": `${using("good")}---\n${using("thing")}`,
  };
  const { results, findings } = await check(files, "d");
  expect(results.map(({ valid }) => valid)).toEqual([true, false]);
  expect(findings).toMatchObject([{ rule: "invalid-definition" }]);
  expect(`${findings[0].message} ${findings[0].help}`).toMatch(place);
});

test("definitions among the inputs are judged, at the lines of their files", async () => {
  const cue = example("definitions/replicas.cue").replace("parameter.count", "paramter.count");
  const { findings } = await validate(folder({ "a.cue": cue, "b.yaml": definition("odd", "{size: nowhere}") }));
  expect(findings).toMatchObject([
    { file: "a.cue", rule: "invalid-definition", line: 11, column: 25 },
    { file: "b.yaml", rule: "invalid-definition", line: 12, column: 27 },
  ]);
});

test("a -d that is absent or no archive stops the run", async () => {
  const files = { "app.yaml": application(), "core.tgz": "<html>".repeat(200) };
  expect(await check(files, "absent")).toMatchObject({
    status: 2,
    stderr: "error: cannot read absent: no such file or folder\n",
  });
  expect(await check(files, "core.tgz")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cannot unpack core.tgz"),
  });
});
