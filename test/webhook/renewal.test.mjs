import { expect, test } from "vitest";
import { renew } from "../../src/webhook/certificates/renewal.js";
import { covers, expiryOf, parseCertificates } from "../../src/webhook/certificates/x509.js";

const DAY = 86_400_000;
const NOTHING = { cert: "", key: "", ca: "", caKey: "" };
const context = { names: ["gate.svc"], validityMs: 90 * DAY, published: "", bundle: { trusts: () => true } };

const isTrusted = (cert, bundle) =>
  parseCertificates(bundle).some((ca) => parseCertificates(cert)[0].verify(ca.publicKey));

test("over five years, each step keeps the last certificate and the new one trusted, with weeks to spare", async () => {
  const start = Date.now();
  let material = await renew(NOTHING, { ...context, now: start });
  const keys = new Set();
  for (let now = start; now < start + 5 * 365 * DAY; now += 5 * DAY) {
    const next = await renew(material, { ...context, now });
    expect([isTrusted(material.cert, next.ca), isTrusted(next.cert, material.ca)]).toEqual([true, true]);
    expect(expiryOf(parseCertificates(next.cert)[0]) - now).toBeGreaterThan(20 * DAY);
    expect(parseCertificates(next.ca).length).toBeLessThanOrEqual(2);
    keys.add(next.caKey);
    material = next;
  }
  expect(keys.size).toBe(4);
});

test("a new CA signs nothing until the API server trusts it", async () => {
  const untrusting = { ...context, now: Date.now(), bundle: { trusts: () => false } };
  const first = await renew(NOTHING, untrusting);
  const second = await renew({ ...first, caKey: "" }, untrusting);
  expect((await renew(second, untrusting)).cert).toBe(first.cert);
});

test("when the Secret is emptied, the CA that replicas still serve from stays in the bundle", async () => {
  const first = await renew(NOTHING, { ...context, now: Date.now() });
  const second = await renew(NOTHING, { ...context, now: Date.now(), published: first.ca });
  expect([isTrusted(first.cert, second.ca), isTrusted(second.cert, second.ca)]).toEqual([true, true]);
});

test("a new name brings a new certificate", async () => {
  const first = await renew(NOTHING, { ...context, now: Date.now() });
  const second = await renew(first, { ...context, now: Date.now(), names: ["other.svc"] });
  expect([covers(parseCertificates(second.cert)[0], "other.svc"), second.ca]).toEqual([true, first.ca]);
});
