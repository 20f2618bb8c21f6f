import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { Header } from "tar";
import { expect, onTestFinished, test } from "vitest";
import YAML from "yaml";
import { application, archive, chart, DEFINITIONS, definition, example, folder, velagate, write } from "./support.mjs";

const APP = application("{image: nginx}", { type: "webservice" });

async function listen(handler) {
  const server = http.createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/**
 * A Helm repository on loopback, and a project that is pointed at it. Of vela-core, only 1.10.0 admits `APP`.
 * `intercept` may answer a request itself, by returning true.
 */
async function setUp({ releases, intercept = () => false, files = {} } = {}) {
  const all = releases ?? [
    { version: "1.9.0", bytes: archive(chart("{image: string, nine: string}")) },
    { version: "1.10.0", bytes: archive(chart()) },
    { version: "1.11.0-alpha.1", bytes: archive(chart("{image: int}")) },
    {
      name: "data",
      version: "v2.0.0",
      bytes: archive({ "data/definitions/database.cue": example("definitions/database.cue") }),
    },
  ];
  const bodies = new Map();
  const entries = {};
  for (const { name = "vela-core", version, bytes, ...more } of all) {
    const digest = createHash("sha256").update(bytes).digest("hex");
    entries[name] = [...(entries[name] ?? []), { name, version, digest, urls: [`${name}-${version}.tgz`], ...more }];
    bodies.set(`/charts/${name}-${version}.tgz`, bytes);
  }
  bodies.set("/charts/index.yaml", YAML.stringify({ apiVersion: "v1", entries }));
  const requests = [];
  const origin = await listen((request, reply) => {
    requests.push(request);
    const body = bodies.get(new URL(request.url, "http://127.0.0.1").pathname);
    if (!intercept(request, reply, requests.length)) reply.writeHead(body ? 200 : 404).end(body);
  });
  const [url, cache, project] = [`${origin}/charts`, folder(), folder({ "app.yaml": APP, ...files })];
  const env = {
    VELAGATE_OFFLINE: "",
    VELAGATE_CACHE_DIR: cache,
    VELAGATE_REPOSITORY: url,
    VELAGATE_ADDON_REPOSITORY: url,
  };
  const run = (args, more) => velagate(project, args.split(" "), { env: { ...env, ...more } });
  return {
    origin,
    url,
    requests,
    project,
    run,
    cached: () => fs.readdirSync(cache, { recursive: true }).filter((name) => /\.(yaml|cue)$/.test(name)),
  };
}

const stops = (stderr) => ({ status: 2, stderr: expect.stringMatching(stderr) });

test("the first run pulls the newest release and says so, and the next opens no socket", async () => {
  const { run, requests, url } = await setUp();
  expect(await run("validate .")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(`vela-core 1.10.0, from ${url}`),
  });
  expect(await run("validate .")).toMatchObject({ status: 0, stderr: "" });
  expect((await run("dry-run -f app.yaml --offline")).stdout).toContain("image: nginx");
  expect(requests.map((request) => request.url)).toEqual(["/charts/index.yaml", "/charts/vela-core-1.10.0.tgz"]);
});

test("the config pins the version, and names the repository and addons", async () => {
  const { run, url, project } = await setUp({ files: { "ledger.yaml": example("apps/ledger.yaml") } });
  write(project, { ".velagate.yaml": `builtins: {version: v1.9.0, repository: "${url}"}\naddons: [{name: data}]\n` });
  const { stdout, stderr } = await run("validate .", { VELAGATE_REPOSITORY: "" });
  expect(stderr).toMatch(/vela-core 1\.9\.0[\s\S]*data 2\.0\.0/);
  expect(stdout).toMatch(/missing parameters: nine[\s\S]*2 checked, 1 invalid/);
});

