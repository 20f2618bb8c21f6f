// What happens before and around Helm and Kustomize. The scripts here only stand in for a program that misbehaves or
// must not start. What the real ones print is tested in helm.real.mjs and kustomize.real.mjs.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { application, archive, folder, repository, validate, write } from "../cli/support.mjs";
import { CHART, pathWith, under } from "./support.mjs";

/** Programs that record how they were started. */
function recorders() {
  const log = path.join(folder(), "log");
  const script = `const fs = require("node:fs");
const files = fs.readdirSync(".", { recursive: true }).filter((name) => !fs.lstatSync(name).isDirectory());
const texts = Object.fromEntries(files.map((name) => [name, fs.readFileSync(name, "utf8")]));
fs.appendFileSync(${JSON.stringify(log)}, JSON.stringify({ args: process.argv.slice(2), env: process.env, cwd: process.cwd(), texts }) + "\\n");`;
  const runs = () =>
    fs.existsSync(log)
      ? fs
          .readFileSync(log, "utf8")
          .trim()
          .split("\n")
          .map((line) => JSON.parse(line))
      : [];
  return { env: { PATH: pathWith({ helm: script, kustomize: script }) }, runs };
}

/** The message of each `not-rendered`, by the first folder of its result. */
const refusals = ({ results }) =>
  Object.fromEntries(
    results.flatMap(({ file, findings }) =>
      findings.filter(({ rule }) => rule === "not-rendered").map(({ message }) => [file.split("/")[0], message]),
    ),
  );

/** One run over a folder for each case, which is its files and what its refusal must say. */
async function expectRefusals(cases, common, prepare = () => {}) {
  const { env, runs } = recorders();
  const root = repository(
    Object.assign({}, ...Object.entries(cases).map(([name, [files]]) => under(name, { ...common, ...files }))),
  );
  prepare(root);
  const expected = Object.entries(cases).map(([name, [, words]]) => [name, expect.stringContaining(words)]);
  expect(refusals(await validate(root, ["."], { env }))).toEqual(Object.fromEntries(expected));
  expect(runs()).toEqual([]);
}

