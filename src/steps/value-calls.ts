// The calls whose Go code refuses some values that their declared types allow.
import { type Data, dataAt, isDataObject, type Path } from "../base/data.js";
import { quote } from "../base/shape.js";
import { BuiltinError } from "../cue/stdlib/builtin.js";
import { schemeOfUrl } from "../cue/stdlib/net-url.js";
import { parseTime } from "../cue/stdlib/time-layout.js";
import { dnsSubdomain } from "../kubernetes/formats/names.js";
import { durationHelp } from "../plan/step-settings.js";
import { argumentFault, type CallFault } from "./arguments.js";
import type { Call } from "./calls.js";
import { failing, type Played } from "./played.js";

const RFC_3339 = "2006-01-02T15:04:05Z07:00";
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
/** Anything but a control character, of which only the tab is allowed. */
const HEADER_VALUE = /^[\t -~\x80-\uffff]*$/;

function played(fault: CallFault | undefined): Played {
  return fault ? failing(fault) : {};
}

function durationFault(call: Call, args: Data, path: Path): CallFault | undefined {
  const duration = dataAt(args, path);
  const help = typeof duration === "string" && duration !== "" && durationHelp(duration);
  return help ? argumentFault(call, path, `is given ${quote(duration)}, which is no duration`, help) : undefined;
}

/** Advice if Go can send no request to the URL. */
function urlHelp(url: string): string | undefined {
  if (!/^https?:\/\/[^/]/i.test(url)) return "write `http://` or `https://`, and then a host";
  try {
    schemeOfUrl(url);
    return undefined;
  } catch (error) {
    if (!(error instanceof BuiltinError)) throw error;
    return "look for a line break, a space in the host, a port that is no number, or a `%` that begins no escape";
  }
}

/** The URL of a chat's webhook is a secret, so the message leaves it out. */
function urlFault(call: Call, args: Data): CallFault | undefined {
  const url = dataAt(args, ["url"]);
  const help = typeof url === "string" ? urlHelp(url) : undefined;
  return help ? argumentFault(call, ["url"], "is given a URL to which no request can be sent", help) : undefined;
}

/** The value of a header may be a secret too. */
function headerFault(call: Call, args: Data): CallFault | undefined {
  const headers = dataAt(args, ["request", "header"]);
  for (const [name, value] of Object.entries(isDataObject(headers) ? headers : {})) {
    if (typeof value !== "string") continue;
    const fault = (message: string, help: string): CallFault =>
      argumentFault(call, ["request", "header", name], `is given the header ${quote(name)}, ${message}`, help);
    if (!HEADER_NAME.test(name)) return fault("which is no valid name", "use letters, digits and `-`");
    if (!HEADER_VALUE.test(value))
      return fault("whose value has a control character", "remove the line break; in YAML, write `|-` for `|`");
  }
  return undefined;
}

export function request(call: Call, args: Data): Played {
  return played(
    durationFault(call, args, ["request", "timeout"]) ??
      durationFault(call, args, ["request", "ratelimiter", "period"]) ??
      urlFault(call, args) ??
      headerFault(call, args),
  );
}

export function suspend(call: Call, args: Data): Played {
  return played(durationFault(call, args, ["duration"]));
}

/** A config without a template is kept in a Secret of its name. */
export function store(call: Call, args: Data): Played {
  const name = dataAt(args, ["name"]);
  if (typeof name !== "string" || dataAt(args, ["template"]) || dnsSubdomain.accepts(name)) return {};
  const help = "use lower-case letters, digits, `-` and `.`, with a letter or digit at each end";
  return failing(argumentFault(call, ["name"], `is given ${quote(name)}, which no Secret can be named`, help));
}

export function readDate(call: Call, args: Data): Played {
  const [date, layout] = [dataAt(args, ["date"]), dataAt(args, ["layout"]) || RFC_3339];
  if (typeof date !== "string" || typeof layout !== "string" || parseTime(layout, date)) return {};
  const help = `write it as Go's layout ${quote(layout)} says`;
  return failing(argumentFault(call, ["date"], `is given ${quote(date)}, which is no date`, help));
}
