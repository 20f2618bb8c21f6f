import fs from "node:fs";
import path from "node:path";
import { stringify } from "yaml";
import { Editor } from "../../test/lsp/client.mjs";
import { quantile, scratch, table } from "../support.mjs";

const LINES = 300;
const FILE = "app.yaml";
/** Every line at this distance is typed anew. */
const STRIDE = 7;

/** An Application of the workload's components, each sound on its own, with at least `LINES` lines. */
function largeApplication({ applications, catalog, subject }) {
  const [apiVersion, kind, metadata] = ["core.oam.dev/v1beta1", "Application", { name: "large" }];
  const applicationOf = (components) => ({ apiVersion, kind, metadata, spec: { components } });
  const isSound = (components) =>
    subject
      .reviewApplication(applicationOf(components), { catalog })
      .findings.every(({ severity }) => severity !== "error");
  const candidates = applications.flatMap(({ spec }) => spec.components);
  const components = [];
  for (let n = 0; n < LINES * 10; n++) {
    // A large step, since neighbours in the workload are alike.
    const next = { ...structuredClone(candidates[(n * 37) % candidates.length]), name: `part-${n}` };
    if (isSound([...components, next])) components.push(next);
    const text = stringify(applicationOf(components), { version: "1.1" });
    if (text.split("\n").length > LINES) return text;
  }
  throw new Error("the workload has too few sound components");
}

async function timed(work) {
  const started = performance.now();
  const result = await work();
  return { ms: performance.now() - started, result };
}

/** Empties some lines and types them again. Each keystroke asks for completions, as an editor's does. */
async function retype(editor, text) {
  const keystrokes = [];
  for (const [line, content] of text.split("\n").entries()) {
    const indent = content.search(/\S/);
    if (line % STRIDE !== STRIDE - 1 || indent < 0) continue;
    const at = (character) => ({ line, character });
    const offset = text.split("\n", line).join("\n").length + 1;
    editor.apply(FILE, [{ range: { start: at(indent), end: at(content.length) }, newText: "" }]);
    await editor.diagnostics(FILE);
    for (let column = indent; column < content.length; column++) {
      editor.apply(FILE, [{ range: { start: at(column), end: at(column) }, newText: content[column] }]);
      const [findings, completions] = await Promise.all([
        timed(() => editor.diagnostics(FILE)),
        timed(() => editor.ask("completion", FILE, offset + column + 1)),
      ]);
      keystrokes.push({ findings, completions });
    }
  }
  return keystrokes;
}

export async function measure(workload) {
  const [root, text] = [scratch(), largeApplication(workload)];
  fs.writeFileSync(path.join(root, FILE), text);
  let editor;
  const start = await timed(async () => {
    editor = await Editor.start(root, { args: ["-d", workload.definitions, "--no-config"] });
    editor.type(FILE, text);
    return editor.diagnostics(FILE);
  });
  const keystrokes = await retype(editor, text);
  await editor.stop();
  const parsed = keystrokes.filter(({ findings }) => findings.result.every(({ code }) => code !== "invalid-yaml"));
  const offering = keystrokes.filter(({ completions }) => completions.result.length > 0);
  if (start.result.some(({ severity }) => severity === 1) || offering.length === 0)
    throw new Error("the server did not find the Application sound, or offered nothing");
  const row = (title, samples, part) => {
    const times = samples.map((each) => each[part].ms);
    return [title, samples.length, quantile(times, 0.5), quantile(times, 0.95), Math.max(...times)];
  };
  return `${table(
    [`From a keystroke in ${text.split("\n").length - 1} lines`, "Keystrokes", "Median, ms", "p95, ms", "Longest, ms"],
    row("To findings", keystrokes, "findings"),
    row("To findings, where the YAML parses", parsed, "findings"),
    row("To completions", keystrokes, "completions"),
    row("To completions, where there are some", offering, "completions"),
  )}\n\nFrom the server's start to the first findings: ${Math.round(start.ms)} ms.`;
}
