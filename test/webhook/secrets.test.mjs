// No reply, log line or report holds the data of a Secret.
import { beforeAll, expect, test } from "vitest";
import { traceOf } from "../../src/webhook/record.js";
import { folder, velagate } from "../cli/support.mjs";
import { application, component, FORCE, folder as lastingFolder, launch } from "./support.mjs";

const template = `
output: {
	apiVersion: "v1"
	kind: "Secret"
	stringData: {password: parameter.password, url: "db://app:\\(parameter.login)@host"}
	if parameter.key != _|_ {data: key: parameter.key}
}
parameter: {
	// +immutable
	password: string
	// +immutable
	login: *"" | string
	// +immutable
	zone: *"east" | string
	key?: string
}`;
const LOGIN = component("login", "");
LOGIN.spec.schematic.cue.template = template;
const login = (properties, metadata) =>
  application({ password: "kept", ...properties }, { type: "login", ...metadata });

let webhook;
beforeAll(async () => {
  webhook = await launch(["-d", lastingFolder({ "login.json": LOGIN }), "--log-level", "debug"]).listening;
  webhook.tls = { rejectUnauthorized: false };
});

test.each([
  ["immutable-field", login({ password: "made-up-2" }), login({ password: "made-up-1" })],
  ["immutable-field", login({ login: "made-up-2" }), login({ login: "made-up-1" })],
  ["forced-mutation", login({ password: "made-up-2" }, { annotations: FORCE }), login({ password: "made-up-1" })],
  ["invalid-object", login({ key: "made-up, and not base64" })],
  ["invalid-parameter", login({ password: 73519264 })],
])("%s names the field and not its value: %#", async (rule, object, old) => {
  const reply = JSON.stringify(await webhook.review(object, old));
  expect(reply).toContain(`[${rule}]`);
  expect(reply + JSON.stringify(webhook.log)).not.toMatch(/made-up|73519264/);
});

test("a value that does not go into the Secret is still shown", async () => {
  const { status } = await webhook.review(login({ zone: "west" }), login({ zone: "east" }));
  expect(status.message).toContain('(current: "east", new: "west")');
});

test("a report leaves out the line too", async () => {
  const [old, now] = ["made-up-1", "made-up-2"].map((password) => JSON.stringify(login({ password }), null, 1));
  const cwd = folder({ "login.json": JSON.stringify(LOGIN), "old.json": old, "app.json": now });
  const { stdout } = await velagate(cwd, ["validate", "app.json", "--old", "old.json", "-d", "login.json"]);
  expect(stdout).toContain("immutable-field");
  expect(stdout).not.toContain("made-up");
});

test("an internal fault is logged with its stack and without its message", () => {
  const trace = traceOf(new TypeError('cannot read "made-up"\n    at made-up'));
  expect(trace).toMatchObject({
    type: "TypeError",
    stack: expect.arrayContaining([expect.stringContaining("secrets.test")]),
  });
  expect(JSON.stringify(trace)).not.toContain("made-up");
});
