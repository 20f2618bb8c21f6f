import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import { create } from "tar";
import { onTestFinished, TestRunner } from "vitest";

export const ROOT = path.join(import.meta.dirname, "../..");
export const CLI = path.join(ROOT, "dist/cli.js");
export const DEFINITIONS = path.join(ROOT, "examples/definitions");

export const example = (name) => fs.readFileSync(path.join(ROOT, "examples", name), "utf8");

export function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  }
  return root;
}

/** A new folder with these files, which lasts as long as the test. */
export function folder(files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "velagate-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  return write(root, files);
}

/** Nothing of the developer's settings, proxy or cache comes through, and nothing is downloaded unless a test asks. */
export function environment(more = {}) {
  const { PATH, SystemRoot } = process.env;
  const git = { GIT_CONFIG_GLOBAL: os.devNull, GIT_CONFIG_NOSYSTEM: "1" };
  return { PATH, SystemRoot, ...git, VELAGATE_OFFLINE: "1", VELAGATE_CACHE_DIR: folder(), ...more };
}

/** Runs the built program in `cwd`. */
export async function velagate(cwd, args, { input, env, node = [] } = {}) {
  const child = spawn(process.execPath, [...node, CLI, ...args], { cwd, env: environment(env) });
  child.stdin.on("error", () => {}).end(input);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { status, stdout, stderr };
}

/** `validate -o json` with the example definitions. `found` has each finding as `file:line rule`. */
export async function validate(cwd, args = ["."], { definitions = [DEFINITIONS], ...options } = {}) {
  const run = await velagate(
    cwd,
    ["validate", ...args, ...definitions.flatMap((each) => ["-d", each]), "-o", "json"],
    options,
  );
  const { results = [], summary } = run.stdout === "" ? {} : JSON.parse(run.stdout);
  const findings = results.flatMap(({ file, findings }) => findings.map((finding) => ({ file, ...finding })));
  return {
    ...run,
    results,
    summary,
    findings,
    found: findings.map(({ file, line, rule }) => `${file}:${line} ${rule}`),
  };
}

/** The path of a program. `npm test` needs Node alone, so without the program the running test is skipped. */
export function programOrSkip(name) {
  const found = process.env.PATH.split(path.delimiter)
    .map((each) => path.resolve(each, name))
    .find(fs.existsSync);
  if (!found) TestRunner.getCurrentTest().context.skip(`needs ${name}`);
  return found;
}

export function git(cwd, ...args) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "init.defaultBranch=main"];
  return execFileSync(programOrSkip("git"), [...identity, ...args], {
    cwd,
    env: environment(),
    encoding: "utf8",
    stdio: "pipe",
  });
}

export function commit(root) {
  git(root, "add", "-A");
  git(root, "commit", "-m", "change");
  return root;
}

export function repository(files) {
  const root = folder(files);
  git(root, "init");
  return commit(root);
}

/** A .tgz of these files. */
export function archive(files) {
  const root = folder(files);
  create({ cwd: root, gzip: true, sync: true, file: path.join(root, ".packed") }, Object.keys(files));
  return fs.readFileSync(path.join(root, ".packed"));
}

/** An Application whose one component has these properties, on line 9. */
export function application(properties = "{image: nginx}", { name = "blog", type = "service" } = {}) {
  return `apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: ${name}
spec:
  components:
    - name: web
      type: ${type}
      properties: ${properties}
`;
}

/** A ComponentDefinition whose `parameter` is on line 12. */
export function definition(name, parameter, namespace = "vela-system") {
  return `apiVersion: core.oam.dev/v1beta1
kind: ComponentDefinition
metadata:
  name: ${name}
  namespace: ${namespace}
spec:
  workload: {type: autodetects.core.oam.dev}
  schematic:
    cue:
      template: |
        output: {apiVersion: "v1", kind: "ConfigMap", data: parameter}
        parameter: ${parameter}
`;
}

/** The files of a chart in the manner of vela-core. */
export function chart(parameter = "{image: string}") {
  return {
    "vela-core/Chart.yaml": "apiVersion: v2\nname: vela-core\nversion: 1.10.0\n",
    "vela-core/templates/controller.yaml": "{{- if .Values.on }}\nkind: Deployment\n{{- end }}\n",
    "vela-core/templates/defwithtemplate/webservice.yaml": definition(
      "webservice",
      parameter,
      '{{ include "systemDefinitionNamespace" . }}',
    ),
  };
}
