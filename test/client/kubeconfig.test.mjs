// A kubeconfig that kubectl takes has to work here too.
import fs from "node:fs";
import http from "node:http";
import net from "node:net";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { proxyFromEnvironment } from "../../src/sources/cluster/proxy.js";
import { issueAuthority, issueServing } from "../../src/webhook/certificates/x509.js";
import { folder, velagate } from "../cli/support.mjs";
import { application, DEFINITIONS } from "../webhook/support.mjs";
import { ApiServer, fail, listen } from "./api-server.mjs";

const SHOP = application({ image: "a" });
const base64 = (text) => Buffer.from(text).toString("base64");

let authority;
let serving;
beforeAll(async () => {
  const life = [Date.now(), Date.now() + 86_400_000];
  authority = await issueAuthority(...life);
  serving = await issueServing(authority, ["127.0.0.1", "api.cluster.invalid"], ...life);
});

function secureServer(objects = [SHOP]) {
  return ApiServer.start([...DEFINITIONS, ...objects], { ...serving, requestCert: true, rejectUnauthorized: false });
}

/** The kubeconfig and `files` lie in another folder than the working one. */
async function audit(api, { cluster, user, files = {}, env, text } = {}) {
  const trust = { "certificate-authority-data": base64(authority.cert) };
  const home = folder({ config: text ?? api.kubeconfig({ cluster: { ...trust, ...cluster }, user }), ...files });
  for (const name of Object.keys(files)) fs.chmodSync(path.join(home, name), 0o755);
  const run = await velagate(folder(), ["audit", "-o", "json", "--kubeconfig", path.join(home, "config")], { env });
  const sent = (header) => [...new Set(api.requests.map(({ headersDistinct }) => headersDistinct[header]?.join("|")))];
  return { ...run, sent, read: (name) => fs.readFileSync(path.join(home, name), "utf8") };
}

describe("an exec plugin", () => {
  const apiVersion = "client.authentication.k8s.io/v1";
  /** It writes what it was told to `runs`, a line for each run. `status` is code that may use the number `run`. */
  const plugin = (status, exec = {}) => ({
    user: { exec: { apiVersion, command: "./bin/login", interactiveMode: "IfAvailable", ...exec } },
    files: {
      "bin/login": `#!${process.execPath}
        const [fs, log] = [require("node:fs"), __dirname + "/../runs"];
        fs.appendFileSync(log, process.env.KUBERNETES_EXEC_INFO + "\\n");
        const run = fs.readFileSync(log, "utf8").trim().split("\\n").length;
        console.error("Open the login page");
        console.log(JSON.stringify({ apiVersion: "${apiVersion}", kind: "ExecCredential", status: ${status} }));`,
    },
  });

  test("is found beside the kubeconfig, runs once, is told how, and may speak to the user", async () => {
    const options = plugin("{token: process.argv[2] + process.env.REALM}", {
      args: ["t-"],
      env: [{ name: "REALM", value: "shop" }],
    });
    const { status, stderr, sent, read } = await audit(await secureServer(), options);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "Open the login page\n" });
    expect(sent("authorization")).toEqual(["Bearer t-shop"]);
    expect(JSON.parse(read("runs"))).toEqual({ apiVersion, kind: "ExecCredential", spec: { interactive: false } });
  });

  test("is told of the cluster if it asks", async () => {
    const api = await secureServer();
    const extensions = [{ name: "client.authentication.k8s.io/exec", extension: { audience: "shop" } }];
    const { read } = await audit(api, {
      ...plugin('{token: "t"}', { provideClusterInfo: true }),
      cluster: { extensions },
    });
    expect(JSON.parse(read("runs")).spec.cluster).toEqual({
      server: api.url,
      "certificate-authority-data": base64(authority.cert),
      config: { audience: "shop" },
    });
  });

  test("runs again when its credential has expired", async () => {
    const status =
      '{token: "t" + run, expirationTimestamp: run === 1 ? "2020-01-01T00:00:00Z" : "2999-01-01T00:00:00Z"}';
    expect((await audit(await secureServer(), plugin(status))).sent("authorization")).toEqual([
      "Bearer t1",
      "Bearer t2",
    ]);
  });

  test("runs again, once, when its credential is rejected", async () => {
    const api = await secureServer();
    api.intercept = ({ headers }, reply) => headers.authorization === "Bearer t1" && fail(reply, 401, "Unauthorized");
    const { status, sent } = await audit(api, plugin('{token: "t" + run}'));
    expect([status, ...sent("authorization")]).toEqual([0, "Bearer t1", "Bearer t2"]);
  });

  test("may give a client certificate", async () => {
    const api = await secureServer();
    api.intercept = ({ socket }, reply) => !socket.getPeerX509Certificate() && fail(reply, 401, "Unauthorized");
    const status = JSON.stringify({ clientCertificateData: serving.cert, clientKeyData: serving.key });
    expect((await audit(api, plugin(status))).status).toBe(0);
  });

  test.each([
    ["{}", { command: "./absent", installHint: "install the login tool" }, /no such file.*\nhelp: install the login/],
    ["process.exit(3)", {}, /ended with exit code 3/],
    ["{}", {}, /neither a token nor a certificate/],
    ["{}", { interactiveMode: "Always" }, /standard input is not a terminal/],
  ])("that cannot give a credential is named: %s %j", async (status, exec, message) => {
    const run = await audit(await secureServer(), plugin(status, exec));
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(run.stderr).toContain('error: the user "test" in ');
  });
});

