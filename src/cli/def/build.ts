import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { reasonOf, UserError } from "../../base/errors.js";
import { quote } from "../../base/shape.js";
import { Checker } from "../../files/checker.js";
import { definitionsAmong } from "../../files/inputs.js";
import { BUILD, type Buildable, type Built } from "../../kit/buildable.js";
import { formatFindings } from "../../report/text.js";
import { isDefinitionName } from "../../review/definition-checks/resource.js";
import { findScripts, ModuleError, type Script, scriptRunner } from "../../sources/modules.js";
import type { SourceOptions } from "../options.js";
import { EXIT, print, printAside, tell, usesColour, warn } from "../output.js";
import { openSources } from "./find.js";

interface BuildOptions extends SourceOptions {
  readonly out: string;
  readonly strict?: boolean;
}

interface Product extends Built {
  readonly script: string;
}

const isBuildable = (value: unknown): value is Buildable =>
  typeof value === "object" && value !== null && BUILD in value;

/** The file and line of the user's code that threw, as far as the stack tells. */
function placeOf(error: unknown, script: string): string {
  const own = path.dirname(fileURLToPath(import.meta.url));
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  for (const [, file, line] of stack.matchAll(/^ +at (?:.*? \(|async )?((?:file:|\/|[A-Z]:\\).*?):(\d+):\d+\)?$/gm)) {
    const local = file.startsWith("file:") ? fileURLToPath(file) : file;
    if (!local.startsWith(own) && !local.includes("node_modules")) return `${path.relative(".", local)}:${line}`;
  }
  return script;
}

function describe(error: unknown, script: string): string {
  const message = error instanceof Error ? error.message : String(error);
  const [, reason, file, line] = /^ParseError: (.*?)\s*\n\s*(.*):(\d+):\d+$/.exec(message) ?? [];
  if (file) return `${path.relative(".", file)}:${line}: ${reason}`;
  return `${placeOf(error, script)}: ${message.replace(/\s*\nRequire stack:.*/s, "").replace(/\s*\n\s*/g, " ")}`;
}

/** @returns The definitions of all scripts, and whether any script failed. */
async function runScripts(scripts: readonly Script[]): Promise<{ products: Product[]; hasFailed: boolean }> {
  const runScript = scriptRunner();
  const products: Product[] = [];
  let hasFailed = false;
  for (const { file, isNamed, module } of scripts) {
    try {
      const exported = [await runScript(file)].flat();
      // A folder also holds the helpers that its definitions import.
      if (!isNamed && !exported.some(isBuildable)) continue;
      if (exported.length === 0 || !exported.every(isBuildable)) {
        throw new UserError("its default export must be a definition from `velagate/kit`, or a list of them");
      }
      products.push(...exported.map((each) => ({ ...each[BUILD](module?.placement), script: file })));
    } catch (error) {
      tell("error", describe(error, file));
      hasFailed = true;
    }
  }
  return { products, hasFailed };
}

function nameFaults(products: readonly Product[]): string[] {
  return products.flatMap((product) => {
    if (!isDefinitionName(product.name)) {
      return [
        `${product.script}: ${quote(product.name)} is no name for a definition; use lowercase letters, digits, dots and dashes`,
      ];
    }
    const first = products.find(({ name }) => name === product.name) as Product;
    return first === product ? [] : [`${product.script}: \`${product.name}\` is defined in ${first.script} already`];
  });
}

const fileOf = ({ name }: Product, out: string): string => path.join(out, `${name}.cue`);

/** Prints the findings on the CUE that would be written. @returns Whether all of it is valid. */
async function vet(products: readonly Product[], options: BuildOptions): Promise<boolean> {
  const inputs = products.map((each) => ({ file: fileOf(each, options.out), text: each.cue, isNamed: true }));
  const sources = await openSources(options);
  const { config, statedRelease: kubevela } = sources;
  const job = { sources: sources.catalogSources(), own: definitionsAmong(inputs), namespace: "default", config };
  const checker = new Checker({ ...job, kubevela, strict: options.strict }, warn);
  const verdicts = inputs.map((input, at) => {
    const { results } = checker.check(input);
    printAside(formatFindings(results, usesColour({}, "stderr")));
    const isValid = results.length > 0 && results.every(({ valid }) => valid);
    if (!isValid) tell("error", `${products[at].script}: \`${products[at].name}\` is invalid`);
    return isValid;
  });
  return verdicts.every(Boolean);
}

function write(products: readonly Product[], out: string): void {
  for (const product of products) {
    const file = fileOf(product, out);
    try {
      fs.mkdirSync(out, { recursive: true });
      fs.writeFileSync(file, product.cue);
    } catch (error) {
      throw new UserError(`cannot write ${file}: ${reasonOf(error)}`);
    }
    print(`wrote ${file}\n`);
  }
}

function scriptsOf(paths: readonly string[]): Script[] | undefined {
  try {
    return findScripts(paths);
  } catch (error) {
    if (!(error instanceof ModuleError)) throw error;
    tell("error", error.message);
    return undefined;
  }
}

export async function run(paths: string[], options: BuildOptions): Promise<number> {
  const scripts = scriptsOf(paths);
  if (!scripts) return EXIT.failed;
  for (const module of new Set(scripts.map((script) => script.module))) {
    if (module?.hasHooks) warn(`${module.file}: its hooks are never run`);
  }
  const { products, hasFailed } = await runScripts(scripts);
  if (products.length === 0 && !hasFailed) {
    throw new UserError(`nothing to build in ${paths.join(", ")}`, "a module's default export must be a definition");
  }
  const remarks = products.flatMap(({ script, warnings }) => warnings.map((warning) => `${script}: ${warning}`));
  const faults = [...nameFaults(products), ...(options.strict ? remarks : [])];
  if (!options.strict) remarks.forEach(warn);
  for (const fault of faults) tell("error", fault);
  if (!(await vet(products, options)) || hasFailed || faults.length > 0) {
    tell("note", "nothing was written");
    return EXIT.failed;
  }
  write(products, options.out);
  return EXIT.passed;
}
