import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import tls from "node:tls";
import { afterAll, vi } from "vitest";
import { WebhookProcess } from "../../scripts/webhook-process.mjs";
import { issueAuthority, issueServing } from "../../src/webhook/certificates/x509.js";

const cleanUps = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** Runs `cleanUp` when the test file is done, the latest first. */
export function atEnd(cleanUp) {
  cleanUps.push(cleanUp);
}

/** A new folder with these files. An object is written as JSON. */
export function folder(files = {}) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-"));
  atEnd(() => fs.rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    fs.writeFileSync(path.join(root, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return root;
}

/** Tries `check` until it no longer throws. The default is patient enough for a loaded machine. */
export function eventually(check, timeout = 45_000) {
  return vi.waitFor(check, { timeout, interval: 50 });
}

export function launch(args, options) {
  const webhook = new WebhookProcess(args, { cwd: folder(), ...options });
  atEnd(() => webhook.stop());
  return webhook;
}

/** A listening webhook that knows `DEFINITIONS`. */
export async function serve({ args = [], config, certs = folder(), ...options } = {}) {
  const definitions = folder(Object.fromEntries(DEFINITIONS.map((each) => [`${each.metadata.name}.json`, each])));
  const configArgs = config ? ["--config", path.join(folder({ "config.yaml": config }), "config.yaml")] : [];
  const webhook = await launch(["-d", definitions, "--cert-dir", certs, ...configArgs, ...args], options).listening;
  webhook.tls = { ca: fs.readFileSync(path.join(certs, "ca.crt")) };
  return webhook;
}

/** The three files of a certificate for `name`, from a new CA. */
export async function issue(name) {
  const [now, expiry] = [Date.now(), Date.now() + 86_400_000];
  const ca = await issueAuthority(now, expiry);
  const { cert, key } = await issueServing(ca, [name], now, expiry);
  return { "tls.key": key, "tls.crt": cert, "ca.crt": ca.cert };
}

/** What a new connection is shown, as PEM. */
export async function servedCertificate({ url }) {
  const socket = tls.connect({ host: "127.0.0.1", port: new URL(url).port, rejectUnauthorized: false });
  await once(socket, "secureConnect");
  const certificate = socket.getPeerX509Certificate();
  socket.destroy();
  return String(certificate);
}

export function component(name, parameters, { data = "{}", namespace = "vela-system", imports = "" } = {}) {
  const output = `output: {apiVersion: "v1", kind: "ConfigMap", data: ${data}}`;
  return {
    apiVersion: "core.oam.dev/v1beta1",
    kind: "ComponentDefinition",
    metadata: { name, namespace },
    spec: {
      workload: { type: "autodetects.core.oam.dev" },
      schematic: { cue: { template: `${imports}\n${output}\nparameter: {\n${parameters}\n}\n` } },
    },
  };
}

export const DEFINITIONS = [
  component("site", "image: string\n// +immutable\ntenant?: string\nnotes?: string", {
    data: "{image: parameter.image, if parameter.tenant != _|_ {tenant: parameter.tenant}}",
  }),
  // Its cost is the cube of `size`.
  component("cube", "size: int", {
    imports: 'import "list"\n_side: list.Range(0, parameter.size, 1)',
    data: 'count: "\\(len([for x in _side for y in _side for z in _side if x+y+z < 0 {x}]))"',
  }),
];

export const FORCE = { "app.oam.dev/force-param-mutations": "true" };

export function application(properties, { type = "site", name = "shop", ...metadata } = {}) {
  return {
    apiVersion: "core.oam.dev/v1beta1",
    kind: "Application",
    metadata: { name, namespace: "default", ...metadata },
    spec: { components: [{ name: "web", type, properties }] },
  };
}
