// Runs the built program with the given arguments, and then stores the bytecode of every function that it has used.
const fs = require("node:fs");
const { script } = require("../../dist/cli.js");

const program = `${__dirname}/../../dist/program`;

process.on("exit", () => {
  fs.writeFileSync(`${program}.cache`, Buffer.concat([script.createCachedData(), fs.readFileSync(`${program}.js`)]));
});
