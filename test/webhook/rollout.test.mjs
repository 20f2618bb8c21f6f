import { beforeAll, expect, test } from "vitest";
import { application, eventually, FORCE, serve } from "./support.mjs";

const config = `
mode: warn
types:
  cube: {mode: enforce}
namespaces:
  quiet: {mode: audit}
  default:
    mode: enforce
    rules: {unknown-parameter: error}
    types:
      cube:
        rules: {unknown-parameter: off}
exempt: {users: [rescuer], groups: [on-call]}
force: {groups: [platform]}
`;

let webhook;
beforeAll(async () => {
  webhook = await serve({ config });
});

const by = (username, ...groups) => ({ userInfo: { username, groups } });
const missing = ["spec.components[0].properties (missing-parameter)"];
const logged = (uid, entry) =>
  eventually(() => expect(webhook.log.find((line) => line.uid === uid)).toMatchObject(entry));

test("warn admits, and tells the user and the audit log", async () => {
  const { allowed, warnings, auditAnnotations } = await webhook.review(application({}, { namespace: "trial" }));
  expect(allowed).toBe(true);
  expect(warnings[0]).toContain("missing parameters: image");
  expect(JSON.parse(auditAnnotations["would-refuse"])).toEqual({ user: "developer", fields: missing });
});

test("audit admits, and tells only the logs", async () => {
  const { uid, allowed, warnings, auditAnnotations } = await webhook.review(application({}, { namespace: "quiet" }));
  expect([allowed, warnings]).toEqual([true, undefined]);
  expect(auditAnnotations).toHaveProperty("would-refuse");
  await logged(uid, { verdict: "audited", waived: missing });
});

test("a type beats the global mode, and a namespace beats both", async () => {
  expect((await webhook.review(application({}, { type: "cube", namespace: "trial" }))).allowed).toBe(false);
  expect((await webhook.review(application({}, { type: "cube", namespace: "quiet" }))).allowed).toBe(true);
});

test("a rule's severity is set by namespace and type", async () => {
  expect((await webhook.review(application({ image: "a", colour: 1 }))).allowed).toBe(false);
  const { allowed, warnings } = await webhook.review(application({ size: 1, colour: 1 }, { type: "cube" }));
  expect([allowed, warnings]).toEqual([true, undefined]);
});

test.each([by("rescuer"), by("someone", "on-call")])("an exemption admits, and leaves a trail: %j", async (request) => {
  const series = 'velagate_exemptions_total{dry_run="false"}';
  const before = await webhook.metric(series);
  const user = request.userInfo.username;
  const { uid, allowed, auditAnnotations } = await webhook.review(application({}), null, request);
  expect(allowed).toBe(true);
  expect(JSON.parse(auditAnnotations.exempt)).toEqual({ user, fields: missing });
  await logged(uid, { user, verdict: "exempt", waived: missing });
  expect(await webhook.metric(series)).toBe(before + 1);
});

const old = application({ image: "a", tenant: "acme" });
const forced = application({ image: "a", tenant: "other" }, { annotations: FORCE });

test("only those named may force a change", async () => {
  const { allowed, status } = await webhook.review(forced, old, by("intern"));
  expect(allowed).toBe(false);
  expect(status.message).toContain('"intern" is not among those who may force a change');
});

test("a forced change leaves a trail", async () => {
  const { uid, allowed, auditAnnotations } = await webhook.review(forced, old, by("operator", "platform"));
  const fields = [expect.stringContaining("tenant")];
  expect(allowed).toBe(true);
  expect(JSON.parse(auditAnnotations.forced)).toEqual({ user: "operator", fields });
  await logged(uid, { msg: "forced change", user: "operator", forced: fields });
  expect(await webhook.metric('velagate_forced_changes_total{dry_run="false"}')).toBe(1);
});

test("turning the warning off does not hide a forced change from the trail", async () => {
  const quiet = await serve({ config: "rules: {forced-mutation: off}" });
  const { warnings, auditAnnotations } = await quiet.review(forced, old);
  expect(warnings).toBeUndefined();
  expect(auditAnnotations).toHaveProperty("forced");
});
