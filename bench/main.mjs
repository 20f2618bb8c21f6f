// `npm run bench`. The method is in docs/performance.md.
import os from "node:os";
import { parseArgs } from "node:util";
import { bundleSubject } from "./subject.mjs";
import { readWorkload } from "./workload.mjs";

const MEASURES = ["webhook", "evaluator", "cold", "files", "scaling", "memory", "crds", "isolation", "editor"];

const USAGE = `usage: npm run bench -- [MEASURE...] [options]

measures: ${MEASURES.join(", ")} (default: all)

  -d, --definitions PATH   definitions, as for velagate's -d
  --applications PATH      a folder of manifests, or JSON lines that each have an "application"
  --url URL --ca FILE      another webhook on loopback to measure, and the CA that it is trusted by`;

function fail(message) {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const text = { type: "string" };
  const options = {
    definitions: { ...text, short: "d" },
    applications: text,
    url: text,
    ca: text,
    help: { type: "boolean" },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return fail(error.message);
  }
}

const { values: options, positionals } = readArguments();
if (options.help) {
  console.log(USAGE);
  process.exit(0);
}
for (const name of positionals) if (!MEASURES.includes(name)) fail(`there is no measure "${name}"`);
if (options.url !== undefined) {
  const isLoopback = /^https:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?\//.test(options.url);
  if (!isLoopback) fail("--url takes an https address on loopback, with its route");
  if (options.ca === undefined) fail("--url needs --ca");
}

const subject = await bundleSubject();
const workload = await readWorkload(subject, options).catch((error) => fail(error.message));
console.log(
  `Node ${process.versions.node} on ${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim()}, ` +
    `at a load of ${os.loadavg()[0].toFixed(1)}; ${workload.applications.length} valid and ${workload.broken.length} broken Applications on ` +
    `${workload.catalog.definitions().length} definitions.`,
);

for (const name of positionals.length > 0 ? positionals : MEASURES) {
  const { measure } = await import(`./measures/${name}.mjs`);
  console.log(`\n### ${name}\n\n${await measure({ ...workload, subject, options })}`);
}
