import { beforeAll, expect, test } from "vitest";
import { admissionReview } from "../../scripts/webhook-process.mjs";
import { application, eventually, serve } from "./support.mjs";

const QUEUE = 3;

let webhook;
beforeAll(async () => {
  webhook = await serve({
    args: ["--workers", "1", "--queue", `${QUEUE}`],
    config: { exempt: { users: ["rescuer"] } },
  });
});

const cube = (size) => application({ size }, { type: "cube" });
const endless = cube(1000);
const post = (object, timeout, request) =>
  webhook.send(`/validate?timeout=${timeout}`, admissionReview(object, null, request));

test("an ordinary review needs no worker", async () => {
  expect((await webhook.review(cube(2))).allowed).toBe(true);
  expect(await webhook.metric("velagate_worker_threads")).toBe(0);
});

test("a costly one gets its verdict from a worker", async () => {
  expect((await webhook.review(cube(45))).allowed).toBe(true);
  expect(await webhook.metric("velagate_worker_threads")).toBe(1);
});

test("one that passes the budget is refused", async () => {
  expect(JSON.parse((await post(endless, "30s")).body).response.status.message).toContain("[limit-exceeded]");
});

test("one that would pass the timeout is left to failurePolicy, and its worker is replaced", async () => {
  const { status, body } = await post(endless, "40ms");
  expect([status, JSON.parse(body).message]).toEqual([503, expect.stringContaining("timeout")]);
  expect((await webhook.review(cube(45))).allowed).toBe(true);
});

test("an exempt user is admitted even then", async () => {
  const { body } = await post(endless, "40ms", { userInfo: { username: "rescuer" } });
  expect(JSON.parse(body).response).toMatchObject({ allowed: true, auditAnnotations: { exempt: expect.any(String) } });
});

test("with the queue full, more costly reviews are shed, while ordinary ones and the probes are answered", async () => {
  let unanswered = 12;
  const replies = Array.from({ length: unanswered }, () => post(endless, "30s").finally(() => unanswered--));
  const shed = await Promise.race(replies);
  expect([shed.status, JSON.parse(shed.body).message]).toEqual([503, expect.stringContaining("busy")]);

  expect((await webhook.review(application({ image: "a" }))).allowed).toBe(true);
  expect((await webhook.review(application({}))).allowed).toBe(false);
  expect((await webhook.send("/healthz")).status).toBe(200);
  expect(unanswered).toBeGreaterThan(0);

  await Promise.all(replies);
  await eventually(async () => expect(await webhook.metric("velagate_worker_tasks")).toBe(0));
});
