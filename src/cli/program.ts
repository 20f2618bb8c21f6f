// Every command and its options. What a command does is loaded only when it runs.
import { Command, Option } from "commander";
import { getOwn } from "../base/data.js";
import { printableLines } from "../report/terminal.js";
import { VERSION } from "../report/version.js";
import { addAudit, addServe } from "./cluster-commands.js";
import { examples, lazily } from "./command.js";
import { addDefinitionCommands } from "./def/commands.js";
import {
  collect,
  kubernetesVersionOption,
  withConfigOptions,
  withInputOptions,
  withOutputOptions,
  withPreviousOptions,
  withSourceOptions,
} from "./options.js";
import { print, printAside } from "./output.js";

function addValidate(program: Command): void {
  const command = program
    .command("validate")
    .description("check Applications and definitions")
    .argument("<path...>", "files and folders, or - for standard input")
    .option("--fix", "apply the safe fixes, and report what remains")
    .option("--unsafe-fixes", "with --fix, also apply guesses such as the nearest name")
    .option("--diff", "with --fix, print the changes and write nothing")
    .option("--server", "with --kubeconfig, also send the objects to the cluster as a dry run")
    .addHelpText(
      "after",
      examples(
        "velagate validate .",
        "velagate validate apps --base origin/main -o github",
        "helm template ./chart | velagate validate -",
      ),
    )
    .action(lazily(() => import("./validate.js")));
  withSourceOptions(withOutputOptions(withInputOptions(withPreviousOptions(command))));
}

function withFiles(command: Command): Command {
  return command
    .argument("[path...]", "files and folders, or - for standard input")
    .option("-f, --file <path>", "the same as a path", collect);
}

function addDryRun(program: Command): void {
  const command = withFiles(program.command("dry-run"))
    .description("print the objects that Applications would deploy")
    .option("--validate", "report every finding, and print nothing for an invalid Application")
    .addHelpText(
      "after",
      examples("velagate dry-run -f app.yaml", "velagate dry-run -f app.yaml -d definitions --builtins --validate"),
    )
    .action(lazily(() => import("./dry-run.js")));
  withSourceOptions(withOutputOptions(withInputOptions(command), ["yaml", "json"]));
}

function addDiff(program: Command): void {
  const command = withFiles(program.command("diff"))
    .description("show how a change alters the deployed objects")
    .option("--exit-code", "exit 1 if anything differs")
    .addHelpText(
      "after",
      examples("velagate diff apps --base origin/main", "velagate diff app.yaml --kubeconfig ~/.kube/config"),
    )
    .action(lazily(() => import("./diff.js")));
  withSourceOptions(withOutputOptions(withInputOptions(withPreviousOptions(command)), ["text", "json"]));
}

function addPull(def: Command): void {
  const command = def
    .command("pull")
    .description("fetch the definitions of KubeVela, an addon or a cluster")
    .argument("[addon]", "an addon or another chart (default: KubeVela's built-in definitions)")
    .option("--version <version>", "the chart's version (default: that of the config, or the newest)")
    .option("--repo <url>", "the Helm repository (default: that of the config, or KubeVela's)")
    .option("--into <folder>", "also write them to this folder")
    .addOption(
      new Option("--kubeconfig <file>", "take them from this cluster; needs --into").conflicts(["version", "repo"]),
    )
    .option("--system-namespace <name>", "where KubeVela keeps shared definitions (default: vela-system)")
    .option("--offline", "take them from the cache only")
    .addHelpText(
      "after",
      examples("velagate def pull --version 1.10.0", "velagate def pull fluxcd --into vendor/definitions"),
    )
    .action(lazily(() => import("./pull.js")));
  withConfigOptions(command);
}

function addDef(program: Command): void {
  const def = program.command("def").description("work with definitions");
  addDefinitionCommands(def);
  addPull(def);
}

function addLsp(program: Command): void {
  const command = program
    .command("lsp")
    .description("run the language server, for an editor")
    .option("--stdio", "talk over standard input and output, which is the only way")
    .option("-n, --namespace <name>", "for Applications that name none (default: default)")
    .option("--strict", "make warnings errors")
    .addOption(kubernetesVersionOption())
    // VS Code adds it, and the protocol's library reads it.
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(lazily(() => import("./lsp.js")));
  withSourceOptions(command)
    .options.find(({ long }) => long === "--kubeconfig")
    ?.hideHelp();
}

function addExplain(program: Command): void {
  program
    .command("explain")
    .description("say what a rule means, or list the rules")
    .argument("[rule]", "such as missing-parameter")
    .action(lazily(() => import("./explain.js")));
}

const COMMANDS = {
  validate: addValidate,
  "dry-run": addDryRun,
  diff: addDiff,
  serve: addServe,
  audit: addAudit,
  def: addDef,
  lsp: addLsp,
  explain: addExplain,
};

/** @param wanted The first argument. If it names a command, the others are not set up. */
export function createProgram(wanted?: string): Command {
  const program = new Command("velagate")
    .description("Checks KubeVela Applications: will this one work, and is this change allowed?")
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError("help: add --help to see what the command takes")
    .configureOutput({
      writeOut: print,
      writeErr: printAside,
      outputError: (text, write) => write(printableLines(text)),
    })
    .addHelpText("after", "\nExit codes: 0 no errors, 1 errors found, 2 could not run or found nothing to check.")
    .addHelpText(
      "after",
      examples("velagate validate .", "velagate dry-run -f app.yaml", "velagate def show webservice"),
    );
  const only = getOwn(COMMANDS, wanted ?? "");
  for (const add of only ? [only] : Object.values(COMMANDS)) add(program);
  return program;
}
