// Options that several commands take. Each function makes a new one, since commander keeps state in them.
import { type Command, InvalidArgumentError, Option } from "commander";
import { FORMATS, type Format } from "../report/index.js";

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export interface SourceOptions {
  readonly definitions?: readonly string[];
  readonly builtins?: boolean;
  readonly kubeconfig?: string;
  readonly systemNamespace?: string;
  readonly kubevela?: string;
  /** `false` for `--no-config`. */
  readonly config?: string | false;
  readonly offline?: boolean;
}

export function withConfigOptions(command: Command): Command {
  return command
    .option("-c, --config <file>", "the config file (default: the nearest .velagate.yaml)")
    .option("--no-config", "read no config file");
}

/** Adds the options that `readSources` takes. */
export function withSourceOptions(command: Command): Command {
  command
    .optionsGroup("Definitions and settings:")
    .option(
      "-d, --definitions <path>",
      "a file, folder or Helm chart of definitions; the last of several wins",
      collect,
    )
    .option("--builtins", "use KubeVela's built-in definitions beside those of -d")
    .option("--kubeconfig <file>", "use the definitions of this cluster")
    .option("--system-namespace <name>", "where KubeVela keeps shared definitions (default: vela-system)")
    .addOption(kubevelaOption())
    .option("--offline", "open no socket");
  return withConfigOptions(command).optionsGroup("Options:");
}

export interface OutputOptions {
  readonly color?: boolean;
}

export interface ReportOptions extends OutputOptions {
  readonly output: Format;
}

export function withOutputOptions(command: Command, formats: readonly string[] = FORMATS): Command {
  return command
    .addOption(new Option("-o, --output <format>", "the output format").choices(formats).default(formats[0]))
    .option("--color", "use colour even without a terminal")
    .option("--no-color", "use no colour");
}

export interface InputOptions {
  readonly namespace?: string;
  readonly exclude?: readonly string[];
  readonly gitignore?: boolean;
  readonly kubernetesVersion?: string;
  readonly jobs?: number;
  readonly values?: readonly string[];
  readonly render?: boolean;
  readonly allowRemote?: boolean;
  readonly allowOutside?: boolean;
  readonly strict?: boolean;
}

export function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,3}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 up.");
}

function version(example: string): (text: string) => string {
  return (text) => {
    const line = /^v?(\d+\.\d+)(\.\d+\S*)?$/.exec(text)?.[1];
    if (line) return line;
    throw new InvalidArgumentError(`Give it as in ${example}.`);
  };
}

export function kubevelaOption(): Option {
  return new Option("--kubevela <version>", "the KubeVela release to judge by, such as 1.10").argParser(
    version("1.10"),
  );
}

export function kubernetesVersionOption(): Option {
  return new Option("--kubernetes-version <version>", "the cluster's version (default: 1.36)").argParser(
    version("1.36"),
  );
}

export function withInputOptions(command: Command): Command {
  return command
    .option("-n, --namespace <name>", "for Applications that name none (default: default)")
    .option("--strict", "make warnings errors")
    .option("--exclude <pattern>", "leave out these inputs, written as in .gitignore", collect)
    .option("--no-gitignore", "also search what .gitignore leaves out")
    .addOption(kubernetesVersionOption())
    .option("--values <file>", "values for Helm charts, and parameters for addons; the last of several wins", collect)
    .option("--no-render", "run neither Helm nor Kustomize")
    .option("--allow-remote", "let Kustomize fetch remote bases, and Helm remote schemas")
    .option("--allow-outside", "let charts, addons and kustomizations read files outside the repository")
    .option("-j, --jobs <count>", "threads to use (default: by the size of the run)", wholeNumber);
}

export interface PreviousOptions {
  readonly old?: readonly string[];
  readonly base?: string;
  readonly live?: boolean;
  readonly onlyNew?: boolean;
}

export function withPreviousOptions(command: Command): Command {
  return command
    .addOption(new Option("--old <path>", "compare with the Applications in this file or folder").argParser(collect))
    .addOption(new Option("--base <git-ref>", "compare with the Applications at this revision").conflicts("old"))
    .option("--only-new", "count the findings that --base or --old had too, and fail only for the others")
    .addOption(
      new Option("--live", "compare with the Applications in the cluster of --kubeconfig").conflicts(["old", "base"]),
    );
}
