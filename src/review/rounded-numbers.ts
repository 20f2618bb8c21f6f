import { type Data, dataAt } from "../base/data.js";
import { writtenIntegersIn } from "../base/large-integers.js";
import type { Problem } from "../diagnostics/problem.js";

/** Integers that KubeVela changes on their way to a template. A step gets its properties as text, so it is spared. */
export function roundedNumberProblems(application: unknown): Problem[] {
  return ["components", "policies"].flatMap((section) =>
    writtenIntegersIn(dataAt(application as Data, ["spec", section]))
      // Kubernetes itself reads the bounds in a CRD's schema as floats.
      .filter(({ path, digits, rounded }) => digits !== String(rounded) && !path.includes("openAPIV3Schema"))
      .map(({ path, digits, rounded }) => ({
        rule: "rounded-number",
        place: { path: ["spec", section, ...path] },
        message: `KubeVela rounds ${digits} to ${rounded}`,
        help: "if every digit counts, put it in quotes and have the definition take a string",
      })),
  );
}
