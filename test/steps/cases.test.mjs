// Each case of cases/ has the exact errors and warnings that it gets (`finds`), texts that must appear in them
// (`says`), and perhaps how its workflow ended on KubeVela 1.11's controller (`controller`). That ran on an API server
// without nodes, with Deployments marked ready and a server that answers on 127.0.0.1:18080. A `#Break` counts as `fails`.
import { describe, expect, test } from "vitest";
import { validator } from "../review/support.mjs";
import { definitionsOf, objectOf, readCases } from "./support.mjs";

function findingsOf(each) {
  const object = objectOf(each);
  const text = [...definitionsOf(each), object].map((document) => JSON.stringify(document, null, 1)).join("\n---\n");
  return validator.validate(text).results.find(({ kind }) => kind === object.kind).findings;
}

const shortPath = (path) => path.replace(/^spec\.(workflow\.|workflowSpec\.)?/, "");

describe.each(readCases())("%s", (_, cases) => {
  test.each(cases.map((each) => [each.id, each]))("%s", (_, each) => {
    const { finds = [], says = [], notes, controller } = each;
    const findings = findingsOf(each);
    const faults = findings.filter(({ severity }) => severity !== "note");
    const text = findings.map(({ message, help = "" }) => `${message} ${help}`).join("\n");
    expect(faults.map(({ severity, rule, path }) => `${severity} ${rule} ${shortPath(path)}`).sort(), text).toEqual(
      [finds].flat().sort(),
    );
    for (const words of [says].flat()) expect(text).toContain(words);
    if (notes !== undefined) expect(findings.length - faults.length, text).toBe(notes);
    if (controller === "succeeds") expect(faults.filter(({ severity }) => severity === "error")).toEqual([]);
  });
});
