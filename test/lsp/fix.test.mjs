import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder, git, ROOT, repository, validate, velagate } from "../cli/support.mjs";
import { HEAD, PROJECT, SERVICE, SOUND } from "./support.mjs";

const read = (root, name = "app.yaml") => fs.readFileSync(path.join(root, name), "utf8");
const check = (root, ...flags) => validate(root, [".", ...flags], { definitions: [] });
const withLines = (...lines) => SOUND + lines.map((line) => `        ${line}\n`).join("");

/** Gives each line to a file of its own, and tells what one run makes of them. */
async function afterFixing(lines, flags, { files = PROJECT, wrap = withLines } = {}) {
  const named = (line, n) => wrap(line).replace("shop", `shop-${n}`).replace("name: web", `name: web-${n}`);
  const root = folder({ ...files, ...Object.fromEntries(lines.map((line, n) => [`${n}.yaml`, named(line, n)])) });
  await check(root, "--fix", ...flags);
  return lines.map((_, n) => read(root, `${n}.yaml`).trimEnd().split("\n").at(-1).trim());
}

const SAFE = [
  ["env: [{name: A, value: 1.10}] # as written", 'env: [{name: A, value: "1.10"}] # as written'],
  ["labels: {a: yes, b: 0x1F, c: 010, d: 1e3}", 'labels: {a: "yes", b: "0x1F", c: "010", d: "1e3"}'],
  ["labels: {id: 12345678901234567890}", 'labels: {id: "12345678901234567890"}'],
  ["port: '8080'", "port: 8080"],
  ['debug: "true"', "debug: true"],
  ["pull: 'ALWAYS'", "pull: 'Always'"],
];
const GUESSES = [
  ["pull: Alwais", "pull: Always"],
  ["debgu: true", "debug: true"],
  ['prot: "80"', "port: 80"],
];
const LEFT_ALONE = ['port: "010"', "prot: high", "labels: {a: &one 1, b: *one}", "labels: {a: !!int 1}"];

test("--fix applies the safe fixes, and --unsafe-fixes the guesses that bring no error", async () => {
  const before = [...SAFE, ...GUESSES].map(([line]) => line);
  const [safe, guessed] = [SAFE, GUESSES].map((pairs) => pairs.map(([, line]) => line));
  const lines = [...before, ...LEFT_ALONE];
  expect(await afterFixing(lines, [])).toEqual([...safe, ...lines.slice(SAFE.length)]);
  expect(await afterFixing(lines, ["--unsafe-fixes"])).toEqual([...safe, ...guessed, ...LEFT_ALONE]);
});

const RAW = `raw: {
	type: "component"
	attributes: workload: type: "autodetects.core.oam.dev"
}
template: {
	parameter: {...}
	output: parameter
}
`;
const pod = (spec) => `{apiVersion: v1, kind: Pod, spec: {${spec}}}`;
const container = (more) => pod(`containers: [{name: a, image: a, ${more}}]`);
const OBJECTS = {
  safe: [
    [container("args: [--port, 80]"), "80", '"80"'],
    [container("imagePullPolicy: always"), "always", "Always"],
    ['{apiVersion: v1, kind: Service, spec: {ports: [{port: 80, targetPort: "81"}]}}', '"81"', "81"],
    // The port's fault shows only once the container has its name.
    [pod("containers: [{name: 1, image: a, ports: [{containerPort: 0}]}]"), "name: 1", 'name: "1"'],
  ],
  guessed: [
    [container("resources: {limits: {memory: 512MB}}"), "512MB", "512Mi"],
    [container("workingDri: /"), "workingDri", "workingDir"],
    [
      pod("containers: [{name: a, image: a}], volumes: [{name: a, secret: {secretName: a, defaultMode: 644}}]"),
      "644",
      "420",
    ],
    [
      "{apiVersion: policy/v1beta1, kind: PodDisruptionBudget, spec: {selector: {matchLabels: {a: b}}}}",
      "v1beta1",
      "v1",
    ],
  ],
  secret: [["{apiVersion: v1, kind: Secret, stringData: {pin: 1234}}"]],
};

