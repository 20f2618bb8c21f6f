// Runs the `console` blocks of the manual from the project's root. UPDATE=1 writes the present output into them.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import YAML from "yaml";
import { CLI, environment, folder, programOrSkip, ROOT, validate, velagate } from "./support.mjs";

const PAGES = ["README.md", "docs/cli.md", "docs/ci.md", "docs/library.md"];
const read = (page) => fs.readFileSync(path.join(ROOT, page), "utf8");
const blocksOf = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, "gms"))].map(([, text]) => text);

const optionsIn = (text) => new Set(text.match(/(?<![\w-])--[a-z][a-z-]+/g));

function run(command) {
  const script = `exec 2>&1; velagate() { "${process.execPath}" "${CLI}" "$@"; }; npm() { command npm --silent "$@"; }; ${command}`;
  const { stdout } = spawnSync(programOrSkip("bash"), ["-c", script], {
    cwd: ROOT,
    env: environment(),
    encoding: "utf8",
  });
  return stdout;
}

test.each(PAGES)("%s shows what its commands print", (page) => {
  const present = read(page).replace(/^```console\n(.*?)^```$/gms, (_, block) => {
    const commands = [...block.matchAll(/^\$ (.*)$/gm)].map(([, command]) => `$ ${command}\n${run(command)}`);
    return `\`\`\`console\n${commands.join("")}\`\`\``;
  });
  if (process.env.UPDATE) fs.writeFileSync(path.join(ROOT, page), present);
  expect(read(page)).toBe(present);
});

test("every option that the manual names exists, and every option of its commands is in the manual", async () => {
  const commands = [["validate"], ["dry-run"], ["diff"], ["def", "pull"], ["serve"], []];
  const helps = await Promise.all(commands.map((command) => velagate(ROOT, [...command, "--help"])));
  expect(optionsIn(read("docs/cli.md"))).toEqual(optionsIn(helps.map(({ stdout }) => stdout).join("")));
});

const ALL_PAGES = ["README.md", ...fs.readdirSync(path.join(ROOT, "docs")).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith(".md"),
);
const proseOf = (page) => read(page).replace(/^ *```.*?^ *```$/gms, "");

test("the manual names every command, and some page of it each option of every command", async () => {
  const helpOf = async (...command) => (await velagate(ROOT, [...command, "--help"])).stdout;
  const commandsIn = (help) =>
    [
      ...help
        .split("Commands:")[1]
        .split("\n\n")[0]
        .matchAll(/^ {2}(?!help)([a-z-]+)/gm),
    ].map(([, name]) => name);
  const commands = [
    ...commandsIn(await helpOf()).filter((name) => name !== "def"),
    ...commandsIn(await helpOf("def")).map((name) => `def ${name}`),
  ];
  expect(commands).toEqual(expect.arrayContaining(["validate", "def pull"]));
  expect(commands.filter((command) => !read("docs/cli.md").includes(`\`${command}`))).toEqual([]);
  const known = optionsIn(ALL_PAGES.map(read).join("\n"));
  const unknown = [];
  for (const command of commands)
    for (const option of optionsIn(await helpOf(...command.split(" "))))
      if (!known.has(option)) unknown.push(`${command} ${option}`);
  expect(unknown).toEqual([]);
}, 120_000);

/** As GitHub makes them of headings. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test.each(ALL_PAGES)("the links of %s lead somewhere", (page) => {
  const links = [...proseOf(page).matchAll(/\[[^\]]*\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)];
  const dead = links.filter(([, file, anchor]) => {
    const target = file ? path.join(page, "..", file) : page;
    return !fs.existsSync(path.join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(dead.map(([link]) => link)).toEqual([]);
});

test("the library's example prints what the page says", () => {
  const [[source], [printed]] = [blocksOf("docs/library.md", "js"), blocksOf("docs/library.md", "text")];
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ["--input-type=module", "-e", source.replace('"velagate"', '"./dist/index.js"')],
    { cwd: ROOT, encoding: "utf8" },
  );
  expect(stdout + stderr).toBe(printed);
});

test("the YAML of the CI page parses, gives the action only its own inputs, and holds a config that works", async () => {
  const documents = blocksOf("docs/ci.md", "yaml").map((text) => YAML.parse(text));
  const steps = documents.flatMap(({ jobs = {} }) => Object.values(jobs).flatMap((job) => job.steps));
  const given = steps.filter(({ uses }) => uses?.includes("velagate")).flatMap((step) => Object.keys(step.with));
  expect(Object.keys(YAML.parse(read("action.yml")).inputs)).toEqual(expect.arrayContaining(["base", ...given]));
  const config = YAML.stringify(documents.find(({ builtins }) => builtins));
  const root = folder({ ".velagate.yaml": config, "definitions/a.cue": read("examples/definitions/replicas.cue") });
  expect((await validate(root)).status).toBe(0);
});