describe("a chart", () => {
  test("is an error without Helm, unless it holds no Application or needs no rendering", async () => {
    const root = folder({
      ...under("shop", CHART),
      ...under("plain", { ...CHART, "templates/app.yaml": application() }),
      ...under("other", { ...CHART, "templates/app.yaml": "kind: {{ .Values.kind }}\n" }),
    });
    const run = await validate(root, ["."], { env: { PATH: pathWith() } });
    expect(run.results).toMatchObject([
      { file: "plain/templates/app.yaml", valid: true },
      {
        file: "shop/templates/app.yaml",
        findings: [{ rule: "invalid-yaml", message: expect.stringContaining("helm is not on the PATH") }],
      },
    ]);
  });

  test("is rendered from a copy, with no shell, no plugins and no cluster", async () => {
    const { env, runs } = recorders();
    const root = folder({ ...under("$(touch x); --post-renderer=y", CHART), "--v.yaml": "port: 1\n" });
    await validate(root, [".", "--values=--v.yaml"], {
      env: { ...env, HELM_PLUGINS: root, HELM_KUBETOKEN: "t", KUBECONFIG: "mine" },
    });
    const [{ args, env: seen, cwd, texts }] = runs();
    expect(args.slice(0, 3)).toEqual(["template", "shop", "./chart"]);
    expect(texts[args.at(-1)]).toBe("port: 1\n");
    expect(seen).toMatchObject({ HELM_PLUGINS: path.join(cwd, "empty"), KUBECONFIG: "/dev/null" });
    expect(seen).not.toHaveProperty("HELM_KUBETOKEN");
    expect(fs.existsSync(cwd)).toBe(false);
  });

  test("cannot bring its own helm, and --no-render starts none", async () => {
    const { env, runs } = recorders();
    const root = folder(CHART);
    fs.copyFileSync(path.join(env.PATH, "helm"), path.join(root, "helm"));
    expect((await validate(root, ["."], { env: { PATH: `.::${pathWith()}` } })).findings[0].message).toContain(
      "not on the PATH",
    );
    expect((await validate(root, [".", "--no-render"], { env })).findings).toMatchObject([{ rule: "invalid-yaml" }]);
    expect(runs()).toEqual([]);
  });

  test("is refused if a schema refers to another document, or a link leaves the repository", async () => {
    const schema = (value) => ({ "values.schema.json": JSON.stringify(value) });
    const remote = schema({ properties: { a: { $ref: "HTTPS://example.invalid/s" } } });
    const outside = folder({
      "secret.txt": "s",
      "lib/Chart.yaml": "name: lib\n",
      "templates/app.yaml": CHART["templates/app.yaml"],
    });
    const packed = (files) => archive(under("sub", { "Chart.yaml": "name: sub\n", ...files }));
    const cases = {
      ref: [remote, "remote schema"],
      escaped: [{ "values.schema.json": '{"\\u0024ref": "http://example.invalid"}' }, "remote schema"],
      meta: [schema({ $schema: "https://example.invalid/meta" }), "remote schema"],
      based: [schema({ $id: "https://example.invalid/", $dynamicRef: "s.json" }), "remote schema"],
      disk: [schema({ $ref: `file://${outside}/secret.txt` }), "from disk"],
      trailing: [{ "values.schema.json": `${remote["values.schema.json"]} x` }, "is not JSON"],
      sub: [under("charts/sub", { "Chart.yaml": "name: sub\n", ...remote }), "remote schema"],
      nested: [{ "charts/sub-1.0.0.tgz": packed({ "charts/deep-1.0.0.tgz": packed(remote) }) }, "remote schema"],
      near: [
        { "Chart.yaml": `name: a\ndependencies: [{name: lib, repository: "file://${outside}/lib"}]\n` },
        "outside the repository",
      ],
      link: [{}, "outside the repository"],
      git: [{}, "outside the repository"],
      loop: [{}, "above itself"],
    };
    await expectRefusals(cases, CHART, (root) => {
      fs.symlinkSync(path.join(outside, "secret.txt"), path.join(root, "link/notes.txt"));
      fs.symlinkSync("../.git/config", path.join(root, "git/notes.txt"));
      fs.symlinkSync(".", path.join(root, "loop/again"));
    });
  });

  test("may have a schema that stands alone, a link within the repository, and with --allow-outside any link", async () => {
    const { env, runs } = recorders();
    const own = {
      $schema: "http://json-schema.org/draft-07/schema#",
      $id: "https://example.invalid/s",
      $ref: "#/definitions/a",
    };
    const root = repository({
      ...under("shop", { ...CHART, "values.schema.json": JSON.stringify(own) }),
      "shared.txt": "in",
    });
    fs.symlinkSync("../shared.txt", path.join(root, "shop/in.txt"));
    await validate(path.join(root, "shop"), ["."], { env });
    fs.symlinkSync(path.join(folder({ out: "out" }), "out"), path.join(root, "shop/out.txt"));
    await validate(root, [".", "--allow-outside"], { env });
    expect(runs().map(({ texts }) => [texts["chart/in.txt"], texts["chart/out.txt"]])).toEqual([
      ["in", undefined],
      ["in", "out"],
    ]);
  });

  test.each([
    ["setInterval(() => {}, 1000);", "0.3", "took more than 0.3 s"],
    ['const fill = () => process.stdout.write("#".repeat(1 << 20), fill); fill();', "", "printed more than 32 MiB"],
    ['console.error("Error: no luck"); process.exit(1);', "", "helm failed: no luck"],
  ])("is an error if Helm does this: %s", async (helm, seconds, words) => {
    const run = await validate(folder(CHART), ["."], {
      env: { PATH: pathWith({ helm }), VELAGATE_RENDER_TIMEOUT: seconds },
    });
    expect(run).toMatchObject({
      status: 1,
      findings: [{ rule: "not-rendered", message: expect.stringContaining(words) }],
    });
  });
});

