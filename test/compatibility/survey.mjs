// Lists what a build offers to other programs. offered.json is this survey of the first release, commit 92c3a09.
import { spawnSync } from "node:child_process";
import path from "node:path";

const COMMANDS = ["validate", "dry-run", "diff", "serve", "audit", "explain"].concat(
  ["vet", "init", "list", "show", "schema", "render", "diff", "pull"].map((name) => `def ${name}`),
);

const UPDATE = "updates/immutable-change.yaml --old apps/shop.yaml";
const JSON_RUNS = [
  "validate broken -o json",
  `validate ${UPDATE} -o json`,
  "validate broken -o sarif",
  "validate broken -o gitlab",
  "dry-run -f apps -o json",
  "diff updates/new-image.yaml --old apps/shop.yaml -o json",
  "def vet definitions -o json",
  "def list -o json",
  "def show database -o json",
  "def schema database",
  "def render definitions -o json",
  "def diff definitions/service.cue definitions/replicas.cue -o json",
];

/** Each leaf as `path: type`, with `[]` for every position in a list. */
function fieldsOf(value, at = "") {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${at}[]`));
  if (typeof value !== "object" || value === null) return [`${at}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) =>
    key === "object" ? `${at}.object` : fieldsOf(inner, `${at}.${key}`),
  );
}

/** @param inputs A folder with the release's own examples. */
export async function survey(dist, inputs) {
  const run = (line) => {
    const args = [path.join(dist, "cli.js"), ...line.split(" ")];
    return spawnSync(process.execPath, args, { cwd: inputs, encoding: "utf8", env: { VELAGATE_OFFLINE: "1" } }).stdout;
  };
  const flagsOf = (command) => run(`${command} --help`).match(/(?<=^ {2})(-\w, )?--[\w-]+( <)?/gm) ?? [];
  const library = await import(path.join(dist, "index.js"));
  const validator = await library.createValidator();
  const offered = {
    rules: run("explain")
      .match(/^\S+ +\w+/gm)
      .map((row) => row.replace(/ +/, " ")),
    exports: [...Object.keys(library), ...Object.keys(validator).map((name) => `validator.${name}`)],
  };
  for (const command of COMMANDS)
    offered[`${command} --help`] = flagsOf(command).map((flag) => flag.replace(" <", " VALUE"));
  for (const line of JSON_RUNS)
    offered[line] = [...new Set(fieldsOf(JSON.parse(run(`${line} -d definitions --no-config`))))];
  return offered;
}
