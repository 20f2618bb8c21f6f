import path from "node:path";
import { pathToFileURL } from "node:url";
import { RULES, ruleCodes } from "../diagnostics/rules/index.js";
import { fingerprinter } from "./fingerprint.js";
import { checkoutPath } from "./paths.js";
import { describeFinding, type LocatedFinding, type Report, type Result } from "./result.js";
import { toJson } from "./terminal.js";
import { VERSION } from "./version.js";

function uriOf(file: string): string {
  const known = checkoutPath(file);
  return path.isAbsolute(known) ? pathToFileURL(known).href : known.split("/").map(encodeURIComponent).join("/");
}

function locationOf(result: Result, { file = result.file, path, line, column, endColumn }: LocatedFinding): object {
  return {
    physicalLocation: {
      artifactLocation: { uri: uriOf(file) },
      region: line === undefined ? undefined : { startLine: line, startColumn: column, endColumn },
    },
    logicalLocations: path ? [{ fullyQualifiedName: path }] : undefined,
  };
}

/** In SARIF, `[text](target)` in a message is a link and `{0}` a placeholder. */
function asMessage(text: string): string {
  return (text.includes("](") ? text.replace(/[\\[\]]/g, "\\$&") : text).replace(/[{}]/g, "$&$&");
}

function fixesOf(result: Result, { file = result.file, fix }: LocatedFinding): object[] | undefined {
  if (!fix) return undefined;
  const replacements = fix.edits.map(({ line, column, endColumn, text }) => ({
    deletedRegion: { startLine: line, startColumn: column, endColumn },
    insertedContent: { text },
  }));
  return [
    {
      description: { text: asMessage(fix.title) },
      artifactChanges: [{ artifactLocation: { uri: uriOf(file) }, replacements }],
      properties: { safe: fix.safe },
    },
  ];
}

export function formatSarif({ results }: Report): string {
  const codes = ruleCodes();
  const rules = codes.map((id) => {
    const { summary, explanation, severity } = RULES[id];
    return {
      id,
      shortDescription: { text: summary },
      fullDescription: { text: explanation },
      help: { text: explanation, markdown: explanation },
      defaultConfiguration: { level: severity },
    };
  });
  const fingerprint = fingerprinter();
  const findings = results.flatMap((result) =>
    result.findings.map((finding) => ({
      ruleId: finding.rule,
      ruleIndex: codes.indexOf(finding.rule),
      level: finding.severity,
      message: { text: asMessage(describeFinding(finding)) },
      locations: [locationOf(result, finding)],
      fixes: fixesOf(result, finding),
      partialFingerprints: { "velagate/v1": fingerprint(result, finding) },
    })),
  );
  return toJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "velagate", version: VERSION, rules } },
        columnKind: "utf16CodeUnits",
        results: findings,
      },
    ],
  });
}
