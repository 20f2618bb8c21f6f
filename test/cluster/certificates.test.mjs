import { X509Certificate } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, test } from "vitest";
import { send } from "../../scripts/webhook-process.mjs";
import { application, DEFINITIONS, eventually, issue, servedCertificate } from "../webhook/support.mjs";
import { Cluster, output } from "./cluster.mjs";
import { CORE, DEPLOYMENT, decode, HOST, NAMESPACE, Release, WEBHOOKS } from "./release.mjs";

const SECRET = `${CORE}/secrets/velagate-certificates`;

let cluster;
let release;
beforeAll(async () => {
  cluster = await Cluster.start();
  for (const definition of DEFINITIONS) await cluster.apply(definition);
  release = await Release.install(cluster);
});

const stored = async (key) => decode((await cluster.get(SECRET)).data?.[key]);
const countOf = (pem) => pem.split("BEGIN CERTIFICATE").length - 1;

/** Every replica comes to serve one certificate that is not `last`. */
function renewedFrom(last) {
  return eventually(async () => {
    const served = new Set(await Promise.all(release.pods.map(servedCertificate)));
    expect([...served]).toEqual([expect.not.stringContaining(last)]);
    return [...served][0];
  }, 120_000);
}

/** Runs `change` while Applications go through the API server, and new connections are made as it would make them. */
async function underSteadyRequests(change) {
  const lost = [];
  let sent = 0;
  let isDone = false;
  async function repeat(request) {
    for (; !isDone; await sleep(25)) {
      sent++;
      await request().catch((error) => lost.push(error.message));
    }
  }
  const write = () => cluster.apply(application({ image: "a" }), { dryRun: true });
  // The API server keeps its connections, which would hide a certificate that it cannot verify.
  const connect = async () => {
    const [ca] = await release.caBundles();
    await send(`${release.url}/healthz`, undefined, { ca, servername: HOST, agent: false });
  };
  const clients = [write, write, write, connect].map(repeat);
  const more = (target = sent + 40) => eventually(() => expect(sent).toBeGreaterThan(target));
  try {
    await more();
    await change();
    await more();
  } finally {
    isDone = true;
    await Promise.all(clients);
  }
  expect(lost).toEqual([]);
}

describe("self-managed", () => {
  test("two replicas that start together end with one CA", async () => {
    await release.startPods(2);
    await release.inForce();
    const ca = await stored("ca.crt");
    expect(countOf(ca)).toBe(1);
    expect(await release.caBundles()).toEqual([ca, ca, ca]);
    for (const pod of release.pods) {
      expect(await servedCertificate(pod)).toBe(await stored("tls.crt"));
      expect((await pod.send("/healthz", undefined, { ca, servername: HOST, rejectUnauthorized: true })).status).toBe(
        200,
      );
    }
  });

  test("both expiries are metrics", async () => {
    for (const [certificate, key] of Object.entries({ serving: "tls.crt", ca: "ca.crt" })) {
      const seconds = await release.pods[0].metric(
        `velagate_certificate_expiry_timestamp_seconds{certificate="${certificate}"}`,
      );
      expect(seconds * 1000).toBe(Date.parse(new X509Certificate(await stored(key)).validTo));
    }
  });

  test("an emptied caBundle is put back", async () => {
    const ca = await stored("ca.crt");
    const emptying = [{ op: "remove", path: "/webhooks/0/clientConfig/caBundle" }];
    await cluster.json("PATCH", WEBHOOKS, emptying, "application/json-patch+json");
    await eventually(async () => expect(await release.caBundles()).toEqual([ca, ca, ca]));
    await release.inForce();
  });

  test("a replica's shutdown loses no request", async () => {
    const [leaving] = release.pods;
    await underSteadyRequests(async () => {
      const exited = leaving.stop("SIGTERM");
      await eventually(async () => expect((await leaving.send("/readyz")).status).toBe(503));
      // Endpoints take a moment to follow.
      await sleep(1000);
      release.unlist(leaving);
      expect(await exited).toBe(0);
    });
  });

  test("a Helm upgrade and a rollback keep the CA, with no replica there to repair it", async () => {
    await release.stopPods();
    const state = async () => [await release.caBundles(), (await cluster.get(SECRET)).data];
    const deployment = async () => (await cluster.get(DEPLOYMENT)).spec;
    const [before, { template }] = [await state(), await deployment()];

    await release.upgrade({ replicas: 3, config: { mode: "warn" }, webhook: { timeoutSeconds: 20 } });
    expect((await cluster.get(WEBHOOKS)).webhooks[0].timeoutSeconds).toBe(20);
    expect((await deployment()).template.metadata).not.toEqual(template.metadata);
    expect(await state()).toEqual(before);

    await output(cluster.helm(["rollback", "velagate", "-n", NAMESPACE]));
    expect((await deployment()).replicas).toBe(2);
    expect(await state()).toEqual(before);

    // Helm 3 patches on the client's side.
    await release.upgrade({ webhook: { timeoutSeconds: 15 } }, "--server-side=false");
    expect(await state()).toEqual(before);
  });

  test("the renewal of a certificate that nears its end loses no request", async () => {
    await release.stopPods();
    await cluster.patch(SECRET, { data: { "tls.crt": null } });
    // Renewed after 40 seconds.
    await release.startPods(2, { args: ["--cert-validity=60s"] });
    await release.inForce();
    await underSteadyRequests(async () => renewedFrom(await servedCertificate(release.pods[0])));
  });

  test("nor does a new CA, which overlaps with the old one and then stands alone", async () => {
    const old = await stored("ca.crt");
    await underSteadyRequests(async () => {
      await cluster.patch(SECRET, { data: { "ca.key": null } });
      await eventually(async () => expect((await release.caBundles()).map(countOf)).toEqual([2, 2, 2]));
      await eventually(async () => expect((await release.caBundles()).map(countOf)).toEqual([1, 1, 1]), 120_000);
    });
    expect(await release.caBundles()).not.toContain(old);
  });
});

test("a mounted certificate from a new CA is published first, then served, and loses no request", async () => {
  await release.uninstall();
  const [first, second] = [await issue(HOST), await issue(HOST)];
  await cluster.apply({
    apiVersion: "v1",
    kind: "Secret",
    metadata: { name: "own", namespace: NAMESPACE },
    stringData: first,
  });
  release = await Release.install(cluster, { certificates: { mode: "mounted", secretName: "own" } });
  const [{ root }] = await release.startPods(2);
  await release.inForce();
  await underSteadyRequests(async () => {
    // As kubelet does, all three files at once.
    const mounted = path.join(root, "etc/velagate-tls");
    fs.mkdirSync(`${mounted}.new`);
    for (const [name, content] of Object.entries(second)) fs.writeFileSync(path.join(`${mounted}.new`, name), content);
    fs.renameSync(mounted, `${mounted}.old`);
    fs.renameSync(`${mounted}.new`, mounted);
    expect(await renewedFrom(first["tls.crt"])).toBe(second["tls.crt"]);
  });
});
