import { createInterface } from "node:readline/promises";
import { UserError } from "../../../base/errors.js";
import { printable } from "../../../report/terminal.js";
import { deleteDefinition, isRefusal } from "../../../sources/cluster/definitions.js";
import { refOf } from "../../../sources/cluster/kinds.js";
import { EXIT, print, printAside, tell } from "../../output.js";
import { Cluster, type ClusterOptions, titleOf } from "./cluster.js";
import { applicationCount, liveUsages, usageTable } from "./usage.js";

async function confirms(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) throw new UserError("there is no terminal to ask on", "add --yes to delete without asking");
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // The end of input, or Ctrl-C, closes the terminal and leaves the question open.
  const closed = new Promise<string>((resolve) => terminal.once("close", () => resolve("")));
  const answer = await Promise.race([terminal.question(`${printable(question)} [y/N] `).catch(() => ""), closed]);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

export async function run(name: string, options: ClusterOptions & { yes?: boolean }): Promise<number> {
  const cluster = await Cluster.connect(options);
  const live = await cluster.findLive(name);
  const title = titleOf(live);
  const search = cluster.catalog({ withoutCrds: true }).then((catalog) => liveUsages(cluster, [refOf(live)], catalog));
  const usages = await cluster.searching(search);
  if (usages.length > 0) {
    printAside(usageTable(usages));
    tell(options.force ? "warning" : "error", `${title} is used by ${applicationCount(usages)}`);
    if (!options.force) {
      tell("help", "nothing was deleted; --force deletes it all the same");
      return EXIT.failed;
    }
  }
  if (!options.yes && !options.dryRun && !(await confirms(`Delete ${title} from ${cluster.client.server}?`))) {
    tell("note", "nothing was deleted");
    return EXIT.failed;
  }
  try {
    await deleteDefinition(cluster.client, live, cluster.writing(options.dryRun));
  } catch (error) {
    if (!isRefusal(error)) throw error;
    tell("error", error.message);
    return EXIT.failed;
  }
  print(`${printable(title)} deleted${options.dryRun ? " (dry run)" : ""}\n`);
  return EXIT.passed;
}