test("nothing is downloaded with --offline, with -d, or for definitions that are all at hand", async () => {
  const { run, requests } = await setUp({
    files: { "own/d.yaml": definition("webservice", "{image: string}"), "other/d.yaml": definition("other", "{}") },
  });
  expect(await run("validate app.yaml --offline")).toMatchObject(stops(/not in the cache[\s\S]*velagate def pull/));
  expect(await run("def pull --offline")).toMatchObject(stops(/not in the cache/));
  expect(await run("validate app.yaml -d other")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--builtins"),
  });
  expect((await run("validate .")).status).toBe(0);
  expect(requests).toEqual([]);
  expect((await run("validate app.yaml -d other --builtins")).status).toBe(0);
});

test("def pull prints a folder that -d can read, and --into follows the version", async () => {
  const releases = [
    { version: "1.0.0", bytes: archive({ ...chart(), "vela-core/templates/gone.yaml": definition("gone", "{}") }) },
    { version: "2.0.0", bytes: archive(chart()) },
  ];
  const { run, project } = await setUp({ releases, files: { "vendor/mine.yaml": definition("mine", "{}") } });
  const cacheFolder = (await run("def pull")).stdout.trim();
  expect((await run(`validate app.yaml -d ${cacheFolder}`)).status).toBe(0);
  const vendored = () =>
    fs.readdirSync(path.join(project, "vendor"), { recursive: true }).filter((name) => name.endsWith(".yaml"));
  await run("def pull --version 1.0.0 --into vendor");
  expect(
    vendored()
      .map((name) => path.basename(name))
      .sort(),
  ).toEqual(["gone.yaml", "mine.yaml", "webservice.yaml"]);
  await run("def pull --into vendor");
  expect(
    vendored()
      .map((name) => path.basename(name))
      .sort(),
  ).toEqual(["mine.yaml", "webservice.yaml"]);
});

test("an unknown chart or version is answered with what there is", async () => {
  const { run } = await setUp();
  expect(await run("def pull dta")).toMatchObject(stops(/did you mean `data`/));
  expect(await run("def pull --version 1.8.0")).toMatchObject(stops(/no version 1\.8\.0[\s\S]*`1\.10\.0`, `1\.9\.0`/));
});

test.each([
  ["a wrong digest", { digest: "0".repeat(64) }, /digest of vela-core 1\.0\.0 is/],
  ["an address that is not http", { urls: ["file:///chart.tgz"] }, /no http address/],
])("%s stores nothing", async (_, release, message) => {
  const { run, cached } = await setUp({ releases: [{ version: "1.0.0", bytes: archive(chart()), ...release }] });
  expect(await run("def pull")).toMatchObject(stops(message));
  expect(cached()).toEqual([]);
});

