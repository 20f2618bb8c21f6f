import { once } from "node:events";
import fs from "node:fs";
import https from "node:https";
import path from "node:path";
import { text } from "node:stream/consumers";
import tls from "node:tls";
import { describe, expect, test } from "vitest";
import { admissionReview } from "../../scripts/webhook-process.mjs";
import { ApiServer, fail } from "../client/api-server.mjs";
import { application, DEFINITIONS, eventually, folder, issue, launch, serve, servedCertificate } from "./support.mjs";

const good = application({ image: "a" });

describe("certificates in a folder", () => {
  test("an empty folder is filled once, for localhost and the names given", async () => {
    const certs = folder();
    const webhook = await serve({ certs, args: ["--cert-name", "gate.example"] });
    for (const servername of ["localhost", "gate.example"]) {
      expect((await webhook.send("/healthz", undefined, { servername })).status).toBe(200);
    }
    expect(fs.readdirSync(certs)).toEqual(["ca.crt", "tls.crt", "tls.key"]);
    expect(fs.statSync(path.join(certs, "tls.key")).mode & 0o077).toBe(0);
    expect(await servedCertificate(await serve({ certs }))).toBe(await servedCertificate(webhook));
  });

  test("a new pair is served without a restart, and half of one is not", async () => {
    const [first, second] = [await issue("127.0.0.1"), await issue("127.0.0.1")];
    const certs = folder(first);
    const webhook = await serve({ certs });

    fs.writeFileSync(path.join(certs, "tls.crt"), second["tls.crt"]);
    const complaint = { msg: "keeping the last good certificate", cause: "the key does not belong to the certificate" };
    await eventually(() => expect(webhook.log).toContainEqual(expect.objectContaining(complaint)));
    expect(await servedCertificate(webhook)).toBe(first["tls.crt"]);
    expect(await webhook.metric("velagate_certificate_failures_total")).toBeGreaterThan(0);

    fs.writeFileSync(path.join(certs, "tls.key"), second["tls.key"]);
    await eventually(async () => expect(await servedCertificate(webhook)).toBe(second["tls.crt"]));
  });
});

describe("SIGTERM", () => {
  test("it goes unready and keeps serving, until a second signal ends the delay", async () => {
    const webhook = await serve({ args: ["--shutdown-delay", "5m"] });
    expect((await webhook.send("/readyz")).status).toBe(200);
    webhook.stop("SIGTERM");
    await eventually(async () => expect((await webhook.send("/readyz")).status).toBe(503));
    expect((await webhook.review(good)).allowed).toBe(true);
    expect(await webhook.send("/healthz")).toMatchObject({ status: 200, headers: { connection: "close" } });
    expect(await webhook.stop("SIGTERM")).toBe(0);
  });

  test("a request under way is answered, and an unused connection is not waited for", async () => {
    const webhook = await serve({ args: ["--shutdown-delay", "0s"] });
    const unused = tls.connect({ host: "127.0.0.1", port: new URL(webhook.url).port, ...webhook.tls });
    await once(unused, "secureConnect");
    const headers = { "content-type": "application/json", expect: "100-continue" };
    const request = https.request(`${webhook.url}/validate`, { method: "POST", headers, ...webhook.tls });
    await once(request, "continue");

    webhook.stop("SIGTERM");
    await eventually(() =>
      expect(webhook.send("/healthz", undefined, { agent: false })).rejects.toThrow("ECONNREFUSED"),
    );
    const [reply] = await once(request.end(JSON.stringify(admissionReview(good))), "response");
    expect(JSON.parse(await text(reply)).response.allowed).toBe(true);
    expect(await webhook.exited).toBe(0);
    unused.destroy();
  });
});

test("until its first lists are in, it is alive, unready, and gives no verdict", async () => {
  const api = await ApiServer.start();
  api.intercept = (_, reply) => fail(reply, 503, "the API server is starting");
  const kubeconfig = api.kubeconfig();
  const webhook = await launch(["--kubeconfig", path.join(folder({ kubeconfig }), "kubeconfig")]).listening;
  webhook.tls = { rejectUnauthorized: false };
  expect((await webhook.send("/healthz")).status).toBe(200);
  expect(await webhook.send("/readyz")).toMatchObject({
    status: 503,
    body: expect.stringContaining("componentdefinitions"),
  });
  await expect(webhook.review(good)).rejects.toThrow(/HTTP 503.*starting/);
  expect((await webhook.review(null, good, { operation: "DELETE" })).allowed).toBe(true);
  expect(await webhook.stop("SIGINT")).toBe(0);
});

describe("it does not start, and says why", () => {
  test.each([
    ["--config bad.yaml", /bad\.yaml:1:\d+: mode: expected one of/],
    ["--cert-dir .", /tls\.key is missing/],
    ["--shutdown-delay 5", /--shutdown-delay.*such as 5s/],
    ["--workers 0", /--workers.*whole number/],
    ["--cert-secret velagate/tls", /--cert-secret needs a cluster/],
    ["--kubeconfig absent", /cannot read .*absent/],
  ])("%s", async (flags, cause) => {
    const cwd = folder({ "bad.yaml": "mode: loud", "tls.crt": "", "site.json": DEFINITIONS[0] });
    const webhook = launch(["-d", "site.json", ...flags.split(" ")], { cwd });
    expect(await webhook.exited).toBe(2);
    expect(webhook.stderr).toMatch(cause);
    expect(webhook.stderr).not.toMatch(/^\s+at /m);
  });
});
