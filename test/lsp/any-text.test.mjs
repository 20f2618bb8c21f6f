import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFINITIONS, example, ROOT } from "../cli/support.mjs";
import { editorOn, HEAD, SOUND } from "./support.mjs";

const EXAMPLES = fs
  .readdirSync(path.join(ROOT, "examples"), { recursive: true })
  .filter((name) => name.endsWith(".yaml"))
  .map(example)
  .filter((text) => /^kind: Application$/m.test(text));

const faultsOf = ({ heard }) => heard.filter((message) => JSON.stringify(message).includes("internal fault"));

test("the examples can be cut off at every position, and completed there", async () => {
  const editor = await editorOn({}, { args: ["-d", DEFINITIONS] });
  let offers = 0;
  for (const text of EXAMPLES) {
    const answers = Array.from({ length: text.length + 1 }, (_, end) =>
      editor.askAt("completion", `${text.slice(0, end)}‸`),
    );
    for (const [end, items] of (await Promise.all(answers)).entries()) {
      const lines = text.slice(0, end).split("\n");
      const [line, character] = [lines.length - 1, lines.at(-1).length];
      // The protocol wants an edit to lie on the cursor's line, and to hold the cursor.
      const holdsCursor = ({ textEdit: { range } }) =>
        range.start.line === line &&
        range.end.line === line &&
        range.start.character <= character &&
        character <= range.end.character;
      if (!items.every(holdsCursor)) expect.fail(`an edit misses the end of:\n${text.slice(0, end)}`);
      offers += items.length;
    }
  }
  expect(offers).toBeGreaterThan(5000);
  await editor.diagnostics("app.yaml");
  expect(faultsOf(editor)).toEqual([]);
});

test("every request is answered for mangled text", async () => {
  const editor = await editorOn({}, { args: ["-d", DEFINITIONS] });
  const pieces = [
    ..."{}[]:,-#'\"|>&*!?\\\t\r\n\0\ufeff\ud83d",
    ": ",
    "- ",
    "\n---\n",
    "<<: *a",
    "__proto__",
    "constructor: ",
    "{{",
  ];
  const slips = fc.array(fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom(...pieces)), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(fc.constantFrom(...EXAMPLES), slips, async (sound, changes) => {
    let [text, cursor] = [sound, 0];
    for (const [place, removed, piece] of changes) {
      cursor = place % text.length;
      text = text.slice(0, cursor) + piece + text.slice(cursor + removed);
    }
    editor.type("app.yaml", text);
    await Promise.all(
      ["completion", "hover", "definition"].map((method) => editor.ask(method, "app.yaml", cursor + 1)),
    );
    await editor.actions("app.yaml", text.slice(0, cursor).split("\n").length);
    expect(faultsOf(editor)).toEqual([]);
  });
  await fc.assert(property, { seed: 14, numRuns: 300 });
});

test.each([
  ["brackets without end", `${SOUND}        env: ${"[{a: ".repeat(20_000)}`],
  ["dashes without end", `${HEAD}    ${"- ".repeat(50_000)}`],
  ["a line of spaces", `${SOUND}        a${" ".repeat(300_000)}b`],
  ["many keys", SOUND + Array.from({ length: 20_000 }, (_, n) => `        k${n}: 1\n`).join("")],
])("%s leave it working", async (_, text) => {
  const editor = await editorOn();
  await editor.askAt("completion", `${text}‸`);
  expect((await editor.diagnostics("app.yaml")).length).toBeGreaterThan(0);
  editor.type("app.yaml", SOUND);
  expect(await editor.diagnostics("app.yaml")).toEqual([]);
  expect(faultsOf(editor)).toEqual([]);
});
