#!/usr/bin/env node
// Starts ./main.ts from the bytecode that the build left beside it, since compiling would take longer than a short run.
// V8 passes over the bytecode of another version. Node's modules are not imported, because that loads all their parts.
const fs = process.getBuiltinModule("node:fs");
const { Script } = process.getBuiltinModule("node:vm");
const { createRequire } = process.getBuiltinModule("node:module");

const [source, bytecode] = ["program.js", "program.cache"].map((name) => new URL(name, import.meta.url));
const script = new Script(fs.readFileSync(source, "utf8"), {
  filename: source.href,
  cachedData: fs.existsSync(bytecode) ? fs.readFileSync(bytecode) : undefined,
});
script.runInThisContext()(createRequire(source), source.href);
