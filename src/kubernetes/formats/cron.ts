// Schedules and time zones, as a CronJob takes them.
import { lazy } from "../../base/lazy.js";
import { didYouMeanValue } from "../../base/nearest.js";
import { quote } from "../../base/shape.js";
import api from "../api.json" with { type: "json" };
import type { Rule } from "../field.js";

interface Column {
  readonly noun: string;
  readonly least: number;
  readonly most: number;
  readonly names?: readonly string[];
}

const COLUMNS: readonly Column[] = [
  { noun: "minute", least: 0, most: 59 },
  { noun: "hour", least: 0, most: 23 },
  { noun: "day of the month", least: 1, most: 31 },
  { noun: "month", least: 1, most: 12, names: "jan feb mar apr may jun jul aug sep oct nov dec".split(" ") },
  { noun: "day of the week", least: 0, most: 6, names: "sun mon tue wed thu fri sat".split(" ") },
];

const SHORTHAND = /^@(?:yearly|annually|monthly|weekly|daily|midnight|hourly)$/;
const DURATION_TERM = /(?:\d+(?:\.\d*)?|\.\d+)(?:ns|us|µs|μs|ms|s|m|h)/gy;

const numberIn = (text: string): number => (/^\+?\d+$/.test(text) ? Number(text) : Number.NaN);

/** A term is `*`, `5` or `1-5`, perhaps with a step such as `/2`. */
function fits(term: string, { least, most, names = [] }: Column): boolean {
  const [range, step = "1", ...moreSteps] = term.split("/");
  if (moreSteps.length > 0 || !(numberIn(step) > 0)) return false;
  const bounds = range.split("-");
  if (bounds[0] === "*" || bounds[0] === "?") return true;
  const [from, to = from] = bounds.map((text) => {
    const index = names.indexOf(text.toLowerCase());
    return index < 0 ? numberIn(text) : least + index;
  });
  return bounds.length <= 2 && least <= from && from <= to && to <= most;
}

function isDuration(text: string): boolean {
  const terms = text.replace(/^[+-]/, "");
  return terms === "0" || (terms !== "" && terms.replace(DURATION_TERM, "") === "");
}

/** Why a schedule without a time zone does not parse. */
export function scheduleFlaw(schedule: string): string | undefined {
  if (schedule.startsWith("@every "))
    return isDuration(schedule.slice(7)) ? undefined : "it needs a duration such as `1h30m`";
  if (schedule.startsWith("@")) return SHORTHAND.test(schedule) ? undefined : "it is no shorthand such as `@daily`";
  const fields = schedule.split(/\s+/).filter(Boolean);
  if (fields.length !== COLUMNS.length) return `it has ${fields.length} fields instead of ${COLUMNS.length}`;
  for (const [index, column] of COLUMNS.entries()) {
    const misfit = fields[index].split(",").find((term) => term !== "" && !fits(term, column));
    if (misfit) return `${quote(misfit)} is no ${column.noun} from ${column.least} to ${column.most}`;
  }
  return undefined;
}

const zones = lazy(() => api.timeZones.split(" "));

export const timeZone: Rule = (field) => {
  // The zone files of the API server's host may have these two folders as well.
  if (zones().includes(field.text.replace(/^(?:posix|right)\//, ""))) return;
  field.inspection.budget.spend(zones().length);
  const help = didYouMeanValue(field.text, zones()) ?? "use a name such as `Europe/Berlin` or `Etc/UTC`";
  field.refuse(`${quote(field.text)} is not a time zone`, { help });
};