describe("other credentials", () => {
  const jwt = (exp) => `e30.${Buffer.from(JSON.stringify({ exp })).toString("base64url")}.x`;
  const provider = (name, config) => ({ "auth-provider": { name, config } });
  const helper = { "cmd-path": "./helper", "cmd-args": "fresh", "token-key": "{.credential.access_token}" };
  const files = { "secret.txt": "filed\n", helper: `#!/bin/sh\necho '{"credential": {"access_token": "'$1'"}}'` };

  test.each([
    [{ tokenFile: "secret.txt" }, "Bearer filed"],
    [{ tokenFile: "secret.txt", token: "older" }, "Bearer filed"],
    [{ tokenFile: "absent.txt", token: "older" }, "Bearer older"],
    [{ token: "own", exec: { command: "./absent" } }, "Bearer own"],
    [{ username: "a", password: "b" }, `Basic ${base64("a:b")}`],
    [provider("oidc", { "id-token": jwt(9e9) }), `Bearer ${jwt(9e9)}`],
    [provider("gcp", { "access-token": "stale", expiry: "2020-01-01T00:00:00Z", ...helper }), "Bearer fresh"],
  ])("%j", async (user, authorization) => {
    expect((await audit(await secureServer(), { user, files })).sent("authorization")).toEqual([authorization]);
  });

  test("an expired OIDC token says how to renew it", async () => {
    const { stderr } = await audit(await secureServer(), { user: provider("oidc", { "id-token": jwt(1) }) });
    expect(stderr).toMatch(/oidc has no current token\nhelp: run `kubectl version`/);
  });

  test("certificate files are relative to the kubeconfig", async () => {
    const api = await secureServer();
    api.intercept = ({ socket }, reply) => !socket.getPeerX509Certificate() && fail(reply, 401, "Unauthorized");
    const { status } = await audit(api, {
      cluster: { "certificate-authority": "ca.crt", "certificate-authority-data": "" },
      user: { "client-certificate": "me.crt", "client-key": "me.key" },
      files: { "ca.crt": authority.cert, "me.crt": serving.cert, "me.key": serving.key },
    });
    expect(status).toBe(0);
  });

  test("impersonation has a header for each group and extra", async () => {
    const user = {
      as: "ops",
      "as-uid": "7",
      "as-groups": ["a", "b"],
      "as-user-extra": { "acme.io/scope": ["x", "y"] },
    };
    const { sent } = await audit(await secureServer(), { user });
    const headers = ["user", "uid", "group", "extra-acme.io%2fscope"].flatMap((name) => sent(`impersonate-${name}`));
    expect(headers).toEqual(["ops", "7", "a|b", "x|y"]);
  });
});

