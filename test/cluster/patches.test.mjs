// The verdicts of test/objects/patches.yaml, from a real API server and the library that works out KubeVela's patches.
import { afterAll, beforeAll, expect, test } from "vitest";
import { ask } from "../kubernetes/ask.mjs";
import { Server } from "../kubernetes/server.mjs";
import { VERDICTS } from "../kubernetes/verdicts.mjs";
import { PATCHES } from "../objects/cases.mjs";

let server;
beforeAll(async () => {
  server = await Server.start({});
});
afterAll(() => server?.stop());

test.each(PATCHES.map((each, number) => [...each, number]))("%s", async (_, change, number) => {
  const { verdict, causes } = await ask(server, change, number);
  expect(verdict, String(causes)).toBe(VERDICTS[change.verdict]);
});