function tarOf(entries) {
  const blocks = entries.flatMap(({ text = "", ...fields }) => {
    const header = new Header({ type: "File", size: text.length, mode: 0o644, mtime: new Date(0), ...fields });
    header.encode();
    return [header.block, Buffer.concat([Buffer.from(text)], Math.ceil(text.length / 512) * 512)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

test("an archive can write nowhere but in the cache", async () => {
  const outside = folder();
  const text = definition("webservice", "{}");
  const releases = [
    { version: "1.0.0", bytes: tarOf([{ path: "c/../../escaped.yaml", text }]) },
    { version: "2.0.0", bytes: tarOf([{ path: path.join(outside, "d.yaml"), text }]) },
    {
      version: "3.0.0",
      bytes: tarOf([
        { path: "c/link", type: "SymbolicLink", linkpath: outside },
        { path: "c/link/d.yaml", text },
      ]),
    },
    { version: "4.0.0", bytes: tarOf([{ path: "c/d.yaml", size: 2 ** 30 }]) },
  ];
  const { run, cached } = await setUp({ releases });
  expect(await run("def pull --version 1.0.0")).toMatchObject(stops(/points outside the archive/));
  expect(await run("def pull --version 2.0.0")).toMatchObject(stops(/points outside the archive/));
  expect(await run("def pull --version 4.0.0")).toMatchObject(stops(/more than 100 MiB/));
  expect((await run("def pull --version 3.0.0")).status).toBe(0);
  expect(cached()).toHaveLength(1);
  expect(fs.readdirSync(outside)).toEqual([]);
});

test("a busy server, a cut connection and a redirect are ridden out", async () => {
  const mishaps = [
    (reply) => reply.writeHead(503).end(),
    (reply) => reply.writeHead(200, { "content-length": 999 }).write("entries", () => reply.destroy()),
    (reply) => reply.writeHead(302, { location: "index.yaml?again" }).end(),
  ];
  const { run } = await setUp({ intercept: (_, reply, count) => mishaps[count - 1]?.(reply) !== undefined });
  expect(await run("def pull")).toMatchObject({ status: 0, stderr: expect.stringContaining("503") });
});

test.each([
  [404, 1],
  [500, 4],
])("status %i is given up after %i attempts", async (status, attempts) => {
  const { run, requests, url } = await setUp({ intercept: (_, reply) => reply.writeHead(status).end() });
  expect(await run("validate .")).toMatchObject(
    stops(`cannot download ${url}/index.yaml: the server answered ${status}`),
  );
  expect(requests).toHaveLength(attempts);
});

test("the proxy variables are heeded", async () => {
  const { run, origin, requests } = await setUp();
  const direct = [];
  const repository = await listen((request, reply) => direct.push(request.url) && reply.writeHead(404).end());
  const env = { HTTP_PROXY: origin, VELAGATE_REPOSITORY: `${repository}/charts` };
  expect((await run("def pull", env)).status).toBe(0);
  expect([requests[0].url, direct]).toEqual([`${repository}/charts/index.yaml`, []]);
  await run("def pull", { ...env, NO_PROXY: "127.0.0.1" });
  expect(direct).toEqual(["/charts/index.yaml"]);
});

test("credentials in the address are sent and never shown", async () => {
  const { run, url, requests } = await setUp();
  const { status, stdout, stderr } = await run(`def pull --repo ${url.replace("//", "//ci:s3cret@")}`);
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(Array(2).fill(`Basic ${btoa("ci:s3cret")}`));
  expect(stdout + stderr).not.toContain("s3cret");
  expect(status).toBe(0);
});

test("several first runs at once all succeed", async () => {
  const { run, cached } = await setUp();
  const runs = await Promise.all([1, 2, 3].map(() => run("validate .")));
  expect(runs.map(({ status }) => status)).toEqual([0, 0, 0]);
  expect(cached()).toHaveLength(1);
});

/** As kubevela/catalog publishes an addon: no digest, the time of the upload, and a folder with metadata.yaml. */
const officialAddon = (name, files, metadata = "") => ({
  name,
  version: "1.0.0",
  digest: undefined,
  created: "2024-05-06T07:08:09.123456789Z",
  annotations: { "system.vela": ">=1.5.0" },
  bytes: archive({
    [`${name}/metadata.yaml`]: `name: ${name}\nversion: 1.0.0\n${metadata}`,
    ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`${name}/${file}`, text])),
  }),
});

test("an official addon is pulled without a digest, and one without definitions is no error", async () => {
  const releases = [
    officialAddon("data", { "definitions/database.cue": example("definitions/database.cue") }),
    officialAddon("velaux", { "template.cue": "output: {}\n" }),
  ];
  const { run, cached } = await setUp({ releases });
  for (const name of ["data", "velaux"]) expect((await run(`def pull ${name}`)).status).toBe(0);
  expect(cached()).toContainEqual(expect.stringMatching(/database\.cue$/));
});

test("the dependencies of an addon are pulled for a type that it lacks, and so are theirs", async () => {
  const releases = [
    officialAddon("flux", {}, "dependencies: [{name: data, version: 1.0.0}]\n"),
    officialAddon("data", { "definitions/box.yaml": definition("box", "{size: string}") }),
  ];
  const addon = (dependency) => ({
    "shop/metadata.yaml": `name: shop\nversion: 1.0.0\ndependencies: [{name: ${dependency}, version: ">=0.1.0"}]\n`,
    "shop/template.yaml": application("{}", { type: "box" }),
    ".velagate.yaml": `definitions: [${JSON.stringify(DEFINITIONS)}]\n`,
  });
  const { run, project, requests } = await setUp({ releases, files: addon("flux") });
  expect(await run("validate shop --offline")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("dependency `flux`"),
  });
  expect(requests).toEqual([]);
  for (const command of ["validate shop", "validate shop --offline"])
    expect(await run(command)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("missing parameters: size"),
    });
  write(project, addon("private"));
  expect(await run("validate shop")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("dependency `private`"),
    stderr: expect.stringContaining("was not pulled"),
  });
});

