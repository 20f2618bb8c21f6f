// Follows docs/kit.md as a new user does, from an installed package to a real API server.
// `--update` writes what the commands print into the page.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folder } from "../cli/support.mjs";
import { install, pack, ROOT, snapshot } from "../install/package.mjs";

import { Cluster, output, run } from "./cluster.mjs";

const PAGE = path.join(ROOT, "docs/kit.md");

test("a TypeScript file outside the checkout compiles, builds, passes its tests and applies", async () => {
  const page = fs.readFileSync(PAGE, "utf8");
  const files = [...page.matchAll(/`([\w./]+)`:\n\n```\w+\n(.*?)```/gs)].map(([, name, text]) => [name, text]);
  const home = folder(Object.fromEntries(files));
  const program = install(home, pack(snapshot(folder({}))));
  const cluster = await Cluster.start();
  const options = { cwd: home, env: { ...cluster.env, VELAGATE_OFFLINE: "1" } };

  const tsc = [process.execPath, path.join(ROOT, "node_modules/typescript/bin/tsc")];
  await output(run([...tsc, "--strict", "--noEmit", "--module", "nodenext", "api.ts"], options));
  let expected = page;
  for (const [block, command] of page.matchAll(/```console\n\$ velagate ([^\n]*)\n.*?```/gs)) {
    const printed = await output(run([program, ...command.split(" ")], options));
    expected = expected.replace(block, () => `\`\`\`console\n$ velagate ${command}\n${printed}\`\`\``);
  }

  const stored = await cluster.get("/apis/core.oam.dev/v1beta1/namespaces/vela-system/componentdefinitions/api");
  expect(stored.spec.status.healthPolicy).toContain("isHealth");
  await expect(expected).toMatchFileSnapshot(PAGE);
});