describe("the server", () => {
  test("may be plain HTTP, and then gets no credentials", async () => {
    const api = await ApiServer.start([...DEFINITIONS, SHOP]);
    const { status, sent } = await audit(api, { user: { token: "t" } });
    expect([status, ...sent("authorization")]).toEqual([0, undefined]);
  });

  test("may be a host with a port, or have a path", async () => {
    const api = await secureServer();
    expect((await audit(api, { cluster: { server: `127.0.0.1:${api.port}` } })).status).toBe(0);
    api.intercept = ({ pathname }, reply) => !pathname.startsWith("/k8s/c-1/") && fail(reply, 404, "no such cluster");
    expect((await audit(api, { cluster: { server: `${api.url}/k8s/c-1/` } })).status).toBe(0);
  });

  test("has to show a certificate that the kubeconfig trusts, for its name", async () => {
    const api = await secureServer();
    const untrusted = { "certificate-authority-data": "" };
    expect((await audit(api, { cluster: untrusted })).stderr).toContain("unable to verify");
    expect((await audit(api, { cluster: { "tls-server-name": "other.invalid" } })).stderr).toContain("altnames");
    expect(api.requests).toEqual([]);
    expect((await audit(api, { cluster: { ...untrusted, "insecure-skip-tls-verify": true } })).status).toBe(0);
  });

  test("is asked again after the pause that it wants, but not for ever", async () => {
    const api = await secureServer();
    const times = [];
    api.intercept = ({ plural }, reply) =>
      plural === "applications" && times.push(Date.now()) === 1 && fail(reply, 429, "busy", { "retry-after": 1 });
    expect((await audit(api)).status).toBe(0);
    expect(times[1] - times[0]).toBeGreaterThan(900);
    api.intercept = (_, reply) => fail(reply, 503, "starting", { "retry-after": 0 });
    expect(await audit(api)).toMatchObject({ status: 2, stderr: expect.stringContaining("answered 503") });
  });

  test("is asked again after it closes a connection", async () => {
    const api = await secureServer();
    api.intercept = ({ socket }) => api.requests.length === 1 && socket.destroy();
    expect((await audit(api)).status).toBe(0);
  });

  test("is asked for the whole list when a page has expired, and nothing counts twice", async () => {
    const api = await secureServer(
      Array.from({ length: 250 }, (_, i) => application({ image: "a" }, { name: `a${i}` })),
    );
    api.intercept = ({ query }, reply) =>
      query.has("continue") && fail(reply, 410, "the continue parameter is too old");
    expect(JSON.parse((await audit(api)).stdout).results).toHaveLength(250);
  });
});

describe("a proxy", () => {
  const tunnel = (api, socket) => {
    const upstream = net.connect(api.port, "127.0.0.1").on("error", () => {});
    socket
      .on("error", () => {})
      .pipe(upstream)
      .pipe(socket);
  };

  /** Whatever is asked of it, it connects to `api`. */
  async function httpProxy(api) {
    const asked = new Set();
    const server = http.createServer((request, reply) => {
      asked.add(`${new URL(request.url).origin} ${request.headers["proxy-authorization"]}`);
      http.get(api.url, { path: request.url }, (answer) => answer.pipe(reply.writeHead(answer.statusCode)));
    });
    server.on("connect", (request, socket) => {
      asked.add(`CONNECT ${request.url} ${request.headers["proxy-authorization"]}`);
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      tunnel(api, socket);
    });
    return { asked, address: `me:p%40ss@127.0.0.1:${await listen(server)}` };
  }

  test.each([
    ["https", "HTTPS_PROXY", "CONNECT api.cluster.invalid:6443"],
    ["http", "http_proxy", "http://api.cluster.invalid:6443"],
  ])("for %s is taken from %s", async (scheme, variable, request) => {
    const api = await (scheme === "https" ? secureServer() : ApiServer.start([...DEFINITIONS, SHOP]));
    const { asked, address } = await httpProxy(api);
    const cluster = { server: `${scheme}://api.cluster.invalid:6443` };
    expect((await audit(api, { cluster, env: { [variable]: address } })).status).toBe(0);
    expect([...asked]).toEqual([`${request} Basic ${base64("me:p@ss")}`]);
  });

  test("in proxy-url is used even for loopback", async () => {
    const api = await secureServer();
    const { asked, address } = await httpProxy(api);
    expect((await audit(api, { cluster: { "proxy-url": `http://${address}` } })).status).toBe(0);
    expect(asked.size).toBe(1);
  });

  test("may speak SOCKS", async () => {
    const api = await secureServer();
    let connections = 0;
    const server = net.createServer((socket) => {
      connections++;
      socket.once("data", () => {
        socket.write(Buffer.from([5, 0]));
        socket.once("data", () => {
          socket.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
          tunnel(api, socket);
        });
      });
    });
    const cluster = { "proxy-url": `socks5://127.0.0.1:${await listen(server)}` };
    expect(await audit(api, { cluster })).toMatchObject({ status: 0, stderr: "" });
    expect(connections).toBeGreaterThan(0);
  });

  test.each([
    ["localhost", "", false],
    ["127.0.0.2", "", false],
    ["[::1]", "", false],
    ["api.example.com", "", true],
    ["api.example.com", "*", false],
    ["api.example.com", "other.com, EXAMPLE.com", false],
    ["example.com", "example.com", false],
    ["example.com", ".example.com", true],
    ["api.example.com", "*.example.com", false],
    ["myexample.com", "example.com", true],
    ["example.com", "example.com:443", false],
    ["example.com:6443", "example.com:443", true],
    ["10.1.2.3", "10.0.0.0/8", false],
    ["11.1.2.3", "10.0.0.0/8,2.3,11.0.0.0/99", true],
    ["10.1.2.3:6443", "10.1.2.3:6443", false],
    ["[fd00::1]", "fd00::/8", false],
  ])("for %s with NO_PROXY=%s is used: %s", (host, NO_PROXY, isUsed) => {
    const proxy = proxyFromEnvironment(new URL(`https://${host}`), { HTTPS_PROXY: "proxy:3128", NO_PROXY });
    expect(proxy?.href).toBe(isUsed ? "http://proxy:3128/" : undefined);
  });
});