test("faults of Kubernetes objects are fixed at the user's line, except in a Secret", async () => {
  const cases = Object.values(OBJECTS).flat();
  const setting = {
    files: { ...PROJECT, "definitions/raw.cue": RAW },
    wrap: (line) => `${HEAD}    - name: web\n      type: raw\n      properties:\n        ${line}\n`,
  };
  const lines = cases.map(([line]) => line);
  const mended = cases.map(([line, from = "", to = ""]) => line.replace(from, to));
  expect(await afterFixing(lines, [], setting)).toEqual(
    lines.map((line, n) => (n < OBJECTS.safe.length ? mended[n] : line)),
  );
  expect(await afterFixing(lines, ["--unsafe-fixes"], setting)).toEqual(mended);
});

test("a safe fix is kept though it uncovers the fault of another line", async () => {
  const text = `${HEAD}    - name: web\n      type: raw\n      properties: ${container("ports: [{containerPort: 0}]").replace("v1,", "v1, size: '1',")}\n`;
  const raw = RAW.replace("{...}", "{size: int, ...}").replace(
    "output: parameter",
    'output: {apiVersion: "v1", kind: "Pod", spec: parameter.spec}',
  );
  const root = folder({ ...PROJECT, "definitions/raw.cue": raw, "app.yaml": text });
  const { findings } = await check(root, "--fix");
  expect(read(root)).toContain("size: 1,");
  expect(findings.filter(({ severity }) => severity === "error")).toMatchObject([{ rule: "invalid-object" }]);
});

test("a finding carries its fix in JSON and SARIF, and the summary counts them", async () => {
  const root = folder({ ...PROJECT, "app.yaml": withLines('port: "80"', "debgu: true") });
  const { findings, summary } = await check(root);
  expect(findings.map(({ fix }) => fix)).toEqual([
    { title: 'Change "80" to 80', safe: true, edits: [{ line: 12, column: 15, endColumn: 19, text: "80" }] },
    { title: "Change debgu to debug", safe: false, edits: [{ line: 13, column: 9, endColumn: 14, text: "debug" }] },
  ]);
  expect(summary).toMatchObject({ fixable: 1, fixableUnsafely: 1 });
  expect((await velagate(root, ["validate", "."])).stdout).toContain(
    "1 fixable with --fix, 1 more with --fix --unsafe-fixes",
  );
  const [{ results }] = JSON.parse((await velagate(root, ["validate", ".", "-o", "sarif"])).stdout).runs;
  expect(results[0].fixes[0].artifactChanges).toEqual([
    {
      artifactLocation: { uri: "app.yaml" },
      replacements: [
        { deletedRegion: { startLine: 12, startColumn: 15, endColumn: 19 }, insertedContent: { text: "80" } },
      ],
    },
  ]);
});

test("--diff writes nothing and prints what git applies, and the exit code is that of what remains", async () => {
  const faulty = withLines('port: "80"').replaceAll("\n", "\r\n");
  const root = repository({ ...PROJECT, "app.yaml": faulty });
  const shown = await velagate(root, ["validate", ".", "--fix", "--diff"]);
  expect([shown.status, read(root)]).toEqual([1, faulty]);
  git(root, "apply", path.join(folder({ patch: shown.stdout }), "patch"));
  expect(read(root)).toBe(faulty.replace('"80"', "80"));

  git(root, "checkout", ".");
  expect(await check(root, "--fix")).toMatchObject({ status: 0, stderr: "fixed 1 fault in 1 file\n" });
  fs.writeFileSync(path.join(root, "app.yaml"), withLines('port: "80"', "debug: 3"));
  expect(await check(root, "--fix")).toMatchObject({ status: 1, found: ["app.yaml:13 invalid-parameter"] });
  expect((await check(root, "--diff")).stderr).toContain("--diff needs --fix");
});

