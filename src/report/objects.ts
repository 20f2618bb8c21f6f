import type { DataObject } from "../base/data.js";
import type { Result } from "./result.js";
import { printable } from "./terminal.js";
import { toYaml } from "./yaml.js";

/** A rendered object as plain data: a run-time value is the text `<run time: ...>`. */
export interface PlainObject {
  readonly step?: string;
  readonly component?: string;
  readonly policy?: string;
  readonly cluster?: string;
  readonly object: DataObject;
}

export interface RenderedResult extends Result {
  readonly objects: readonly PlainObject[];
}

function headingOf(application: string | undefined, { step, component, policy, cluster }: PlainObject): string {
  const parts = Object.entries({ Application: application, step, component, policy, cluster }).filter(
    ([, name]) => name,
  );
  return printable(parts.map(([what, name]) => `${what} ${name}`).join(", "));
}

/** One YAML stream, in which a comment above each object says what applies it. */
export function formatObjects(results: readonly RenderedResult[]): string {
  return results
    .flatMap(({ name, objects }) =>
      objects.map((each) => `---\n# ${headingOf(name, each)}\n${toYaml(each.object, true)}`),
    )
    .join("");
}
