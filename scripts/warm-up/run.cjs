// Runs the built program with the given arguments, and then stores the bytecode of every function that it has used.
const fs = require("node:fs");
const { script } = require("../../dist/cli.js");

process.on("exit", () => fs.writeFileSync(`${__dirname}/../../dist/program.cache`, script.createCachedData()));