test("a safe fix that leaves or brings an error is dropped, and its neighbour is kept", async () => {
  const picky = SERVICE.replace("| int", "| int & <999").replace(
    "\toutput:",
    '\tif parameter.port == 80 {errs: ["taken"]}\n$&',
  );
  const files = {
    "a.yaml": withLines('port: "80"'),
    "b.yaml": withLines('port: "8000"', "pull: never").replace("shop", "b"),
  };
  const root = folder({ ...PROJECT, "definitions/service.cue": picky, ...files });
  const { stderr } = await check(root, "--fix");
  expect(stderr).toMatch(/a.yaml:12: left out.*\n.*b.yaml:12: left out/);
  expect([read(root, "a.yaml"), read(root, "b.yaml")]).toEqual([
    files["a.yaml"],
    files["b.yaml"].replace("never", "Never"),
  ]);
});

test("no fix is offered that would double a key, and a type keeps its version", async () => {
  const root = folder({
    ...PROJECT,
    "a.yaml": withLines("debug: true", "debgu: false"),
    "b.yaml": SOUND.replace("shop", "b").replace("type: service", "type: servise@v1"),
  });
  const { findings } = await check(root);
  expect(findings.map(({ rule, fix }) => [rule, fix?.title])).toEqual([
    ["unknown-parameter", undefined],
    ["unknown-definition", "Change servise@v1 to service@v1"],
  ]);
});

test("with --only-new, an old fault is not fixed", async () => {
  const root = repository({ ...PROJECT, "app.yaml": withLines('port: "80"') });
  fs.appendFileSync(path.join(root, "app.yaml"), "        pull: never\n");
  await check(root, "--fix", "--base", "HEAD", "--only-new");
  expect(read(root)).toBe(withLines('port: "80"', "pull: Never"));
});

test("generated text and standard input are left alone", async () => {
  const faulty = withLines('port: "80"');
  const files = {
    "a.yaml": `# Code generated by a tool. DO NOT EDIT.\n${faulty}`,
    "b.yaml": `---\n# Source: shop/templates/app.yaml\n${faulty}`,
  };
  const root = folder({ ...PROJECT, ...files });
  const { status, summary } = await check(root, "--fix");
  expect([status, summary.fixable]).toEqual([1, undefined]);
  for (const [name, text] of Object.entries(files)) expect(read(root, name)).toBe(text);
  const piped = await velagate(root, ["validate", "-", "--fix"], { input: faulty });
  expect(piped).toMatchObject({ status: 1, stderr: expect.stringContaining("<stdin> is not fixed") });
  expect(await velagate(root, ["validate", "-", "a.yaml", "--fix"], { input: faulty })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cannot take a pipe together with files"),
  });
});

test("a file is replaced whole, and keeps its mode and the links to it", async () => {
  const faulty = withLines('port: "80"');
  const root = folder({ ...PROJECT, "kept/real.yaml": faulty });
  const real = path.join(root, "kept/real.yaml");
  fs.chmodSync(real, 0o640);
  fs.symlinkSync(real, path.join(root, "app.yaml"));
  const reader = fs.openSync(real);
  await velagate(root, ["validate", "app.yaml", "--fix"]);
  expect(fs.readFileSync(reader, "utf8")).toBe(faulty);
  fs.closeSync(reader);
  expect(read(root, "kept/real.yaml")).toContain("port: 80");
  expect([fs.statSync(real).mode & 0o777, fs.readdirSync(path.dirname(real))]).toEqual([0o640, ["real.yaml"]]);
  expect(fs.readlinkSync(path.join(root, "app.yaml"))).toBe(real);
});