describe("the file", () => {
  const context = "current-context: a\ncontexts: [{name: a, context: {cluster: c}}]\n";
  test.each([
    ["", "is empty"],
    ["kind: Config\nclusters: null", "has no current-context"],
    ["current-context: a", 'has no context "a"'],
    ["current-context: a\ncontexts: [{name: a}]", "it names no cluster"],
    [context, 'there is no cluster "c"'],
    [`${context}clusters: [{name: c, cluster: {}}]`, "it has no server"],
    ["users:\n- user: {token: *hunter2", "not valid YAML at line 2"],
    ["[]", "not a YAML map"],
  ])("%j %s", async (text, message) => {
    const { status, stderr } = await audit(undefined, { text });
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
    expect(stderr).not.toContain("hunter2");
  });

  test("may hold incomplete entries that are not in use, and be saved as UTF-16", async () => {
    const api = await ApiServer.start([...DEFINITIONS, SHOP]);
    const config = JSON.parse(api.kubeconfig());
    config.contexts.unshift({ name: "half", context: { namespace: "x" } }, null);
    config.clusters.unshift({ name: "half", cluster: {} });
    config.users.unshift({ name: "half", user: { "client-certificate": "absent.crt" } });
    const text = Buffer.from(`\ufeff${JSON.stringify(config, null, 1).replaceAll("\n", "\r\n")}`, "utf16le");
    expect(await audit(api, { text })).toMatchObject({ status: 0, stderr: "" });
  });

  test("in KUBECONFIG is merged with the others: the first entry of a name wins, with its own folder", async () => {
    const api = await secureServer();
    const root = folder({
      "a/config": JSON.stringify({ users: [{ name: "test", user: { tokenFile: "token" } }] }),
      "a/token": "first",
      empty: "",
      "b/config": api.kubeconfig({ cluster: { "insecure-skip-tls-verify": true }, user: { token: "second" } }),
    });
    const KUBECONFIG = ["absent", "a/config", "empty", "b/config"].join(path.delimiter);
    expect((await velagate(root, ["audit"], { env: { KUBECONFIG } })).status).toBe(0);
    expect(api.requests[0].headers.authorization).toBe("Bearer first");
  });

  test("loads no deprecated module", async () => {
    const env = { NODE_OPTIONS: "--pending-deprecation" };
    expect(await audit(await secureServer(), { env })).toMatchObject({ status: 0, stderr: "" });
  });
});

test("a user who may list nothing gets the error alone, even if the CRDs are refused first", async () => {
  const api = await secureServer();
  api.intercept = ({ url }, reply) => {
    if (!/definitions/.test(url)) return false;
    setTimeout(() => fail(reply, 403, "forbidden"), url.includes("customresourcedefinitions") ? 0 : 100);
    return true;
  };
  const { status, stderr } = await audit(api);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: .*403/)]);
});
