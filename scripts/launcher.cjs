#!/usr/bin/env node
// Starts the program from the bytecode that the build left beside it, since compiling would take longer than a short run.
// V8 passes over the bytecode of another version of Node, and compiles whatever the bytecode lacks.
const fs = require("node:fs");
const { Script } = require("node:vm");

/** V8 compares only the length of the source, so the cache ends in a copy of the source that it was made from. */
function bytecodeFor(source) {
  const file = `${__dirname}/program.cache`;
  if (!fs.existsSync(file)) return undefined;
  const cache = fs.readFileSync(file);
  return cache.subarray(-source.length).equals(source) ? cache.subarray(0, -source.length) : undefined;
}

function compile(filename) {
  const source = fs.readFileSync(filename);
  return new Script(source.toString("latin1"), { filename, cachedData: bytecodeFor(source) });
}

const filename = `${__dirname}/program.js`;
exports.script = compile(filename);
exports.script.runInThisContext()(require, filename);
