// The commands that take definitions to a cluster. What each does is loaded only when it runs.
import { type Command, Option } from "commander";
import { DEFINITION_KINDS } from "../../../oam/definition.js";
import { examples, lazily } from "../../command.js";
import { kubevelaOption, withConfigOptions, withSourceOptions } from "../../options.js";

const FINDS_CLUSTER = "\nWithout --kubeconfig, the cluster is the one that kubectl uses.";

/** `vela def` calls the kind `--type`. */
function withKind(command: Command): Command {
  return command
    .addOption(new Option("-t, --kind <kind>", "pick among definitions that share the name").choices(DEFINITION_KINDS))
    .addOption(new Option("--type <kind>").choices(DEFINITION_KINDS).hideHelp());
}

function withCluster(command: Command): Command {
  return command
    .option("-n, --namespace <name>", "the namespace of the definition (default: the system namespace)")
    .option("--kubeconfig <file>", "the cluster")
    .option("--system-namespace <name>", "where KubeVela keeps shared definitions (default: vela-system)")
    .addHelpText("after", FINDS_CLUSTER);
}

function withApplying(command: Command): Command {
  command
    .option("--dry-run", "make every check, print the resources, and write nothing")
    .option("--force", "write even if Applications would newly fail, or cannot be listed")
    .option("--ignore-placement", "also apply definitions whose placement rules out this cluster")
    .addOption(kubevelaOption());
  return withConfigOptions(withCluster(command));
}

export function addShippingCommands(def: Command): void {
  withApplying(def.command("apply"))
    .description("vet definitions and write them to a cluster")
    .argument("<path...>", ".cue and YAML files and folders, or - for standard input")
    .addHelpText("after", examples("velagate def apply definitions", "velagate def apply worker.cue -n shop --dry-run"))
    .action(lazily(() => import("./apply.js")));

  withCluster(withKind(def.command("get")))
    .description("print a cluster's definition as a .cue file")
    .argument("<name>", "a type, with any @version")
    .addHelpText("after", examples("velagate def get webservice > webservice.cue", "velagate def get worker@v2"))
    .action(lazily(() => import("./get.js")));

  withApplying(withKind(def.command("edit")))
    .description("change a cluster's definition in $EDITOR")
    .argument("<name>", "a type")
    .addHelpText("after", examples("velagate def edit worker"))
    .action(lazily(() => import("./edit.js")));

  withCluster(withKind(def.command("del")))
    .description("delete a cluster's definition, unless it is in use")
    .argument("<name>", "a type")
    .option("--dry-run", "make every check, and delete nothing")
    .option("--force", "delete even if Applications use it, or cannot be listed")
    .option("-y, --yes", "do not ask")
    .addHelpText("after", examples("velagate def del worker", "velagate def del quota -t trait -n shop --yes"))
    .action(lazily(() => import("./del.js")));

  const usage = withKind(def.command("usage"))
    .description("list the Applications that use a definition")
    .argument("<name>", "a type, with any @version")
    .argument("[path...]", "files and folders to search (default: the cluster's Applications)")
    .option("-n, --namespace <name>", "the namespace of the definition (default: the system namespace)")
    .addOption(new Option("-o, --output <format>", "the output format").choices(["text", "json"]).default("text"))
    .addHelpText(
      "after",
      examples("velagate def usage worker apps", "velagate def usage worker --kubeconfig prod.yaml"),
    )
    .action(lazily(() => import("./usage.js")));
  withSourceOptions(usage);
}
