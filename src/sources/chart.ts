// Definitions in a Helm chart. They need so little of Helm that it is done here, and every line keeps its number.
import fs from "node:fs";
import path from "node:path";
import { toPosix } from "./walk.js";

const TEMPLATED_NAMESPACE = /^( {1,4}namespace:) *["']?\{\{.*$/gm;
/** An action that only prints a literal, which is how a chart writes `{{` itself. */
const LITERAL_ACTION = /\{\{ *(?:`([^`]*)`|"([^"\\\n]*)") *\}\}/;
const ACTION_LINE = /^ *\{\{(?! *[`"]).*\}\} *$/;
const RENDERED = new RegExp(`${LITERAL_ACTION.source}|${ACTION_LINE.source}`, "gm");

/** Whether the file is below the `templates` folder of a chart. */
export function isChartTemplate(file: string): boolean {
  const parts = toPosix(path.resolve(file)).split("/");
  return parts.some(
    (part, at) => part === "templates" && fs.existsSync([...parts.slice(0, at), "Chart.yaml"].join("/")),
  );
}

/** A definition whose namespace Helm fills in counts as a system one. In a chart, conditions count as true. */
export function withoutHelmActions(text: string, isInChart: () => boolean): string {
  if (!text.includes("{{")) return text;
  const rest = text.replace(TEMPLATED_NAMESPACE, "$1");
  return rest.includes("{{") && isInChart() ? rest.replace(RENDERED, (_, raw, quoted) => raw ?? quoted ?? "") : rest;
}
