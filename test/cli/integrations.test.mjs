import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import YAML from "yaml";
import {
  application,
  DEFINITIONS,
  environment,
  example,
  folder,
  programOrSkip,
  ROOT,
  repository,
  velagate,
  write,
} from "./support.mjs";

const read = (name) => YAML.parse(fs.readFileSync(path.join(ROOT, name), "utf8"));

/** Runs the action's last step as the runner does. */
function runAction(cwd, given) {
  const { inputs, runs } = read("action.yml");
  const { env, run } = runs.steps.at(-1);
  const filled = Object.entries(env).map(([name, expression]) => {
    const [, input] = /^\$\{\{ inputs\.([\w-]+) \}\}$/.exec(expression);
    return [name, given[input] ?? inputs[input].default];
  });
  const variables = environment({ ...Object.fromEntries(filled), GITHUB_ACTION_PATH: ROOT });
  return spawnSync(programOrSkip("bash"), ["--noprofile", "--norc", "-eo", "pipefail", "-c", run], {
    cwd,
    env: variables,
    encoding: "utf8",
  });
}

test("the GitHub Action annotates, writes SARIF, and takes its inputs as text", () => {
  const name = "my $(apps); too";
  const root = repository({ [`${name}/shop.yaml`]: example("apps/shop.yaml"), "other.yaml": application("{}") });
  const inputs = { paths: `${name}\n`, definitions: DEFINITIONS, base: "HEAD", sarif: "out.sarif" };
  expect(runAction(root, inputs)).toMatchObject({ status: 0, stdout: "1 checked, valid\n" });
  write(root, { [`${name}/shop.yaml`]: example("updates/immutable-change.yaml") });
  expect(runAction(root, inputs)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`::error file=${name}/shop.yaml,line=23`),
  });
  expect(JSON.parse(fs.readFileSync(path.join(root, "out.sarif"), "utf8")).runs[0].results).toHaveLength(1);
});

test("the pre-commit hook's command finds a broken Application", async () => {
  const [{ entry }] = read(".pre-commit-hooks.yaml");
  const root = folder({ "service.cue": example("definitions/service.cue"), "app.yaml": application("{}") });
  expect(await velagate(root, entry.split(" ").slice(1))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("missing-parameter"),
  });
});

test("the pre-commit hook runs for a commit that only deletes, and `npm pack` prints the archive's name alone", () => {
  expect(read(".pre-commit-hooks.yaml")).toMatchObject([{ always_run: true }]);
  const scripts = { prepare: "echo building" };
  const root = folder({
    ".npmrc": fs.readFileSync(path.join(ROOT, ".npmrc")),
    "package.json": JSON.stringify({ name: "hook", version: "1.0.0", scripts }),
  });
  const env = environment({ HOME: root, npm_config_update_notifier: "false" });
  expect(spawnSync("npm", ["pack", "--offline"], { cwd: root, env, encoding: "utf8" }).stdout).toBe("hook-1.0.0.tgz\n");
});

test("the GitHub Action passes on values, the release and --only-new", () => {
  const root = repository({ "app.yaml": application("{}"), "v.yaml": "a: 1\n" });
  const inputs = { definitions: DEFINITIONS, base: "HEAD", "only-new": "true", kubevela: "1.10", values: "v.yaml" };
  expect(runAction(root, inputs)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 existing finding"),
    stderr: expect.stringContaining("--values has no effect"),
  });
  expect(runAction(root, { ...inputs, kubevela: "latest" }).status).toBe(2);
});
