// Reads the arguments of a call as KubeVela does: by writing the call out as JSON.
import { type Data, dataAt, formatPath, type Path } from "../base/data.js";
import { didYouMean, listNames } from "../base/nearest.js";
import { type Flaw, toData } from "../cue/eval/export.js";
import { type Expression, Op } from "../cue/eval/expression.js";
import { chosen } from "../cue/eval/lookup.js";
import type { Vertex } from "../cue/eval/vertex.js";
import { titleOf } from "../oam/providers/index.js";
import { type Fields, isFields } from "../oam/providers/signature.js";
import { pathOf } from "./answers.js";
import type { Call } from "./calls.js";

/** Why a call fails. */
export class CallFault {
  /** @param parameter The parameter whose value is at fault, if the template passes one on. */
  constructor(
    readonly message: string,
    readonly help?: string,
    readonly parameter?: Path,
  ) {}
}

/** Such as "`kube.#Apply` at `apply`". */
export function describeCall({ called, labels }: Call): string {
  return `\`${titleOf(called)}\`${labels.length > 0 ? ` at \`${formatPath(pathOf(labels))}\`` : ""}`;
}

/** `["a", "b"]` for `parameter.a.b`. */
function parameterNamed(expression: Expression): string[] | undefined {
  if (expression.op === Op.FieldReference) return expression.label === "parameter" ? [] : undefined;
  if (expression.op !== Op.Selector) return undefined;
  const above = parameterNamed(expression.target);
  return above && [...above, expression.label];
}

/** The parameter that the template puts at a path of the call, if it does so by a plain reference. */
function parameterAt(call: Vertex, path: Path): Path | undefined {
  let found: Path | undefined;
  let vertex: Vertex | undefined = call;
  for (const [at, key] of path.entries()) {
    const holder: Vertex = chosen(vertex);
    vertex = typeof key === "number" ? holder.items?.[key] : holder.find(key);
    if (!vertex) break;
    for (const { expression } of vertex.conjuncts) {
      const named = parameterNamed(expression);
      if (named) found = [...named, ...path.slice(at + 1)];
    }
  }
  return found;
}

function rootOfArguments({ called }: Call): Path {
  return called.isBare ? [] : ["$params"];
}

/** A fault in the value of one argument. */
export function argumentFault(call: Call, path: Path, message: string, help?: string): CallFault {
  const parameter = parameterAt(call.vertex, [...rootOfArguments(call), ...path]);
  return new CallFault(`${describeCall(call)} ${message}`, help ?? helpForStyle(call), parameter);
}

function argumentNames(takes: Fields): string[] {
  return Object.keys(takes).flatMap((key) => (key === "*" ? [] : key.replace(/\?$/, "")));
}

/** Advice for a call that is written in the style of the other packages. */
function helpForStyle({ called: { isBare, takes, packageName }, vertex }: Call): string | undefined {
  if (isBare) return vertex.find("$params") && `\`vela/${packageName}\` takes its arguments without \`$params\``;
  const misplaced = isFields(takes) && argumentNames(takes).find((name) => vertex.find(name));
  return misplaced ? `\`vela/${packageName}\` takes \`${misplaced}\` under \`$params\`` : undefined;
}

function faultOf(call: Call, { path, error }: Flaw): CallFault {
  const { takes, isBare, effect, name } = call.called;
  if (isBare && effect === "request" && path[0] === "response") {
    const message = `${describeCall(call)} cannot be called, since KubeVela wants its \`response\` before it sends the request`;
    return new CallFault(
      message,
      `in the definition: call \`http.#${name}\` of \`vela/http\`, with the arguments under \`$params\``,
    );
  }
  const isArgument = path.length === rootOfArguments(call).length + 1 && isFields(takes);
  const names = isArgument && error.message === "field not allowed" ? argumentNames(takes) : undefined;
  const help = names && (didYouMean(String(path.at(-1)), names) ?? `its arguments are ${listNames(names)}`);
  const where = path.length > 0 ? `${formatPath(path)}: ` : "";
  return new CallFault(
    `${describeCall(call)} cannot be called: ${where}${error.message}`,
    // The name to mend is in the definition, so the advice must not read as a fix for the Application.
    helpForStyle(call) ?? (help && `in the definition: ${help}`),
    parameterAt(call.vertex, path),
  );
}

export function argumentsOf(call: Call): Data | CallFault {
  const { vertex, called } = call;
  const root = rootOfArguments(call);
  const flaws: Flaw[] = [];
  const data = toData(vertex, flaws);
  const isNeeded = ({ path }: Flaw): boolean =>
    !called.needs || called.needs.some((name) => [...root, name].every((key, at) => path[at] === key));
  const flaw = flaws.find(isNeeded);
  return flaw ? faultOf(call, flaw) : (dataAt(data, root) ?? {});
}
