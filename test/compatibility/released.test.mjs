// Holds the build to what the first release offered and stored. That release wrote stored.json, whose keys guard nothing.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { admissionReview } from "../../scripts/webhook-process.mjs";
import { CertificateSecret } from "../../src/webhook/certificates/secret.js";
import { application, folder, ROOT, validate, velagate } from "../cli/support.mjs";
import { serve, servedCertificate, application as site } from "../webhook/support.mjs";
import offered from "./offered.json";
import stored from "./stored.json";
import { survey } from "./survey.mjs";

const APPS = {
  "apps/web.yaml": application("{image: nginx, colour: red}", { type: "webservice" }),
  "apps/ledger.yaml": stored.examples["apps/ledger.yaml"],
};
const within = (prefix, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${prefix}/${name}`, text]));
const errorsOf = ({ findings }) => findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule);

test("every flag, rule code, severity, JSON field and export is still offered", async () => {
  const now = await survey(path.join(ROOT, "dist"), folder(stored.examples));
  const lost = Object.entries(offered).flatMap(([topic, items]) =>
    items.filter((item) => !now[topic].includes(item)).map((item) => `${topic}: ${item}`),
  );
  expect(lost).toEqual([]);
});

test("a config with every setting takes its definitions from a cache of the release", async () => {
  const project = folder({
    ...APPS,
    ".velagate.yaml": stored.config,
    "platform/service.cue": stored.examples["definitions/service.cue"],
    "apps/blog.yaml": application("{image: nginx, colour: red}"),
    "charts/broken.yaml": application("{}"),
  });
  const run = await validate(project, ["."], { definitions: [], env: { VELAGATE_CACHE_DIR: folder(stored.cache) } });

  expect(run.results.map(({ file }) => file)).toEqual(expect.arrayContaining(Object.keys(APPS)));
  expect(errorsOf(run)).toEqual(["unknown-parameter", "unknown-parameter"]);
});

test("a folder that the release pulled into serves as definitions", async () => {
  const run = await validate(folder({ ...APPS, ...within("vendor", stored.pulledInto) }), ["apps"], {
    definitions: ["vendor"],
  });
  expect(run).toMatchObject({ status: 0, summary: { checked: 2 } });
});

test("the next pull into that folder removes what has gone, and nothing else", async () => {
  const cache = Object.fromEntries(Object.entries(stored.cache).filter(([name]) => !name.endsWith("worker.yaml")));
  const project = folder({
    ".velagate.yaml": stored.config,
    "vendor/own.yaml": "",
    ...within("vendor", stored.pulledInto),
  });
  const run = await velagate(project, ["def", "pull", "--into", "vendor"], {
    env: { VELAGATE_CACHE_DIR: folder(cache) },
  });
  const left = fs.readdirSync(path.join(project, "vendor"), { recursive: true }).map((name) => path.basename(name));

  expect(run.status, run.stderr).toBe(0);
  expect(left).toEqual(expect.arrayContaining(["own.yaml", "webservice.yaml", "database.cue"]));
  expect(left).not.toContain("worker.yaml");
});

test("the release's certificate folder is served, on each of its routes", async () => {
  const { "ca.key": _, ...files } = stored.secret;
  const webhook = await serve({ certs: folder(files) });
  const kinds = ["application", "componentdefinition", "traitdefinition", "policydefinition", "workflowstepdefinition"];

  expect(await servedCertificate(webhook)).toBe(files["tls.crt"]);
  for (const route of ["/validate", ...kinds.map((kind) => `/validating-core-oam-dev-v1beta1-${kind}s`)]) {
    const { body } = await webhook.send(route, admissionReview(site({})));
    expect(JSON.parse(body).response.allowed, route).toBe(false);
  }
  for (const route of ["/healthz", "/readyz", "/metrics"]) expect((await webhook.send(route)).status, route).toBe(200);
});

test("the release's certificate Secret is used as it is, and not written again", async () => {
  const data = Object.fromEntries(Object.entries(stored.secret).map(([key, text]) => [key, btoa(text)]));
  const secret = new CertificateSecret({
    client: { find: async () => ({ data }), call: () => expect.unreachable("the Secret was written") },
    bundle: { update: (change) => change(stored.secret["ca.crt"]), trusts: () => true },
    namespace: "velagate",
    name: "tls",
    names: ["localhost"],
    validityMs: 90 * 86_400_000,
  });
  expect(await secret.read(false)).toMatchObject({ cert: stored.secret["tls.crt"], key: stored.secret["tls.key"] });
});
