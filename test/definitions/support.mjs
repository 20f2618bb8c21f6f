import { folder, velagate } from "../cli/support.mjs";

export const OUTPUT = 'output: {apiVersion: "v1", kind: "ConfigMap"}';

/** A `.cue` definition whose template begins on line 6. */
export function cueDefinition(template, { name = "thing", type = "component", attributes = "" } = {}) {
  return `"${name}": {\n\ttype: "${type}"\n\tattributes: {${attributes}}\n}\ntemplate: {\n${template}\n}\n`;
}

export const component = (parameter, options) => cueDefinition(`parameter: ${parameter}\n${OUTPUT}`, options);

/** Runs `velagate def ...` in a folder of these files. */
export const def = (files, args, options) => velagate(folder(files), ["def", ...args], options);

/** The results of `def vet` on a folder of these files, by file. */
export async function vetted(files, args = []) {
  const { stdout } = await def(files, ["vet", ".", "-o", "json", ...args]);
  return Object.fromEntries(JSON.parse(stdout).results.map(({ file, findings }) => [file, findings]));
}
