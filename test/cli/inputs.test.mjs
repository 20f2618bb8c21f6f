import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import YAML from "yaml";
import { application, archive, definition, example, folder, repository, validate, write } from "./support.mjs";

const BAD = application("{image: 5}");
const CONFIG_MAP = "apiVersion: v1\nkind: ConfigMap\nmetadata: {name: other}\n";

describe("a file as people save it", () => {
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const forms = {
    bom: (text) => `\ufeff${text}`,
    crlf,
    cr: (text) => text.replaceAll("\n", "\r"),
    unended: (text) => text.trimEnd(),
    utf16le: (text) => Buffer.from(`\ufeff${crlf(text)}`, "utf16le"),
    utf16be: (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  };
  const samples = {
    "typos.yaml": example("broken/typos.yaml"),
    "missing.yaml": example("broken/missing-parameters.yaml"),
    "two.yaml": `${example("apps/shop.yaml")}---\n${BAD}`,
    "typos.json": JSON.stringify(YAML.parse(example("broken/typos.yaml")), null, 2),
    "definition.yaml": definition("odd", "{size: nowhere}"),
    "definition.cue": example("definitions/replicas.cue").replace("parameter.count", "paramter.count"),
  };

  test.each(Object.keys(forms))("%s gives the same findings on the same lines", async (form) => {
    const saved = Object.fromEntries(Object.entries(samples).map(([name, text]) => [name, forms[form](text)]));
    const [clean, other] = await Promise.all([validate(folder(samples)), validate(folder(saved))]);
    expect(new Set(clean.findings.map(({ file }) => file))).toEqual(new Set(Object.keys(samples)));
    expect(other.results).toEqual(clean.results);
  });

  test("a legacy code page is a warning where it garbles a value, and not in a comment", async () => {
    const saved = (text) => Buffer.from(`# Köln\n${application(text)}`, "latin1");
    const { found } = await validate(folder({ "a.yaml": saved("{image: köln}"), "b.yaml": saved("{image: nginx}") }));
    expect(found).toEqual(["a.yaml:10 garbled-text"]);
  });

  test("UTF-16 without a byte-order mark is named as the cause", async () => {
    const { findings } = await validate(folder({ "app.yaml": Buffer.from(application(), "utf16le") }));
    expect(findings).toMatchObject([{ rule: "invalid-yaml", help: expect.stringContaining("UTF-8") }]);
  });
});

test("a finding has the line and column of the value, or of a misspelt key", async () => {
  const { findings, status, summary } = await validate(folder({ "a.yaml": example("broken/typos.yaml") }));
  expect(findings).toMatchObject([
    { rule: "unknown-parameter", severity: "warning", line: 11, column: 9, endColumn: 13 },
    { rule: "invalid-parameter", path: "spec.components[0].properties.env[0].value", line: 14, column: 20 },
  ]);
  const counts = { checked: 1, invalid: 1, errors: 1, warnings: 1, notes: 0, skipped: 0 };
  expect(summary).toEqual({ ...counts, fixable: 1, fixableUnsafely: 1 });
  expect(status).toBe(1);
});

test("standard input may hold several documents, of which other kinds are counted", async () => {
  const argo = "apiVersion: argoproj.io/v1alpha1\nkind: Application\nmetadata: {name: a}\nspec: {project: default}\n";
  const input = `---\n# Source: chart/a.yaml\n${CONFIG_MAP}---\n---\n${argo}---\n${BAD}`;
  const { found, summary } = await validate(folder(), ["-"], { input });
  expect(found).toEqual(["<stdin>:21 invalid-parameter"]);
  expect(summary).toMatchObject({ checked: 1, skipped: 2 });
});

test("a List exported from a cluster is read item by item", async () => {
  const exported = (text) => {
    const object = YAML.parse(text);
    Object.assign(object.metadata, {
      uid: "1",
      resourceVersion: "7",
      generation: 2,
      creationTimestamp: null,
      managedFields: [{}],
    });
    return { ...object, status: { status: "running" } };
  };
  const list = YAML.stringify({ apiVersion: "v1", kind: "List", items: [exported(application()), exported(BAD)] });
  const { results, findings } = await validate(folder({ "list.yaml": list }));
  expect(results.map(({ valid }) => valid)).toEqual([true, false]);
  expect(list.split("\n")[findings[0].line - 1].trim()).toBe("image: 5");
});

test("scalars are kubectl's, and a key written twice is a warning", async () => {
  const { found } = await validate(
    folder({
      "bool.yaml": application("{image: no}"),
      "int.yaml": application("{image: 80:80, port: 8080.0}"),
      "twice.yaml": application("{image: 5, image: nginx}"),
    }),
  );
  expect(found).toEqual(["bool.yaml:9 invalid-parameter", "twice.yaml:9 duplicate-key"]);
});

test("one bad file or document hides no other", async () => {
  const { found, status } = await validate(
    folder({ "a.yaml": "a: [1\n", "b.yaml": `a: 'x\n---\n${BAD}`, "c.yaml": BAD }),
  );
  expect(found).toEqual([
    "a.yaml:1 invalid-yaml",
    "b.yaml:1 invalid-yaml",
    "b.yaml:11 invalid-parameter",
    "c.yaml:9 invalid-parameter",
  ]);
  expect(status).toBe(1);
});

test.each([
  ["a template", application("{{ toYaml .Values.web }}"), /template that has not been rendered/],
  ["a template with a condition", `{{- if .Values.on }}\n${application()}{{- end }}\n`, /not been rendered/],
  ["an old API version", application().replace("v1beta1", "v1alpha2"), /old API version/],
  ["a retired kind", "apiVersion: core.oam.dev/v1alpha2\nkind: ApplicationConfiguration\n", /old API version/],
  ["a misspelt kind", application().replace("Application", "Aplication"), /no kind `Aplication`/],
  ["a misspelt group", application().replace("oam.dev", "oam.de"), /core\.oam\.dev\/v1beta1/],
])("%s is named as the cause", async (_, text, message) => {
  const { findings, status } = await validate(folder({ "app.yaml": text }));
  expect(findings).toMatchObject([{ severity: "error", message: expect.stringMatching(message) }]);
  expect(status).toBe(1);
});

test.each([
  ["a key", "kind: ", "kind:\u00a0", "line 2 has U+00A0"],
  ["a dash", "- name", "-\u3000name", "line 7 has U+3000"],
])("a look-alike space after %s is named as the cause", async (_, written, pasted, help) => {
  const { findings } = await validate(folder({ "a.yaml": application().replace(written, pasted) }));
  expect(findings[0].help).toContain(help);
});

test("a packed chart among the inputs is named as the cause", async () => {
  const { findings } = await validate(folder({ "shop.tgz": archive({ "a.yaml": application() }) }), ["shop.tgz"]);
  expect(findings[0].message).toBe("the file is a compressed archive");
});

test("the files of other tools in a folder are no errors, unless they are named", async () => {
  const root = folder({
    "app.yaml": application(),
    "tsconfig.json": '{\n  // comment\n  "a": 1\n}',
    "chart/templates/service.yaml": "apiVersion: v1\nkind: Service\nmetadata:\n  name: {{ .Release.Name }}\n",
    "addon/parameter.cue": "parameter: {image: string}\n",
    "secret.yaml": `apiVersion: v1\nkind: Secret\ndata:\n  a.yaml: |\n\${FILLED_IN_LATER}\n`,
    "notes.txt": "[",
  });
  expect(await validate(root)).toMatchObject({ status: 0, summary: { checked: 1, skipped: 4 } });
  expect((await validate(root, ["chart/templates/service.yaml"])).status).toBe(1);
});

test.each([
  ["an empty folder", {}, ".", /nothing to check/],
  ["other kinds alone", { "a.yaml": CONFIG_MAP }, ".", /nothing to check.*1 of other kinds/],
  ["a path that does not exist", {}, "absent.yaml", /cannot read absent\.yaml: no such file/],
])("%s is exit 2", async (_, files, input, message) => {
  expect(await validate(folder(files), [input])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

describe("searching a folder", () => {
  const files = async (...args) => (await validate(...args)).results.map(({ file }) => file);
  const tree = () =>
    write(
      repository({ ".gitignore": "build/\n*.local.yaml\n", "apps/.gitignore": "!keep.local.yaml\n/draft.yaml\n" }),
      {
        "apps/a.yml": BAD,
        "apps/draft.yaml": BAD,
        "apps/keep.local.yaml": BAD,
        "apps/mine.local.yaml": BAD,
        "build/out.yaml": BAD,
        "node_modules/x/app.yaml": BAD,
      },
    );

  test("heeds each .gitignore, also those above it", async () => {
    const root = tree();
    expect(await files(root)).toEqual(["apps/a.yml", "apps/keep.local.yaml"]);
    expect(await files(path.join(root, "apps"))).toEqual(["a.yml", "keep.local.yaml"]);
    expect(await files(root, [".", "--no-gitignore"])).toHaveLength(5);
  });

  test("takes an ignored file or folder that is named", async () => {
    expect(await files(tree(), ["build", "apps/draft.yaml"])).toEqual(["build/out.yaml", "apps/draft.yaml"]);
  });

  test("leaves out what --exclude or the config names", async () => {
    const root = write(tree(), { ".velagate.yaml": "exclude: [apps/a.yml]\n" });
    expect(await files(path.join(root, "apps"))).toEqual(["keep.local.yaml"]);
    expect(await files(root, [".", "--no-config", "--exclude", "keep.*"])).toEqual(["apps/a.yml"]);
  });

  test("passes over the patches of a kustomization", async () => {
    const kustomization =
      "resources: [../base]\npatches: [{path: a.yaml}, {patch: inline}]\npatchesStrategicMerge: [b.yaml]\n";
    const root = folder({
      "base/app.yaml": BAD,
      "prod/kustomization.yaml": kustomization,
      "prod/a.yaml": BAD,
      "prod/b.yaml": BAD,
    });
    expect(await files(root, [".", "--no-render"])).toEqual(["base/app.yaml"]);
  });

  test("takes each file once, whatever links lead to it", async () => {
    const root = folder({ "real/a.yaml": BAD });
    for (const [link, target] of [
      ["alias", "real"],
      ["real/loop", ".."],
      ["gone.yaml", "nowhere"],
    ]) {
      fs.symlinkSync(target, path.join(root, link));
    }
    expect(await files(root, [".", "real"])).toEqual(["real/a.yaml"]);
  });
});

describe("Policy objects", () => {
  const deploying = `${application()}  workflow:\n    steps: [{name: out, type: deploy, properties: {policies: [tune]}}]\n`;
  const deploy = 'deploy: type: "workflow-step"\ntemplate: parameter: policies: [...string]\n';
  const policy = (port) =>
    `apiVersion: core.oam.dev/v1alpha1\nkind: Policy\nmetadata: {name: tune}\ntype: override\nproperties:\n  components:\n    - properties: {port: ${port}}\n`;

  test("of one name serve the Application nearest to each, and hold their own findings", async () => {
    const files = {
      "a/app.yaml": deploying,
      "a/tune.yaml": policy("high"),
      "b/app.yaml": deploying,
      "b/tune.yaml": policy(80),
    };
    const { results, found } = await validate(folder({ ...files, "deploy.cue": deploy }));
    expect(results.map(({ valid }) => valid)).toEqual([false, true, true]);
    expect(found).toEqual(["a/tune.yaml:7 invalid-parameter"]);
  });
});

describe("limits, under a heap of 256 MB", () => {
  const node = ["--max-old-space-size=256"];

  test("a file that is too large is an error if it is ours, and hides no other", async () => {
    const padding = `# ${"x".repeat(33 << 20)}\n`;
    const root = folder({ "a.yaml": application() + padding, "b.yaml": BAD, "dump.yaml": CONFIG_MAP + padding });
    expect((await validate(root, ["."], { node })).found).toEqual([
      "a.yaml:1 limit-exceeded",
      "b.yaml:9 invalid-parameter",
    ]);
  });

  test("a 3 MiB Application passes, and its last line can be pointed at", async () => {
    const env = `          - {name: N, value: "${"v".repeat(280)}"}\n`.replace("N,", '"N",').repeat(10_000);
    const text = application(`\n        image: nginx\n        env:\n${env}        port: 0`);
    expect((await validate(folder({ "a.yaml": text }), ["."], { node })).found).toEqual([
      "a.yaml:10012 invalid-parameter",
    ]);
  });
});

test("several threads give the report of one", async () => {
  const stream = Array.from({ length: 1500 }, (_, index) => application(`{image: nginx, port: ${index % 100}}`)).join(
    "---\n",
  );
  const files = Object.fromEntries(
    Array.from({ length: 400 }, (_, index) => [`${index}.yaml`, index % 7 ? application() : BAD]),
  );
  const root = folder({ ...files, "stream.yaml": `${stream}---\n[\n` });
  const [one, three] = [await validate(root, [".", "-j", "1"]), await validate(root, [".", "-j", "3"])];
  expect(one.summary).toMatchObject({ checked: 1901, invalid: 58 + 15 + 1 });
  expect(three.results).toEqual(one.results);
});
