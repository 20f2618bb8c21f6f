// Building a kustomization with the user's own Kustomize.
import os from "node:os";
import path from "node:path";
import { Refusal } from "./confined.js";
import type { Build } from "./kustomization.js";
import { findProgram, type Tools } from "./tools.js";

/** The copy keeps each file's whole path, so that every `..` leads where it did. */
const inCopy = (file: string): string => path.join("files", file.slice(path.parse(file).root.length));

/** What `kustomize build` prints. @throws Refusal */
export async function runKustomize(build: Build, tools: Tools): Promise<string> {
  if (build.refusals.length > 0) throw build.refusals[0];
  const own = findProgram("kustomize");
  const program = own ?? findProgram("kubectl");
  if (!program)
    throw new Refusal(
      "neither kustomize nor kubectl is on the PATH",
      "install one, or pass --no-render to check the files as they are written",
    );
  const args = [own ? "build" : "kustomize", `.${path.sep}${inCopy(build.folder)}`];
  // A remote base was not looked through, and could use this to read any file.
  if (build.readsUpwards && !build.hasRemoteParts) args.push("--load-restrictor=LoadRestrictionsNone");
  const environment = (copy: string): NodeJS.ProcessEnv => ({
    ...process.env,
    ...{ KUBECONFIG: os.devNull, KUBERC: "off", KUSTOMIZE_PLUGIN_HOME: path.join(copy, "empty") },
    ...{ GIT_TERMINAL_PROMPT: "0", GIT_ALLOW_PROTOCOL: build.hasRemoteParts ? "https:http:ssh:file" : "none" },
    ...{ GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined },
  });
  const files = new Map([...build.files].map(([file, bytes]) => [inCopy(file), bytes]));
  try {
    return await tools.run({ program, args, files, environment });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const message = error.message
      .replaceAll(inCopy(process.cwd()) + path.sep, "")
      .replaceAll(`files${path.sep}`, path.sep);
    throw new Refusal(message, error.help);
  }
}