describe("a kustomization", () => {
  const APP = { "app.yaml": application() };
  const having = (rest, more = {}) => ({
    "kustomization.yaml": `namespace: a\nresources: [app.yaml]\n${rest}\n`,
    ...more,
  });

  test("is an error without Kustomize, unless it changes no Application", async () => {
    const root = folder({
      ...under("changes", { ...APP, ...having("") }),
      ...under("gathers", { ...APP, "kustomization.yaml": "resources: [app.yaml]\n" }),
      ...under("foreign", { "app.yaml": "apiVersion: argoproj.io/v1alpha1\nkind: Application\n", ...having("") }),
      ...under("flux", {
        ...APP,
        "kustomization.yaml": "apiVersion: kustomize.toolkit.fluxcd.io/v1\nkind: Kustomization\nspec: {path: ./}\n",
      }),
    });
    const env = { PATH: pathWith() };
    expect(refusals(await validate(root, ["."], { env }))).toEqual({
      changes: expect.stringContaining("nor kubectl is on the PATH"),
    });
    expect((await validate(root, [".", "--no-render"], { env })).status).toBe(0);
  });

  test("is refused if it would fetch, run a plugin or read outside the repository", async () => {
    const url = "https://example.invalid/x";
    const outside = folder({ "kustomization.yaml": "", "secret.txt": "s" });
    const plugin = `{apiVersion: builtin, kind: PatchTransformer, metadata: {name: p}, path: "${url}"}`;
    const cases = {
      base: [having("bases: [github.com/example/repo//base]"), "would fetch"],
      ssh: [having('components: ["git@example.invalid:a/b"]'), "would fetch"],
      token: [having('crds: ["https://user:token@example.invalid/x"]'), "fetch https://example.invalid/x"],
      patch: [having(`patches: [{path: "${url}"}]`), "would fetch"],
      cased: [having(`PatchesStrategicMerge: ["${url}"]`), "would fetch"],
      merged: [having(`metadata: &m {path: "${url}"}\nopenapi: {<<: *m}`), "would fetch"],
      generator: [having(`configMapGenerator: [{name: m, files: ["key=${url}"]}]`), "would fetch"],
      inline: [having(`transformers: ['${plugin}']`), "would fetch"],
      config: [having("transformers: [t.yaml]", { "t.yaml": `${plugin}\n` }), "would fetch"],
      deep: [having("bases: [inner]", { "inner/kustomization.yaml": `resources: ["${url}"]\n` }), "would fetch"],
      rewritten: [having("transformers: [t]", { "t/kustomization.yaml": "namePrefix: a\n" }), "rewrites the configs"],
      exec: [
        having("generators: [g.yaml]", { "g.yaml": "apiVersion: example.com/v1\nkind: Run\n" }),
        "no plugin is run",
      ],
      inflated: [
        having("generators: [g.yaml]", { "g.yaml": "apiVersion: builtin\nkind: HelmChartInflationGenerator\n" }),
        "no plugin is run",
      ],
      helm: [having("helmCharts: [{name: a}]"), "no plugin is run"],
      above: [having(`bases: ["${"../".repeat(30)}${outside}"]`), "outside the repository"],
      absolute: [having(`secretGenerator: [{name: s, envs: ["${outside}/secret.txt"]}]`), "outside the repository"],
      link: [having("configMapGenerator: [{name: m, files: [notes.txt]}]"), "outside the repository"],
      missing: [having("bases: [../nowhere]"), "no file or folder"],
    };
    await expectRefusals(cases, APP, (root) =>
      fs.symlinkSync(path.join(outside, "secret.txt"), path.join(root, "link/notes.txt")),
    );
  });

  test("with a remote base is an error if it patches an Application, and else named in a warning", async () => {
    const patching = (field) => `resources: ["https://example.invalid/x"]
patches: [{target: {kind: Application}, patch: "[{op: remove, path: /spec/${field}}]"}]\n`;
    const { env, runs } = recorders();
    const root = folder({
      "ours/kustomization.yaml": patching("policies"),
      "argo/kustomization.yaml": patching("source"),
    });
    const run = await validate(root, ["."], { env });
    expect(refusals(run)).toEqual({ ours: expect.stringContaining("would fetch") });
    expect(run.stderr).toMatch(/remote bases of `argo\/kustomization.yaml`, if there are any, were not checked/);
    expect(runs()).toEqual([]);
  });

  test("with a remote base is not built offline, and never with leave to read above its folder", async () => {
    const { env, runs } = recorders();
    const listing = (...more) => `namespace: a\nresources: [${["../app.yaml", ...more]}]\n`;
    const root = folder({ ...APP, "a/kustomization.yaml": listing('"https://example.invalid/x"') });
    await validate(root, [".", "--allow-remote", "--offline"], { env });
    expect(runs()).toEqual([]);
    await validate(root, [".", "--allow-remote"], { env: { ...env, VELAGATE_OFFLINE: "" } });
    await validate(write(root, { "a/kustomization.yaml": listing() }), ["."], { env });
    expect(runs().map(({ args }) => args.slice(2))).toEqual([[], ["--load-restrictor=LoadRestrictionsNone"]]);
  });

  test("is an error if it does not parse", async () => {
    const { env, runs } = recorders();
    const { found } = await validate(folder({ ...APP, ...having("patches: [") }), ["."], { env });
    expect(found).toEqual(["kustomization.yaml:3 invalid-yaml"]);
    expect(runs()).toEqual([]);
  });

  test("is built from a copy of what it names, by a Kustomize that cannot clone", async () => {
    const { env, runs } = recorders();
    await validate(write(folder(APP), having("", { "secret.txt": "s" })), ["."], { env });
    const [{ args, env: seen, texts }] = runs();
    expect(args).toEqual(["build", expect.stringMatching(/^\.\/files\//)]);
    expect(
      Object.keys(texts)
        .map((file) => path.basename(file))
        .sort(),
    ).toEqual(["app.yaml", "kustomization.yaml"]);
    expect(seen.GIT_ALLOW_PROTOCOL).toBe("none");
  });
});