test("a Policy is fixed in its own file, and JSON stays JSON", async () => {
  const policy = (value) =>
    `apiVersion: core.oam.dev/v1alpha1\nkind: Policy\nmetadata: {name: where}\ntype: topology\nproperties: {namespace: ${value}}\n`;
  const properties = { image: 7, port: "80", owner: { tenant: "a" } };
  const spec = {
    components: [{ name: "web", type: "service", properties }],
    workflow: { steps: [{ name: "go", type: "deploy", properties: { policies: ["where"] } }] },
  };
  const application = { apiVersion: "core.oam.dev/v1beta1", kind: "Application", metadata: { name: "shop" }, spec };
  const root = folder({
    ...PROJECT,
    "app.json": JSON.stringify(application),
    "policy.yaml": policy("2024"),
    "definitions/deploy.cue": read(ROOT, "test/fixtures/definitions/deploy.cue"),
  });
  expect((await check(root, "--fix")).findings).toEqual([]);
  expect(read(root, "policy.yaml")).toBe(policy('"2024"'));
  expect(JSON.parse(read(root, "app.json")).spec.components[0].properties).toMatchObject({ image: "7", port: 80 });
});

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  // A comment in Latin-1, which is not valid UTF-8.
  (text) => Buffer.concat([Buffer.from("# caf\xe9 \xe2\x82\n", "latin1"), Buffer.from(text)]),
];

test("fixing changes only the faulty scalars, byte for byte, and fixing again changes nothing", async () => {
  const same = (...texts) => fc.constantFrom(...texts.map((text) => [text, text]));
  const quoted = fc
    .constantFrom("1", "1.50", "-0", "0o17", "1_000", "on", "No", "TRUE")
    .map((bare) => [bare, `"${bare}"`]);
  const lineOf = (key, values) =>
    fc
      .tuple(values, fc.constantFrom(" ", "   ", "\n            "), fc.constantFrom("", "  ", " # 😀 '5'", "\n\n# é"))
      .map(([pair, gap, rest]) => pair.map((value) => `        ${key}:${gap}${value}${rest}\n`));
  const properties = fc.tuple(
    lineOf("image", fc.oneof(quoted, same("nginx", "'1'", "&unused x"))),
    lineOf("port", fc.oneof(fc.constantFrom(['"80"', "80"], ["'443'", "443"]), same("80", "high"))),
    lineOf("pull", fc.oneof(fc.constantFrom(["never", "Never"], ['"ALWAYS"', '"Always"']), same("Never", "Nevr"))),
    lineOf(
      "owner",
      quoted.map((pair) => pair.map((value) => `{phone: "😀 日本", tenant: ${value}}`)),
    ),
  );
  const file = fc.record({
    components: fc.array(properties, { minLength: 1, maxLength: 3 }),
    lineEnds: fc.constantFrom(["\n"], ["\r\n"], ["\r\n", "\n"]),
    encode: fc.constantFrom(...ENCODINGS),
    endsLastLine: fc.boolean(),
  });
  const files = fc.sample(file, { seed: 14, numRuns: 150 }).map(({ components, lineEnds, encode, endsLastLine }, n) =>
    [0, 1].map((side) => {
      const items = components.map(
        (lines, at) =>
          `    - name: c${n}-${at}\n      type: service\n      properties:\n${lines.map((pair) => pair[side]).join("")}`,
      );
      let line = 0;
      const text = (HEAD.replace("shop", `shop-${n}`) + items.join("")).slice(0, endsLastLine ? undefined : -1);
      return encode(text.replace(/\n/g, () => lineEnds[line++ % lineEnds.length]));
    }),
  );
  const root = folder({ ...PROJECT, ...Object.fromEntries(files.map(([faulty], n) => [`${n}.yaml`, faulty])) });
  const contents = () => files.map((_, n) => fs.readFileSync(path.join(root, `${n}.yaml`), "latin1"));
  const expected = files.map(([, mended]) => mended.toString("latin1"));
  expect((await check(root, "--fix")).stderr).toMatch(/^fixed \d+ faults in 150 files/);
  expect(contents()).toEqual(expected);
  expect((await check(root, "--fix")).stderr).toBe("");
  expect(contents()).toEqual(expected);

  await check(root, "--fix", "--unsafe-fixes");
  const guessed = contents();
  expect(guessed).not.toEqual(expected);
  await check(root, "--fix", "--unsafe-fixes");
  expect(contents()).toEqual(guessed);
});
