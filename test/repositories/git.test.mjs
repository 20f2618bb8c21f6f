import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { createValidator } from "../../dist/index.js";
import {
  application,
  commit,
  DEFINITIONS,
  definition,
  folder,
  git,
  repository,
  validate,
  write,
} from "../cli/support.mjs";
import { CHART, ledger, pathWith, under } from "./support.mjs";

const faults = ({ found }) => found.filter((each) => !each.endsWith("not-checked"));
const sinceHead = async (root, checked = ".") => faults(await validate(root, [checked, "--base", "HEAD"]));

describe("a submodule", () => {
  const withSubmodule = () => {
    const root = repository({ "own.yaml": application() });
    git(root, "-c", "protocol.file.allow=always", "submodule", "add", repository({ "a.yaml": ledger("acme") }), "apps");
    return commit(root);
  };

  test("is compared with the commit that the base records, even after a commit inside it", async () => {
    const root = withSubmodule();
    commit(write(path.join(root, "apps"), { "a.yaml": ledger("other") }));
    for (const checked of [".", "apps"])
      expect(await sinceHead(root, checked)).toEqual(["apps/a.yaml:11 immutable-field"]);
  });

  test("is warned of if it is not checked out", async () => {
    const root = withSubmodule();
    git(root, "submodule", "deinit", "apps");
    expect((await validate(root, [".", "--base", "HEAD"])).stderr).toContain("the submodule apps is not checked out");
  });
});

test("a tracked file is checked even if .gitignore matches it or its folder", async () => {
  const root = repository({ "a.gen.yaml": application("{}"), "out/deep/b.yaml": application("{}") });
  write(root, {
    ".gitignore": "*.gen.yaml\nout/\n",
    "c.gen.yaml": application("{}"),
    "out/deep/d.yaml": application("{}"),
  });
  expect((await validate(root)).results.map(({ file }) => file)).toEqual(["a.gen.yaml", "out/deep/b.yaml"]);
});

test("before the first commit, everything is new", async () => {
  const root = folder({ "a.yaml": application() });
  git(root, "init");
  expect((await validate(root, [".", "--base", "HEAD"])).status).toBe(0);
  expect((await validate(root, [".", "--base", "mian"])).status).toBe(2);
});

