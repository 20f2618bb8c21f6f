import { beforeAll, describe, expect, test } from "vitest";
import { admissionReview } from "../../scripts/webhook-process.mjs";
import { application, component, eventually, FORCE, serve } from "./support.mjs";

let webhook;
beforeAll(async () => {
  webhook = await serve({ args: ["--log-level", "debug"] });
});

const good = application({ image: "shop:1" });
const broken = application({});

describe("the envelope", () => {
  test.each(["admission.k8s.io/v1", "admission.k8s.io/v1beta1"])("answers %s in kind", async (apiVersion) => {
    const { status, body } = await webhook.send("/validate", {
      ...admissionReview(good, null, { uid: "u-1" }),
      apiVersion,
    });
    expect(status).toBe(200);
    expect(JSON.parse(body)).toEqual({ apiVersion, kind: "AdmissionReview", response: { uid: "u-1", allowed: true } });
  });

  test.each([
    "applications",
    "componentdefinitions",
    "traitdefinitions",
    "policydefinitions",
    "workflowstepdefinitions",
  ])("answers KubeVela's route for %s", async (resource) => {
    const route = `/validating-core-oam-dev-v1beta1-${resource}?timeout=10s`;
    const { body } = await webhook.send(route, admissionReview(broken));
    expect(JSON.parse(body).response.allowed).toBe(false);
  });

  test.each(
    [
      ["", "the body is not JSON"],
      ["{", "the body is not JSON"],
      ["[]", "the body must be object"],
      [{ apiVersion: "admission.k8s.io/v1", kind: "AdmissionReview" }, "'request'"],
      [{ ...admissionReview(good), apiVersion: "admission.k8s.io/v2" }, "apiVersion"],
      [admissionReview(good, null, { uid: "" }), "request.uid"],
      [admissionReview(good, null, { object: null }), "request.object is required"],
      [admissionReview(good, null, { operation: "UPDATE" }), "request.oldObject is required"],
      [`{"padding": "${"x".repeat(1 << 20)}"}`, "'apiVersion'"],
    ].map(([body, cause]) => ({ body, cause })),
  )("gives 400 and says $cause", async ({ body, cause }) => {
    const reply = await webhook.send("/validate", body);
    expect(reply.status).toBe(400);
    expect(JSON.parse(reply.body).message).toContain(cause);
  });

  test("gives 415 for another content type", async () => {
    const reply = await webhook.send("/validate", "a: b", { headers: { "content-type": "application/yaml" } });
    expect(reply.status).toBe(415);
  });

  test("reviews an update of a 3 MiB object", async () => {
    const large = (tenant) => application({ image: "shop:1", tenant, notes: "x".repeat(3 << 20) });
    expect((await webhook.review(large("b"), large("a"))).status.message).toContain("immutable field");
  });

  test("gives 413 past 7 MiB", async () => {
    const reply = await webhook.send("/validate", "{}", { headers: { "content-length": (7 << 20) + 1 } });
    expect(reply.status).toBe(413);
    expect(reply.body).toContain("7 MiB");
  });

  test("names the limit for nesting that is too deep", async () => {
    const deep = `${"[".repeat(50_000)}${"]".repeat(50_000)}`;
    const review = admissionReview(application({ notes: "DEEP" }), application({ notes: "DEEP", image: "a" }));
    const { body } = await webhook.send("/validate", JSON.stringify(review).replaceAll('"DEEP"', deep));
    expect(JSON.parse(body).response.status.message).toContain("[limit-exceeded]");
  });
});

describe("verdicts", () => {
  test("a refusal holds every error with its path and help, in the message and in the causes", async () => {
    const object = application({ image: 5 });
    object.spec.components.push({ name: "api", type: "sitee" });
    const { allowed, status } = await webhook.review(object);
    expect(allowed).toBe(false);
    expect(status).toMatchObject({ code: 422, reason: "Invalid", details: { kind: "Application", name: "shop" } });
    expect(status.details.causes.map(({ field }) => field).sort()).toEqual([
      "spec.components[0].properties.image",
      "spec.components[1].type",
    ]);
    for (const { field, message } of status.details.causes) expect(status.message).toContain(`${field}: ${message}`);
    expect(status.message).toMatch(/help: .*quote/);
    expect(status.message).toMatch(/help: .*`site`/);
  });

  test("an immutable change is refused in KubeVela's words, and passes by force", async () => {
    const old = application({ image: "a", tenant: "acme" });
    const changed = { image: "a", tenant: "other" };
    expect((await webhook.review(application(changed), old)).status.message).toContain(
      'spec.components[0].properties[tenant]: Forbidden: immutable field cannot be changed (current: "acme", new: "other")',
    );
    const forced = await webhook.review(application(changed, { annotations: FORCE }), old);
    expect(forced.allowed).toBe(true);
    expect(forced.warnings.join()).toContain("[forced-mutation]");
  });

  test("warnings fit the API server's limits, and say how many were left out", async () => {
    const extras = Array.from({ length: 100 }, (_, n) => [`extra\n\u001b${n}${"x".repeat(n * 5)}`, 1]);
    const { allowed, warnings } = await webhook.review(application({ image: "a", ...Object.fromEntries(extras) }));
    expect(allowed).toBe(true);
    expect(warnings.join("").length).toBeLessThanOrEqual(4096);
    for (const warning of warnings) expect(warning).toMatch(/^\P{Cc}{1,256}$/u);
    expect(warnings.at(-1)).toMatch(/^and \d+ more/);
  });

  test("a definition is admitted if it is sound, and refused with its line if not", async () => {
    expect(await webhook.review(component("sound", "size: int"))).toMatchObject({ allowed: true });
    const { allowed, status } = await webhook.review(component("unsound", "size: integer"));
    expect(allowed).toBe(false);
    expect(status.message).toMatch(/line 4.*integer.*\[invalid-definition\]/);
  });

  test.each(
    [
      ["a deletion", null, broken, { operation: "DELETE" }],
      ["an object being deleted", application({}, { deletionTimestamp: "2026-01-01T00:00:00Z" }), good],
      ["an update that leaves the spec alone", application({}, { finalizers: [] }), broken],
      ["a status update", broken, good, { subResource: "status" }],
      ["Argo CD's Application", { ...broken, apiVersion: "argoproj.io/v1alpha1" }, null],
    ].map(([title, ...review]) => ({ title, review })),
  )("$title is always admitted", async ({ review }) => {
    expect(await webhook.review(...review)).toEqual({ uid: expect.any(String), allowed: true });
  });
});

test("the log names the request and the fields, and holds no value", async () => {
  await webhook.review(application({ image: ["hunter2"], tenant: "hunter2" }), null, { uid: "logged" });
  await webhook.send("/validate", '{"password": hunter2}');
  await eventually(() => expect(webhook.log.at(-1)).toMatchObject({ reason: "malformed" }));
  expect(webhook.log.find(({ uid }) => uid === "logged")).toMatchObject({
    name: "shop",
    user: "developer",
    verdict: "refused",
    refused: ["spec.components[0].properties.image (invalid-parameter)"],
  });
  expect(JSON.stringify(webhook.log) + webhook.stderr).not.toContain("hunter2");
});

test("metrics count verdicts, rules and time", async () => {
  const series = [
    'velagate_reviews_total{kind="Application",verdict="refused"}',
    'velagate_findings_total{rule="missing-parameter",action="refused"}',
    "velagate_review_duration_seconds_count",
  ];
  const read = () => Promise.all(series.map((name) => webhook.metric(name)));
  const before = await read();
  await webhook.review(broken);
  expect(await read()).toEqual(before.map((count) => count + 1));
});
