import { getOwn } from "../base/data.js";
import { UserError } from "../base/errors.js";
import { didYouMean } from "../base/nearest.js";
import { type Example, RULES, type Rule, ruleCodes } from "../diagnostics/rules/index.js";
import { EXIT, print } from "./output.js";

const WIDTH = 100;

const wrapped = (text: string): string => text.replace(new RegExp(`(?=.{${WIDTH + 1}})(.{1,${WIDTH}}) `, "g"), "$1\n");

function shown(title: string, { definition, old, config, manifest }: Example): string {
  const parts = Object.entries({
    "with the definition": definition,
    "as an update of": old,
    "with the config": config,
  }).filter(([, text]) => text);
  return [[title, manifest], ...parts]
    .map(([heading, text = ""]) => `${heading}:\n\n${text.replace(/^(?=.)/gm, "    ")}`)
    .join("\n");
}

export function run(code: string | undefined): number {
  if (code === undefined) {
    const rows = ruleCodes().map(
      (name) => `${name.padEnd(26)}${RULES[name].severity.padEnd(9)}${RULES[name].summary}\n`,
    );
    print(rows.join(""));
    return EXIT.passed;
  }
  const rule = getOwn<Rule>(RULES, code);
  if (!rule)
    throw new UserError(
      `there is no rule \`${code}\``,
      didYouMean(code, Object.keys(RULES)) ?? "`velagate explain` lists them",
    );
  const { severity, summary, explanation, failing, passing } = rule;
  print(
    [
      `${code} (${severity}): ${summary}\n`,
      `${wrapped(explanation)}\n`,
      ...(failing && passing ? [shown("This is reported", failing), shown("This is not", passing)] : []),
    ].join("\n"),
  );
  return EXIT.passed;
}