test("an archive that is labelled as gzip keeps its bytes, as in a bucket that was filled with that label", async () => {
  const intercept = (request, reply) => {
    if (request.url.endsWith(".tgz")) reply.setHeader("content-encoding", "gzip");
  };
  expect((await (await setUp({ intercept })).run("def pull")).status).toBe(0);
});

test("the query of a repository's address goes with every request, and is never shown", async () => {
  const { run, url, requests } = await setUp();
  const { status, stdout, stderr } = await run(`def pull --repo ${url}?token=s3cret`);
  expect(status).toBe(0);
  expect(requests.map((request) => request.url)).toEqual([
    "/charts/index.yaml?token=s3cret",
    "/charts/vela-core-1.10.0.tgz?token=s3cret",
  ]);
  expect(stdout + stderr).not.toContain("s3cret");
});

test("an index as large as those of big repositories is read", async () => {
  const keywords = "    - word\n".repeat(40);
  const release = (index) =>
    `  - name: other\n    version: 0.0.${index}\n    keywords:\n${keywords}    urls:\n    - other.tgz\n`;
  const others = Array.from({ length: 45_000 }, (_, index) => release(index)).join("");
  const index = `apiVersion: v1\nentries:\n  other:\n${others}  vela-core:\n  - {version: 1.10.0, urls: [vela-core-1.10.0.tgz]}\n`;
  expect(index.length).toBeGreaterThan(22 << 20);
  const { run } = await setUp({
    intercept: (request, reply) => request.url.endsWith("index.yaml") && reply.end(index),
  });
  expect((await run("def pull")).status).toBe(0);
});

test("a Retry-After that is a date is waited for, by the server's clock", async () => {
  let refusedAt;
  const intercept = (_, reply) => {
    refusedAt ??= Date.now();
    const headers = { date: "Sun, 06 Nov 1994 08:49:37 GMT", "retry-after": "Sun, 06 Nov 1994 08:49:39 GMT" };
    return Date.now() - refusedAt < 1900 && reply.writeHead(503, headers).end();
  };
  const { run, requests } = await setUp({ intercept });
  expect((await run("def pull")).status).toBe(0);
  expect(requests).toHaveLength(3);
});

test("built-ins that --into wrote pass --strict, tell the release, and yield to the user's own", async () => {
  const marked = chart(
    "{\n          // +imutable\n          image: string\n          ports: *([80] + [443]) | [...int]\n        }",
  );
  const file = "vela-core/templates/defwithtemplate/webservice.yaml";
  marked[file] = marked[file].replace(
    "data: parameter",
    'data: {image: parameter.image, port: "\\(parameter.ports[0])"}',
  );
  const { run, project } = await setUp({ releases: [{ version: "1.10.0", bytes: archive(marked) }] });
  await run("def pull --into vendor");
  expect(await run("validate . --strict")).toMatchObject({ status: 0, stderr: "" });
  write(project, { "a.yaml": definition("webservice", "{image: string, own: string}") });
  expect((await run("validate .")).stdout).toMatch(/^error\[missing-parameter\].*own[\s\S]*\(1 error\)/);
});
