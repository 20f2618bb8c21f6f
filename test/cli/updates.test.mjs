import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import {
  application,
  commit,
  DEFINITIONS,
  definition,
  example,
  folder,
  git,
  repository,
  validate,
  velagate,
  write,
} from "./support.mjs";

const SHOP = example("apps/shop.yaml");
const CHANGED = example("updates/immutable-change.yaml");
const rules = ({ findings }) => findings.map(({ file, rule }) => `${file} ${rule}`);

describe("--old", () => {
  const check = (files) => validate(folder(files), ["new", "--old", "old"]);

  test("pairs by namespace and name, whatever the files are called", async () => {
    const elsewhere = CHANGED.replace("name: shop", "name: shop\n  namespace: other");
    const run = await check({ "old/a.yaml": SHOP, "new/b.yaml": CHANGED, "new/c.yaml": elsewhere });
    expect(run.found).toEqual(["new/b.yaml:23 immutable-field"]);
  });

  test("pairs namesakes by their paths", async () => {
    const files = {
      "old/dev/a.yaml": CHANGED,
      "old/prod/a.yaml": SHOP,
      "new/dev/a.yaml": CHANGED,
      "new/prod/a.yaml": CHANGED,
    };
    expect(rules(await check(files))).toEqual(["new/prod/a.yaml immutable-field"]);
  });

  test("refuses nothing where it cannot tell them apart, and says so", async () => {
    expect(rules(await check({ "old/a.yaml": CHANGED, "old/b.yaml": SHOP, "new/c.yaml": CHANGED }))).toEqual([
      "new/c.yaml not-checked",
    ]);
  });

  test("warns if it gives no Application", async () => {
    expect((await check({ "old/a.yaml": "", "new/a.yaml": CHANGED })).stderr).toContain("--old gives no Application");
    expect((await check({ "old/a.yaml": application(), "new/a.yaml": CHANGED })).stderr).toBe("");
  });

  test("stops at an old Application that does not parse", async () => {
    const run = await check({ "old/a.yaml": `${SHOP}  [`, "new/a.yaml": CHANGED });
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("old/a.yaml:24") });
  });
});

describe("--base", () => {
  const check = (root, input = ".", ref = "HEAD") => validate(root, [input, "--base", ref]);

  test("refuses a change, also from a folder below the root and in UTF-16", async () => {
    const root = repository({ "apps/my shöp.yaml": Buffer.from(`\ufeff${SHOP}`, "utf16le") });
    expect((await check(root)).status).toBe(0);
    write(root, { "apps/my shöp.yaml": CHANGED });
    expect(rules(await check(path.join(root, "apps")))).toEqual(["my shöp.yaml immutable-field"]);
    expect((await check(folder(), root)).status).toBe(1);
  });

  test("follows an Application to another file, even one that git does not know yet", async () => {
    const root = repository({ "all.yaml": `${application()}---\n${SHOP}` });
    write(root, { "all.yaml": application(), "moved/shop.yaml": CHANGED });
    expect(rules(await check(root, "moved"))).toEqual(["moved/shop.yaml immutable-field"]);
  });

  test("follows namesakes that git sees as renamed", async () => {
    const [first, second] = ["# one\n".repeat(80), "# another\n".repeat(80)];
    const root = repository({ "a.yaml": first + SHOP, "b.yaml": second + CHANGED });
    for (const name of ["a.yaml", "b.yaml"]) fs.rmSync(path.join(root, name));
    commit(write(root, { "x.yaml": second + CHANGED, "y.yaml": first + CHANGED }));
    expect(rules(await check(root, ".", "HEAD~1"))).toEqual(["y.yaml immutable-field"]);
  });

  test("takes a copy for another environment as new", async () => {
    const root = write(repository({ "prod/shop.yaml": SHOP }), { "dev/shop.yaml": CHANGED });
    expect(await check(root)).toMatchObject({ status: 0, found: [] });
  });

  test("explains a shallow clone, an unknown revision and a folder outside git", async () => {
    const origin = commit(write(repository({ "a.yaml": SHOP }), { "a.yaml": CHANGED }));
    const clone = folder();
    git(clone, "clone", "--depth", "1", pathToFileURL(origin).href, ".");
    const stops = (stderr) => ({ status: 2, stderr: expect.stringMatching(stderr) });
    expect(await check(clone, ".", "HEAD~1")).toMatchObject(stops(/shallow clone[\s\S]*fetch-depth: 0/));
    expect(await check(origin, ".", "mian")).toMatchObject(stops(/no revision `mian`/));
    expect(await validate(origin, [".", "--base=--output=x"])).toMatchObject(stops(/no revision `--output=x`/));
    expect(await check(folder({ "a.yaml": SHOP }))).toMatchObject(stops(/not a git repository/));
  });
});

describe("diff", () => {
  const diff = (root, ...args) => velagate(root, ["diff", ...args, "-d", DEFINITIONS]);
  const changesOf = ({ stdout }) =>
    JSON.parse(stdout).results.flatMap(({ changes }) =>
      changes.map(({ change, kind, name }) => `${change} ${kind} ${name}`),
    );

  test("shows the changed lines, and fails for them only if asked to", async () => {
    const root = folder({ "old.yaml": SHOP, "new.yaml": example("updates/new-image.yaml") });
    const { status, stdout } = await diff(root, "new.yaml", "--old", "old.yaml");
    expect(stdout.match(/^[-+].*/gm)).toEqual([
      expect.stringMatching(/^-.*storefront:1\.4$/),
      expect.stringMatching(/^\+.*storefront:1\.5$/),
    ]);
    expect(status).toBe(0);
    expect((await diff(root, "-f", "new.yaml", "--old", "old.yaml", "--exit-code")).status).toBe(1);
    expect(await diff(root, "old.yaml", "--old", "old.yaml", "--exit-code")).toMatchObject({
      status: 0,
      stdout: "no changes\n",
    });
  });

  test("lists what new and removed Applications deploy", async () => {
    const root = repository({ "apps/ledger.yaml": example("apps/ledger.yaml"), "elsewhere/shop.yaml": SHOP });
    fs.rmSync(path.join(root, "apps/ledger.yaml"));
    write(root, { "apps/blog.yaml": application() });
    const run = await diff(root, "apps", "--base", "HEAD", "-o", "json");
    expect(changesOf(run)).toEqual(["added Deployment web", "added Service web", "removed Database entries"]);
  });

  test("shows what a changed definition does to an unchanged Application", async () => {
    const root = repository({
      "app.yaml": application("{}", { type: "thing" }),
      "thing.yaml": definition("thing", '{size: *"s" | string}'),
    });
    write(root, { "thing.yaml": definition("thing", '{size: *"m" | string}') });
    expect((await diff(root, ".", "--base", "HEAD")).stdout).toContain("-  size: s\n+  size: m\n");
  });

  test("does not show what fails to render as removed", async () => {
    const run = await diff(
      folder({ "old.yaml": application(), "new.yaml": application("{}") }),
      "new.yaml",
      "--old",
      "old.yaml",
    );
    expect(run).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("missing parameters: image") });
  });

  test("needs something to compare with", async () => {
    expect(await diff(folder({ "a.yaml": SHOP }), "a.yaml")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--old"),
    });
  });
});
