import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { archive, chart, velagate } from "../cli/support.mjs";
import { brief, editorOn, HEAD, labels, PROJECT, REPLICAS, SERVICE, SOUND } from "./support.mjs";

const SECOND = `${SOUND}      outputs: [{name: address, valueFrom: output.spec.image}]\n    - name: worker\n`;
const POLICIES = `${SOUND}  policies:\n    - {name: where, type: topology, properties: {clusters: [local]}}\n`;
const OVERRIDE = `${POLICIES}    - name: bigger\n      type: override\n      properties:\n        components:\n`;
const STEPS = `${POLICIES}  workflow:\n    steps:\n      - {name: wait, type: suspend}\n      - name: go\n`;

test("completion offers what fits, in YAML that is half typed", async () => {
  const editor = await editorOn();
  const optional = ["port", "pull", "debug", "env", "labels"];
  const cases = [
    [`${SOUND}        ‸`, optional],
    [`${SOUND}        pu‸\n        debug: true\n`, ["port", "pull", "env", "labels"]],
    [
      `${SECOND}      type: service\n      properties:\n        ‸`,
      ["image", "owner", "all required properties", ...optional],
    ],
    [`${SECOND}      properties:\n        owner: {tenant: a, ‸\n      type: service\n`, ["phone"]],
    [`${SOUND}        env:\n        - name: A\n          ‸`, ["value"]],
    [`${SOUND}        pull: ‸`, ["Always", "Never"]],
    [`${SOUND}        pull: "Ne‸`, ["Always", "Never"]],
    [`${SOUND}        debug: ‸\r\n`, ["true", "false"]],
    [`${SECOND}      type: ‸`, ["service", "service with required properties"]],
    [`${SOUND}      traits:\n        - type: re‸`, ["replicas"]],
    [`${SOUND}      traits:\n        - type: replicas\n          properties:\n            ‸`, ["count"]],
    [`${SECOND}      dependsOn: [‸]`, ["web"]],
    [`${SECOND}      inputs:\n        - from: ‸`, ["address"]],
    [`${OVERRIDE}          - name: ‸`, ["web"]],
    [
      `${OVERRIDE}          - name: web\n            properties:\n              owner:\n                ‸`,
      ["tenant", "phone"],
    ],
    [
      `${OVERRIDE}          - name: web\n            properties:\n              ‸`,
      ["port", "image", "pull", "debug", "env", "labels", "owner"],
    ],
    [`${OVERRIDE}          - traits: [{type: replicas, properties: {‸}}]`, ["count"]],
    [`${STEPS}        type: deploy\n        properties:\n          policies:\n            - ‸`, ["where"]],
    [`${STEPS}        dependsOn:\n          - ‸`, ["wait"]],
    [`${STEPS}        type: apply-component\n        properties: {component: ‸}`, ["web"]],
    [`kind: ConfigMap\n---\n${SOUND}        pull: ‸\n---\nkind: Other\n`, ["Always", "Never"]],
    [`${SOUND}        # ‸`, []],
    [`${SOUND}        pull: |\n          ‸a`, []],
  ];
  for (const [text, expected] of cases) expect(labels(await editor.askAt("completion", text)), text).toEqual(expected);

  const [image] = await editor.askAt("completion", SOUND.replace("image: nginx", "‸"));
  expect(image).toMatchObject({ label: "image", detail: "string, required", sortText: "0000" });
  expect(image.documentation.value).toBe("The container image");
});

test("a space opens the menu after a colon, and not in an indentation", async () => {
  const editor = await editorOn();
  const afterSpace = async (text) => {
    editor.type("app.yaml", text);
    return labels(await editor.ask("completion", "app.yaml", text.length, { triggerKind: 2, triggerCharacter: " " }));
  };
  expect(await afterSpace(`${SOUND}        pull: `)).toEqual(["Always", "Never"]);
  expect(await afterSpace(`${SOUND}        `)).toEqual([]);
});

