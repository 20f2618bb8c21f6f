// Follows the Dockerfile with no container engine: each stage is a folder, and this machine's Node is the base image.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { application, component, folder, serve } from "../webhook/support.mjs";
import { output, run } from "./cluster.mjs";

const PROJECT = path.join(import.meta.dirname, "../..");

function linesOf(name) {
  return fs
    .readFileSync(path.join(PROJECT, name), "utf8")
    .split("\n")
    .filter((line) => /^[^#]/.test(line));
}

/** .dockerignore leaves out everything but what it names. */
function buildContext() {
  const context = folder();
  for (const line of linesOf(".dockerignore").filter((each) => each.startsWith("!"))) {
    fs.cpSync(path.join(PROJECT, line.slice(1)), path.join(context, line.slice(1)), { recursive: true });
  }
  return context;
}

async function build() {
  const context = buildContext();
  const stages = {};
  let stage;
  const instructions = {
    FROM([, , name]) {
      stage = { root: folder(), env: {} };
      stages[name] = stage;
    },
    WORKDIR([directory]) {
      stage.cwd = path.join(stage.root, directory);
      fs.mkdirSync(stage.cwd);
    },
    COPY(words) {
      const from = words[0].startsWith("--from=") ? stages[words.shift().slice("--from=".length)].root : context;
      const target = words.pop();
      for (const source of words) {
        const destination = path.join(stage.cwd, target, target.endsWith("/") ? source : "");
        fs.cpSync(path.join(from, source), destination, { recursive: true, verbatimSymlinks: true });
      }
    },
    RUN(words) {
      // Without what `npm run` puts in the environment, which would lend the stage this checkout's tools.
      const inherited = Object.entries(process.env).filter(
        ([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|NODE_ENV)/.test(name),
      );
      const PATH = process.env.PATH.split(path.delimiter)
        .filter((each) => !each.includes("node_modules"))
        .join(path.delimiter);
      return output(
        run(["sh", "-c", words.join(" ")], {
          cwd: stage.cwd,
          env: { ...Object.fromEntries(inherited), PATH, ...stage.env },
        }),
      );
    },
    ENV: (words) => Object.assign(stage.env, Object.fromEntries(words.map((word) => word.split("=")))),
    USER: ([user]) => Object.assign(stage, { uid: Number.parseInt(user, 10) }),
    ENTRYPOINT: (words) => Object.assign(stage, { entrypoint: JSON.parse(words.join(" ")) }),
    EXPOSE() {},
    CMD() {},
  };
  for (const line of linesOf("Dockerfile")) {
    const [instruction, ...words] = line.split(/\s+/);
    await instructions[instruction](words);
  }
  return stage;
}

test("the files that the Dockerfile copies make a working webhook, with no build tools", async () => {
  const { root, cwd, env, uid, entrypoint } = await build();
  expect(uid).toBeGreaterThan(0);
  expect(fs.existsSync(path.join(cwd, "node_modules/typescript"))).toBe(false);

  const command = [...entrypoint.map((word) => word.replace(/^\//, `${root}/`)), "serve"];
  const webhook = await serve({ command, cwd, env: { PATH: process.env.PATH, ...env } });
  expect((await webhook.review(application({ image: "a" }))).allowed).toBe(true);
  expect((await webhook.review(application({}))).allowed).toBe(false);
  // This one needs a worker.
  expect((await webhook.review(component("sound", "size: int"))).allowed).toBe(true);
});
