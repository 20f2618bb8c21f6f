#!/usr/bin/env node
// Starts the program from the bytecode that the build left beside it, since compiling would take longer than a short run.
// V8 passes over the bytecode of another version, and compiles whatever the bytecode lacks.
const fs = require("node:fs");
const { Script } = require("node:vm");

/** Both files pass through one buffer, since touching fresh memory costs more than reading them does. */
let buffer = Buffer.allocUnsafeSlow(4 << 20);

function read(file) {
  const descriptor = fs.openSync(file, "r");
  const length = fs.readSync(descriptor, buffer);
  fs.closeSync(descriptor);
  return length < buffer.length ? buffer.subarray(0, length) : fs.readFileSync(file);
}

const filename = `${__dirname}/program.js`;
const bytecode = `${__dirname}/program.cache`;
const source = read(filename).toString("latin1");
exports.script = new Script(source, { filename, cachedData: fs.existsSync(bytecode) ? read(bytecode) : undefined });
buffer = undefined;
exports.script.runInThisContext()(require, filename);