test("the snippet of a type holds all that it requires, and is sound once filled in", async () => {
  const start = `${HEAD}    - name: web\n      type: ser‸\n`;
  const [, snippet] = await (await editorOn()).askAt("completion", start);
  expect(snippet).toMatchObject({ insertTextFormat: 2, filterText: "service" });
  expect(snippet.textEdit.newText).toBe("service\nproperties:\n  image: $1\n  owner:\n    tenant: $2");

  const plain = await editorOn(PROJECT, { capabilities: {} });
  plain.apply("app.yaml", [(await plain.askAt("completion", start))[1].textEdit]);
  plain.type("app.yaml", plain.textOf("app.yaml").replaceAll(": \n", ": filled\n"));
  expect(await plain.diagnostics("app.yaml")).toEqual([]);
});

test("hover tells the type, the default, the usage and what is immutable", async () => {
  const editor = await editorOn();
  const hover = async (text) => (await editor.askAt("hover", text))?.contents.value;
  expect(await hover(`${SOUND}        po‸rt: 80`)).toMatch(
    /^`port`: `int\w*`, optional\n\nThe port that it listens on\n\nDefault: `8080`$/,
  );
  expect(await hover(SOUND.replace("tenant", "ten‸ant"))).toMatch(/required\n\nWho pays for it\n\n\*\*Immutable/);
  expect(await hover(SOUND.replace("service", "ser‸vice"))).toMatch(
    /A container\. See \\\[this\\\].*Requires `image`, `owner`/s,
  );
  expect(await hover(`${SECOND}      dependsOn: [w‸eb]`)).toBe("`web`: component of type service");
  expect(await hover(`${SOUND}        unkn‸own: 1`)).toBeUndefined();
});

test("hover tells when a property is required, and its limits", async () => {
  const conditional = SERVICE.replace("pull?:", "if debug {level: int & >0}\n\t\tpull?:");
  const editor = await editorOn({ ...PROJECT, "definitions/service.cue": conditional });
  const { contents } = await editor.askAt("hover", `${SOUND}        lev‸el: 1`);
  expect(contents.value).toMatch(/^`level`: `int\w*`\n\nRequired if `debug.*`\n\nMust be `.*0`$/);
});

test("go to definition leads from a type, a property and a name to where each is declared", async () => {
  const config = "definitions: [definitions, core.tgz]\n";
  const editor = await editorOn({ ...PROJECT, ".velagate.yaml": config, "core.tgz": archive(chart()) });
  const target = async (text) => {
    const { uri, range } = await editor.askAt("definition", text);
    const whole = uri === editor.uri("app.yaml") ? editor.textOf("app.yaml") : fs.readFileSync(new URL(uri), "utf8");
    const word = whole.split("\n")[range.start.line].slice(range.start.character).match(/^\w+/)[0];
    return `${uri.split("/").at(-1)}:${range.start.line + 1} ${word}`;
  };
  expect(await target(SOUND.replace("service", "ser‸vice"))).toBe("service.cue:1 service");
  expect(await target(SOUND.replace("tenant", "ten‸ant"))).toBe("service.cue:19 tenant");
  expect(await target(`${SOUND}        env: [{na‸me: A}]`)).toBe("service.cue:14 name");
  expect(await target(`${SOUND}      traits: [{type: rep‸licas}]`)).toBe("replicas.yaml:4 replicas");
  expect(await target(`${SOUND}      traits: [{type: replicas, properties: {co‸unt: 1}}]`)).toBe(
    "replicas.yaml:11 count",
  );
  expect(await target(`${SECOND}      dependsOn: [w‸eb]`)).toBe("app.yaml:7 web");
  expect(await target(`${SECOND}      inputs: [{from: addr‸ess}]`)).toBe("app.yaml:12 address");
  expect(await target(SOUND.replace("service", "web‸service"))).toBe("webservice.yaml:4 webservice");
  expect(await editor.askAt("definition", `${SOUND}        unkn‸own: 1`)).toBeNull();
});