describe("an earlier version that cannot be read", () => {
  const broken = `${ledger("acme")}  policies: [\n`;

  test("stops a run with --old, even beside a sound one", async () => {
    const root = folder({ "old.yaml": `${application()}---\n${broken}`, "new.yaml": ledger("other") });
    expect(await validate(root, ["new.yaml", "--old", "old.yaml"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("old.yaml:"),
    });
  });

  test("is a warning with --base, for the Applications that it may have held", async () => {
    const root = repository({
      "a.yaml": broken,
      "b.yaml": application(),
      "c.yaml": `${ledger("acme", "c")}      traits: b\n`,
    });
    fs.renameSync(path.join(root, "a.yaml"), path.join(root, "moved.yaml"));
    write(root, { "moved.yaml": ledger("other"), "c.yaml": ledger("other", "c"), "new.yaml": ledger("acme", "new") });
    expect((await sinceHead(root)).map((each) => each.replace(/:\d+/, ""))).toEqual([
      "c.yaml unchecked-update",
      "moved.yaml unchecked-update",
    ]);
  });

  test("is a warning in the library", async () => {
    const validator = await createValidator({ definitions: [DEFINITIONS] });
    const { findings } = validator.validate(ledger("other"), { old: broken }).results[0];
    expect(findings).toContainEqual(expect.objectContaining({ rule: "unchecked-update", severity: "warning" }));
  });
});

test("a change to an immutable integer beyond 2^53 is seen, on any thread", async () => {
  const account = definition("account", "{\n          // +immutable\n          id: int\n        }").replace(
    "data: parameter",
    'data: id: "\\(parameter.id)"',
  );
  const apps = (id) =>
    Object.fromEntries(
      Array.from({ length: 4 }, (_, index) => [
        `${index}.yaml`,
        `${application(`{id: ${id}}`, { type: "account", name: `a${index}` })}#${"-".repeat(60_000)}\n`,
      ]),
    );
  const root = write(repository({ "account.yaml": account, ...apps("9007199254740992") }), apps("9007199254740993"));
  const { findings } = await validate(root, [".", "--base", "HEAD", "-j", "2"]);
  expect(findings.filter(({ rule }) => rule === "immutable-field")).toHaveLength(4);
});

describe("--only-new", () => {
  const onlyNew = (root, options) => validate(root, [".", "--base", "HEAD", "--only-new"], options);
  const components = (...lines) =>
    application().replace(/ {4}- name[\s\S]*/, lines.map((line) => `    - ${line}\n`).join(""));
  const [web, api] = ["web", "api"].map((name) => `{name: ${name}, type: service, properties: {image: a, port: 0}}`);

  test("counts old faults wherever they have moved, and fails for none of them", async () => {
    const root = repository({ "a.yaml": components(web), "broken.yaml": `${application("{", { name: "b" })}` });
    fs.rmSync(path.join(root, "a.yaml"));
    write(root, {
      "apps/z.yaml": `# Moved.\n${components("{name: new, type: service, properties: {image: a}}", web)}`,
    });
    expect(await onlyNew(root)).toMatchObject({
      status: 0,
      found: [],
      summary: { existing: 2, errors: 0, invalid: 0 },
    });
  });

  test("fails for the same fault in another component, a copy or another value", async () => {
    const root = repository({ "a.yaml": components(web), "b.yaml": components(web).replace("blog", "b") });
    write(root, {
      "a.yaml": components(api, web),
      "copy/a.yaml": components(web),
      "b.yaml": components(web.replace("0", "-1")).replace("blog", "b"),
    });
    expect((await onlyNew(root)).found).toEqual([
      "a.yaml:7 invalid-parameter",
      "b.yaml:7 invalid-parameter",
      "copy/a.yaml:7 invalid-parameter",
    ]);
  });

  test("takes a parameter that is still missing as old, and a further one as new", async () => {
    const without = (...names) =>
      names.reduce(
        (text, name) => text.replace(new RegExp(` +${name}:.*\\n`), ""),
        `${ledger("acme")}        engine: mysql\n`,
      );
    const root = repository({
      "a.yaml": without("storage", "governance"),
      "b.yaml": without("storage").replace("ledger", "b"),
    });
    write(root, { "a.yaml": without("storage"), "b.yaml": without("storage", "governance").replace("ledger", "b") });
    expect((await onlyNew(root)).findings.filter(({ rule }) => rule === "missing-parameter")).toMatchObject([
      { file: "b.yaml" },
    ]);
  });

  test("fails for what a changed or a new definition breaks, and for an immutable change", async () => {
    const root = repository({
      "apps/a.yaml": application("{size: big}", { type: "box" }),
      "apps/b.yaml": application(undefined, { name: "b" }),
      "apps/c.yaml": ledger("acme"),
      "defs/box.yaml": definition("box", "{size: string}"),
    });
    write(root, {
      "defs/box.yaml": definition("box", '{size: "small"}'),
      "defs/service.yaml": definition("service", "{image: int}"),
      "apps/c.yaml": ledger("other"),
    });
    const run = await validate(root, ["apps", "--base", "HEAD", "--only-new"], { definitions: [DEFINITIONS, "defs"] });
    expect(faults(run)).toEqual([
      "apps/a.yaml:9 invalid-parameter",
      "apps/b.yaml:9 invalid-parameter",
      "apps/c.yaml:11 immutable-field",
    ]);
  });

  test("fails for a second fault that reads like the old one, and for a warning that has become an error", async () => {
    const env = (...names) =>
      components(
        `{name: web, type: service, properties: {image: a, env: [${names.map((name) => `{name: ${name}, value: 1}`)}]}}`,
      );
    const root = repository({ "a.yaml": env("A") });
    write(root, { "a.yaml": env("A", "A") });
    expect((await onlyNew(root)).findings.filter(({ rule }) => rule === "invalid-parameter")).toHaveLength(1);

    const guessed = repository({
      "x/box.yaml": definition("box", "{}"),
      "y/box.yaml": definition("box", "{size: string}"),
      "a.yaml": application("{}", { type: "box" }),
    });
    fs.rmSync(path.join(guessed, "x/box.yaml"));
    expect((await onlyNew(guessed)).found).toEqual(["a.yaml:9 missing-parameter"]);
  });

  test("fails for a copy whose original lies outside the inputs", async () => {
    const root = write(repository({ "prod/a.yaml": components(web) }), { "dev/a.yaml": components(web) });
    expect((await validate(root, ["dev", "--base", "HEAD", "--only-new"])).found).toEqual([
      "dev/a.yaml:7 invalid-parameter",
    ]);
  });

  test("fails if Helm or Kustomize is missing, though the base lacked it too", async () => {
    const overlay = { "kustomization.yaml": "namespace: a\nresources: [a.yaml]\n", "a.yaml": application() };
    const root = repository({ ...under("chart", CHART), ...under("overlay", overlay) });
    const { findings } = await onlyNew(root, { env: { PATH: pathWith() } });
    expect(findings.map(({ file }) => file)).toEqual(["chart/templates/app.yaml", "overlay/kustomization.yaml"]);
  });

  test("works with --old, and needs that or --base", async () => {
    const root = folder({ "old.yaml": components(web), "new.yaml": components(web, api) });
    expect((await validate(root, ["new.yaml", "--old", "old.yaml", "--only-new"])).found).toEqual([
      "new.yaml:8 invalid-parameter",
    ]);
    expect(await validate(root, ["new.yaml", "--only-new"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--base"),
    });
  });
});
