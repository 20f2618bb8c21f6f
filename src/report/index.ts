import { formatJson } from "./json.js";
import type { Report } from "./result.js";
import { formatText } from "./text.js";

type Formatter = (report: Report, colour: boolean) => string;

const FORMATTERS = {
  text: async () => formatText,
  json: async () => formatJson,
  sarif: async () => (await import("./sarif.js")).formatSarif,
  junit: async () => (await import("./junit.js")).formatJunit,
  github: async () => (await import("./github.js")).formatGithub,
  gitlab: async () => (await import("./gitlab.js")).formatGitlab,
} satisfies Record<string, () => Promise<Formatter>>;

export type Format = keyof typeof FORMATTERS;

export const FORMATS = Object.keys(FORMATTERS) as Format[];

export async function formatReport(report: Report, format: Format, colour: boolean): Promise<string> {
  const formatter: Formatter = await FORMATTERS[format]();
  return formatter(report, colour);
}
