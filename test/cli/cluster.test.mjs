import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import YAML from "yaml";
import { application, definition, folder, velagate } from "./support.mjs";

const THING = definition(
  "thing",
  '{\n          // +immutable\n          zone: string\n          minor: "\\(context.clusterVersion.minor)"\n        }',
);
const using = (zone) => application(`{zone: ${zone}}`, { type: "thing" });

/** A project whose kubeconfig names a stand-in for an API server. test/cluster has the real one. */
async function project(files, annotations) {
  const stored = YAML.parse(THING);
  Object.assign(stored.metadata, { resourceVersion: "7", managedFields: [{}] });
  const live = YAML.parse(using("a"));
  const replies = {
    "/version": { gitVersion: "v1.31.2" },
    "/apis/core.oam.dev/v1beta1/componentdefinitions": { items: [stored] },
    "/apis/core.oam.dev/v1beta1/namespaces/sales/applications/blog": {
      ...live,
      metadata: { name: "blog", namespace: "sales", annotations },
    },
  };
  const server = http.createServer((request, reply) => {
    const body = replies[request.url.split("?")[0]];
    reply.writeHead(body ? 200 : 404).end(JSON.stringify(body ?? {}));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  const kubeconfig = YAML.stringify({
    "current-context": "test",
    clusters: [
      {
        name: "test",
        cluster: { server: `http://127.0.0.1:${server.address().port}`, "insecure-skip-tls-verify": true },
      },
    ],
    contexts: [{ name: "test", context: { cluster: "test", user: "test", namespace: "sales" } }],
    users: [{ name: "test", user: {} }],
  });
  const root = folder({ ...files, kubeconfig });
  return { root, stop, run: (args) => velagate(root, [...args.split(" "), "--kubeconfig", "kubeconfig"]) };
}

test("dry-run takes the definitions, the version and the namespace of the cluster", async () => {
  const { run } = await project({ "a.yaml": using("a") });
  expect(YAML.parse((await run("dry-run a.yaml")).stdout)).toMatchObject({
    metadata: { namespace: "sales" },
    data: { minor: "31" },
  });
});

test("validate --live and diff compare with the Application in the cluster", async () => {
  const { run } = await project({ "a.yaml": using("b") });
  expect((await run("validate a.yaml")).status).toBe(0);
  expect(await run("validate a.yaml --live")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("immutable-field"),
  });
  expect(await run("diff a.yaml")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("-  zone: a\n+  zone: b\n"),
  });
});

test("diff passes over what others have put on the live Application, but not what was applied before", async () => {
  const stamped = { "oam.dev/kubevela-version": "v1.10.4" };
  const unchanged = await project({ "a.yaml": using("a") }, stamped);
  expect((await unchanged.run("diff a.yaml --exit-code")).status).toBe(0);

  const applied = JSON.stringify({ metadata: { annotations: { team: "a" } } });
  const annotations = { ...stamped, team: "a", "kubectl.kubernetes.io/last-applied-configuration": applied };
  const { stdout } = await (await project({ "a.yaml": using("a") }, annotations)).run("diff a.yaml");
  expect(stdout).toContain("-    team: a\n");
  expect(stdout).not.toContain("kubevela-version");
});

test("def pull writes a folder that works without the cluster", async () => {
  const { run, root, stop } = await project({ "a.yaml": using("a") });
  expect((await run("def pull --into defs")).status).toBe(0);
  expect(
    YAML.parse(fs.readFileSync(path.join(root, "defs/vela-system/componentdefinition/thing.yaml"), "utf8")),
  ).toEqual(YAML.parse(THING));
  stop();
  expect((await velagate(root, ["validate", "a.yaml", "-d", "defs"])).status).toBe(0);
  expect(await run("validate a.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: cannot reach the API server/),
  });
});
