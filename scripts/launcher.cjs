#!/usr/bin/env node
// Starts the program from the bytecode that the build left beside it, since compiling would take longer than a short run.
// V8 passes over the bytecode of another version, and compiles whatever the bytecode lacks.
const fs = require("node:fs");
const { Script } = require("node:vm");

const filename = `${__dirname}/program.js`;
const bytecode = `${__dirname}/program.cache`;
const cachedData = fs.existsSync(bytecode) ? fs.readFileSync(bytecode) : undefined;
exports.script = new Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });
exports.script.runInThisContext()(require, filename);
