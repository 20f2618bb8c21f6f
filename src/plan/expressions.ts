import { quote } from "../base/shape.js";
import { tryParse } from "../cue/syntax/parser.js";
import { SourceError } from "../cue/syntax/source-error.js";
import type { Place } from "../diagnostics/problem.js";
import type { Output } from "../oam/application.js";
import { parseParameterKey } from "./parameter-key.js";
import { below, type Planner } from "./planner.js";

export function isPlainPath(text: string): boolean {
  return !("reason" in parseParameterKey(text.trim()));
}

export function checkOutputs(planner: Planner, outputs: readonly Output[] | undefined, item: Place): void {
  for (const [index, { name, valueFrom }] of (outputs ?? []).entries()) {
    const file = isPlainPath(valueFrom) ? undefined : tryParse(valueFrom);
    if (!(file instanceof SourceError)) continue;
    const message = `output ${quote(name)} will be null, because its \`valueFrom\` does not parse: ${file.message}`;
    const help = "write a CUE expression, such as `output.status.podIP`";
    planner.report("null-output", below(item, "outputs", index, "valueFrom"), message, help);
  }
}