test("quick fixes mend a finding, and fixing all leaves the guesses", async () => {
  const editor = await editorOn();
  editor.type(
    "app.yaml",
    `${SOUND}        port: "80"\n        pull: always\n        debgu: true\n`.replaceAll("\n", "\r\n"),
  );
  const offered = await editor.actions("app.yaml", 12, ["quickfix"]);
  expect(offered.map(({ title }) => title)).toEqual([
    'Change "80" to 80',
    "Ignore invalid-parameter here",
    "Apply all safe fixes",
  ]);
  expect(offered[0].isPreferred).toBe(true);

  const [all, ...others] = await editor.actions("app.yaml", 1, ["source.fixAll"]);
  expect([all.kind, others]).toEqual(["source.fixAll.velagate", []]);
  await editor.take("app.yaml", all);
  expect(editor.textOf("app.yaml")).toContain("port: 80\r\n        pull: Always\r\n        debgu: true\r\n");

  const [guess] = await editor.actions("app.yaml", 14);
  expect(guess).toMatchObject({ title: "Change debgu to debug", isPreferred: false });
  await editor.take("app.yaml", guess);
  expect(await editor.diagnostics("app.yaml")).toEqual([]);
});

test("ignoring a rule writes the comment that silences it, in YAML and in CUE", async () => {
  const editor = await editorOn();
  for (const [name, text, line, comment] of [
    ["app.yaml", `${SOUND}        port: high\n`, 12, "        # velagate-ignore: invalid-parameter\n        port"],
    ["definitions/service.cue", SERVICE.replace("+immutable", "+immutible"), 18, "\t\t\t// velagate-ignore: "],
    [
      "definitions/replicas.yaml",
      REPLICAS.replace("  count:", "  // +usgae=a\n          count:"),
      11,
      "          // velagate-ignore: ",
    ],
  ]) {
    editor.type(name, text);
    expect(brief(await editor.diagnostics(name))).toEqual([expect.stringMatching(`^${line} `)]);
    await editor.take(
      name,
      (await editor.actions(name, line)).find(({ title }) => title.startsWith("Ignore")),
    );
    expect(editor.textOf(name)).toContain(comment);
    expect(await editor.diagnostics(name)).toEqual([]);
  }
  const json = {
    apiVersion: "core.oam.dev/v1beta1",
    kind: "Application",
    metadata: { name: "a" },
    spec: { components: 1 },
  };
  for (const [name, text, line] of [
    ["app.json", JSON.stringify(json), 1],
    ["app.yaml", `${SOUND}        port: a: b\n`, 12],
  ]) {
    editor.type(name, text);
    expect(brief(await editor.diagnostics(name))).toEqual([expect.stringMatching(`^${line} `)]);
    expect(await editor.actions(name, line, ["quickfix"])).toEqual([]);
  }
});

test("the rendered objects are those of dry-run, in a file that goes with the server", async () => {
  const editor = await editorOn({ ...PROJECT, "app.yaml": SOUND });
  editor.type("app.yaml", SOUND);
  const [show] = await editor.actions("app.yaml", 1);
  const { stdout } = await velagate(editor.root, ["dry-run", "app.yaml"]);
  expect(stdout).toContain("image: nginx");
  expect(await editor.take("app.yaml", show)).toBe(stdout);
  const { uri } = await editor.until(() => editor.heard.find(({ method }) => method === "window/showDocument"));
  expect(fs.readFileSync(fileURLToPath(uri), "utf8")).toBe(stdout);

  editor.type("app.yaml", SOUND.replace("image: nginx", ""));
  expect(await editor.take("app.yaml", show)).toBeNull();
  expect(editor.heard).toContainEqual(
    expect.objectContaining({ message: expect.stringMatching(/nothing was rendered.*1 error/) }),
  );
  await editor.stop();
  expect(fs.existsSync(fileURLToPath(uri))).toBe(false);
});
