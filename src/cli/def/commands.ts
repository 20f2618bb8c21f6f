// The commands for authors of definitions. What each does is loaded only when it runs.
import { type Command, Option } from "commander";
import { DEFINITION_KINDS } from "../../oam/definition.js";
import { examples, lazily } from "../command.js";
import { collect, kubernetesVersionOption, withOutputOptions, withSourceOptions } from "../options.js";
import { addShippingCommands } from "./shipping/commands.js";

const kindOption = (description: string): Option =>
  new Option("-t, --kind <kind>", description).choices(DEFINITION_KINDS);
const formatOption = (...formats: string[]): Option =>
  new Option("-o, --output <format>", "the output format").choices(formats).default(formats[0]);

function withLookUp(command: Command, kindHelp: string): Command {
  return withSourceOptions(
    command
      .addOption(kindOption(kindHelp))
      .option("-n, --namespace <name>", "see what Applications in this namespace see"),
  );
}

function addVet(def: Command): void {
  const command = def
    .command("vet")
    .description("check definitions")
    .argument("<path...>", "files and folders, or - for standard input")
    .option("--strict", "make warnings errors")
    .option("--exclude <pattern>", "leave out these inputs, written as in .gitignore", collect)
    .option("--no-gitignore", "also search what .gitignore leaves out")
    .addHelpText("after", examples("velagate def vet definitions", "velagate def vet worker.cue --strict -o github"))
    .action(lazily(() => import("./vet.js")));
  withSourceOptions(withOutputOptions(command));
}

function addTest(def: Command): void {
  const command = def
    .command("test")
    .description("run the test cases of definitions")
    .argument("<path...>", "files of cases, and folders to search for *.test.yaml")
    .option("--watch", "run them again whenever a file changes")
    .addOption(kubernetesVersionOption())
    .addHelpText("after", "\nExit codes: 0 all passed, 1 a case failed, 2 no cases or a malformed file.")
    .addHelpText("after", examples("velagate def test definitions", "velagate def test worker.test.yaml --watch"))
    .action(lazily(() => import("./test.js")));
  withSourceOptions(withOutputOptions(command, ["text", "json", "junit"]));
}

function addBuild(def: Command): void {
  const command = def
    .command("build")
    .description("turn TypeScript or JavaScript modules into .cue definitions")
    .argument("<path...>", "modules whose default export is a definition or a list of them, and folders of modules")
    .requiredOption("--out <folder>", "where to write NAME.cue for each definition")
    .option("--strict", "make warnings errors")
    .addHelpText("after", "\nIt runs the modules, which no other command does. It writes nothing unless all are valid.")
    .addHelpText("after", examples("velagate def build api.ts proxy.ts --out definitions"))
    .action(lazily(() => import("./build.js")));
  withSourceOptions(command);
}

function addInit(def: Command): void {
  def
    .command("init")
    .description("start a new definition")
    .argument("<name>", "the type that Applications will use")
    .addOption(
      new Option("-t, --kind <kind>", "its kind")
        .choices(DEFINITION_KINDS.filter((kind) => kind !== "workload"))
        .default("component"),
    )
    .addOption(new Option("--type <kind>").choices(DEFINITION_KINDS.filter((kind) => kind !== "workload")).hideHelp())
    .option("--description <text>", "what it is for")
    .option("-o, --output <file>", "write it to this new file, with a first test beside it (default: standard output)")
    .addHelpText("after", examples("velagate def init worker -o worker.cue", "velagate def init quota --kind trait"))
    .action(lazily(() => import("./init.js")));
}

function addList(def: Command): void {
  const command = def
    .command("list")
    .description("list the definitions")
    .addOption(formatOption("text", "json"))
    .addHelpText("after", examples("velagate def list --kind trait", "velagate def list -d definitions -o json"))
    .action(lazily(() => import("./list.js")));
  withLookUp(command, "list this kind only");
}

function addRender(def: Command): void {
  const command = def
    .command("render")
    .description("turn .cue definitions into Kubernetes resources")
    .argument("<path...>", ".cue files and folders, or - for standard input")
    .option("-n, --namespace <name>", "the namespace to write into them (default: none)")
    .addOption(formatOption("yaml", "json"))
    .addHelpText("after", examples("velagate def render worker.cue -n vela-system | kubectl apply -f -"))
    .action(lazily(() => import("./render.js")));
  withSourceOptions(command);
}

function addShow(def: Command): void {
  const command = def
    .command("show")
    .description("describe the parameters of a definition")
    .argument("<name>", "a type, with any @version, or a file")
    .option("--all", "also show the parameters that are marked +ignore")
    .addOption(formatOption("text", "markdown", "json"))
    .addHelpText("after", examples("velagate def show webservice", "velagate def show worker.cue -o markdown"))
    .action(lazily(() => import("./show.js")));
  withLookUp(command, "pick among definitions that share the name");
}

function addSchema(def: Command): void {
  const command = def
    .command("schema")
    .description("print the schema of a definition's parameters, or of whole Applications")
    .argument("[name]", "a type, with any @version, or a file (default: a schema of Applications, for editors)")
    .option("--no-required", "in the schema of Applications, let inputs and overrides supply any parameter")
    .addHelpText("after", examples("velagate def schema webservice", "velagate def schema > application.schema.json"))
    .action(lazily(() => import("./schema.js")));
  withLookUp(command, "pick among definitions that share the name");
}

function addDiff(def: Command): void {
  const command = def
    .command("diff")
    .description("find the breaking changes between two versions of definitions")
    .argument("<old>", "a file, folder or Helm chart")
    .argument("<new>", "a file, folder or Helm chart")
    .option("--apps <path>", "also list the Applications here that would newly fail", collect)
    .option("-n, --namespace <name>", "for Applications that name none (default: default)")
    .addHelpText("after", "\nExit codes: 0 compatible, 1 a breaking change, 2 could not run.")
    .addHelpText("after", examples("velagate def diff released/worker.cue worker.cue --apps apps"))
    .action(lazily(() => import("./diff.js")));
  withSourceOptions(withOutputOptions(command, ["text", "json"]));
}

function addUpgrade(def: Command): void {
  const command = def
    .command("upgrade")
    .description("find what breaks between KubeVela 1.10 and 1.11, and rewrite it")
    .argument("<path...>", "files and folders of definitions")
    .option("--write", "rewrite what can be rewritten safely")
    .option("--diff", "print those rewrites as a diff, and write nothing")
    .option("--exclude <pattern>", "leave out these inputs, written as in .gitignore", collect)
    .option("--no-gitignore", "also search what .gitignore leaves out")
    .addHelpText("after", "\nExit codes: 0 ready for 1.11, 1 something would break, 2 could not run.")
    .addHelpText("after", examples("velagate def upgrade definitions", "velagate def upgrade definitions --write"))
    .action(lazily(() => import("./upgrade.js")));
  withSourceOptions(withOutputOptions(command));
}

export function addDefinitionCommands(def: Command): void {
  for (const add of [addVet, addTest, addBuild, addInit, addList, addShow, addSchema, addRender, addDiff, addUpgrade])
    add(def);
  addShippingCommands(def);
}
