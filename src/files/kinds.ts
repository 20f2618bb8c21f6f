import { type Data, dataAt } from "../base/data.js";
import { nearestName } from "../base/nearest.js";
import type { Problem } from "../diagnostics/problem.js";
import { definitionKindOf, RESOURCE_KINDS, textAt } from "../oam/definition.js";
import { isWorkflowRun } from "../oam/workflow-run.js";

const GROUP = "core.oam.dev";
export const API_VERSION = `${GROUP}/v1beta1`;
const CHECKED_KINDS = ["Application", ...Object.values(RESOURCE_KINDS)];
/** What Applications were made of before KubeVela 1.0. */
const RETIRED_KINDS = new Set(["ApplicationConfiguration", "Component"]);
/** Kinds of the group whose names are close to the checked ones. */
const NEIGHBOURS = /^(Application(Revision|Context)|Scope\w+|\w+List)$/;

/** The CRD of this one kind still serves v1alpha2. */
export function isServedOldVersion(value: Data): boolean {
  return textAt(value, "apiVersion") === `${GROUP}/v1alpha2` && textAt(value, "kind") === RESOURCE_KINDS.workload;
}

/** What to do with an object. A `Problem` is all that is to be said of one that no KubeVela would take. */
export function classify(value: Data): "application" | "definition" | "other" | Problem {
  const [apiVersion, kind] = [textAt(value, "apiVersion"), textAt(value, "kind")];
  if (apiVersion === API_VERSION && kind === "Application") return "application";
  if (isWorkflowRun(value)) return "application";
  if (apiVersion === undefined) {
    if (definitionKindOf(kind)) return "definition";
    return kind === "Application" && dataAt(value, ["spec", "components"]) !== undefined ? "application" : "other";
  }
  const [group, version] = apiVersion.split("/");
  if (group !== GROUP && !nearestName(group, [GROUP])?.length) {
    return kind === "Application" && dataAt(value, ["spec", "components", 0, "type"]) ? "application" : "other";
  }
  if (kind === undefined) return dataAt(value, ["spec", "components"]) === undefined ? "other" : "application";
  const rule = /Definition/i.test(kind) ? "invalid-definition" : "invalid-application";
  if (isServedOldVersion(value)) return "definition";
  if (group === GROUP && /^v1alpha\d$/.test(version) && (CHECKED_KINDS.includes(kind) || RETIRED_KINDS.has(kind))) {
    const message = `\`${apiVersion}\` is an old API version, which KubeVela no longer serves for this kind`;
    const rest = rule === "invalid-application" ? ", with each component's settings under `properties`" : "";
    const help = `write ${RETIRED_KINDS.has(kind) ? "an Application of " : ""}\`${API_VERSION}\`${rest}`;
    return { rule, place: { path: ["apiVersion"] }, message, help };
  }
  if (CHECKED_KINDS.includes(kind)) return kind === "Application" ? "application" : "definition";
  const meant = group !== GROUP || NEIGHBOURS.test(kind) ? undefined : nearestName(kind, CHECKED_KINDS);
  if (meant === undefined) return "other";
  return {
    rule,
    place: { path: ["kind"] },
    message: `KubeVela has no kind \`${kind}\``,
    help: `did you mean \`${meant}\`?`,
  };
}

/** What a document that does not parse seems to be. */
export function guessHeader(text: string): { kind?: string; name?: string } {
  const metadata = /^metadata: *\n((?: .*\n)+)/m.exec(text)?.[1] ?? "";
  const name = new RegExp(`^${/^ */.exec(metadata)?.[0]}name: *["']?([\\w.-]+)["']? *$`, "m").exec(metadata)?.[1];
  return { kind: /^kind: *["']?(\w+)/m.exec(text)?.[1], name };
}
