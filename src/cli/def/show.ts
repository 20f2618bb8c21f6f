import { textAt } from "../../oam/definition.js";
import { isDeprecated } from "../../oam/deprecation.js";
import { printable, printableLines, toJson } from "../../report/terminal.js";
import { parametersOf } from "../../schema/index.js";
import { type ParameterRow, parameterRows } from "../../schema/rows.js";
import { OTHER_CASES } from "../../schema/schema.js";
import { EXIT, print } from "../output.js";
import { descriptionOf, findDefinition, type LookUpOptions } from "./find.js";
import { markdownCode, markdownTable, markdownText, textTable } from "./table.js";

interface ShowOptions extends LookUpOptions {
  readonly output: keyof typeof FORMATS;
  readonly all?: boolean;
}

/** The fields of `-o json`. */
interface Page {
  readonly name: string;
  readonly kind: string;
  readonly version?: string;
  readonly description?: string;
  readonly deprecated?: true;
  readonly appliesToWorkloads?: readonly string[];
  readonly parameters: readonly ParameterRow[];
  /** Why there are no `parameters`, if they cannot be told. */
  readonly note?: string;
}

const HEADINGS = ["Name", "Description", "Type", "Required", "Default", "Short", "Immutable"];
const CODE_COLUMNS = [0, 2, 4, 5];
const TEXT_WIDTHS = [undefined, 44, 24, 20, 20];

function cellsOf(row: ParameterRow): string[] {
  const { requiredIf, constraints, deprecated } = row;
  const deprecation = deprecated === undefined ? "" : `Deprecated${deprecated ? `: ${deprecated}` : "."}`;
  const sometimes = requiredIf === undefined ? "no" : requiredIf === OTHER_CASES ? requiredIf : `if ${requiredIf}`;
  return [
    row.name,
    [deprecation, row.description, row.alias && `Alias: ${row.alias}`].filter(Boolean).join("\n"),
    constraints === undefined ? row.type : `${row.type} (${constraints.join(", ")})`,
    row.required ? "yes" : sometimes,
    JSON.stringify(row.default) ?? row.defaultExpression ?? "",
    row.short ?? "",
    row.immutable ? "yes" : "",
  ];
}

function paragraphsOf({ description, deprecated, appliesToWorkloads = [], parameters, note }: Page): string[] {
  return [
    ...(deprecated ? ["This definition is deprecated."] : []),
    ...(description === undefined ? [] : [description]),
    ...(appliesToWorkloads.length === 0 ? [] : [`Applies to: ${appliesToWorkloads.join(", ")}`]),
    ...(parameters.length > 0
      ? []
      : [note === undefined ? "It declares no parameters." : `${note[0].toUpperCase()}${note.slice(1)}.`]),
  ];
}

const titleOf = ({ name, kind, version }: Page): string =>
  `${name} (${kind}${version === undefined ? "" : ` ${version}`})`;

function asText(page: Page): string {
  const rows = [HEADINGS.map((heading) => heading.toUpperCase()), ...page.parameters.map(cellsOf)];
  const lines = [printable(titleOf(page)), ...paragraphsOf(page).map(printableLines)];
  return `${lines.join("\n")}\n${page.parameters.length === 0 ? "" : `\n${textTable(rows, TEXT_WIDTHS)}`}`;
}

function asMarkdown(page: Page): string {
  const rows = page.parameters.map((row) =>
    cellsOf(row).map((cell, column) => (CODE_COLUMNS.includes(column) ? markdownCode : markdownText)(cell)),
  );
  const blocks = [`## ${markdownText(titleOf(page))}`, ...paragraphsOf(page).map(markdownText)];
  return `${blocks.join("\n\n")}\n${rows.length === 0 ? "" : `\n${markdownTable([HEADINGS, ...rows])}`}`;
}

const FORMATS = { text: asText, markdown: asMarkdown, json: toJson };

export async function run(name: string, options: ShowOptions): Promise<number> {
  const { definition, catalog } = await findDefinition(name, options);
  const { schema, gap } = parametersOf(definition, catalog);
  const workloads = definition.spec.appliesToWorkloads;
  print(
    FORMATS[options.output]({
      name: definition.name,
      kind: definition.kind,
      version: textAt(definition.spec, "version"),
      description: descriptionOf(definition),
      deprecated: isDeprecated(definition) || undefined,
      appliesToWorkloads: Array.isArray(workloads) ? workloads.map(String) : undefined,
      parameters: parameterRows(schema, options.all === true),
      note: gap,
    }),
  );
  return EXIT.passed;
}
