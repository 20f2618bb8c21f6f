// What is asked of a definition's fields, apart from the CUE in them.
import { type DataObject, dataAt, isDataObject, type Path } from "../../base/data.js";
import { didYouMean, listNames } from "../../base/nearest.js";
import { quote, shapeFaults } from "../../base/shape.js";
import type { Problem, RuleCode } from "../../diagnostics/problem.js";
import { withoutNulls } from "../../oam/application.js";
import type { Catalog } from "../../oam/catalog.js";
import { type Definition, REVISION_ANNOTATION, textAt } from "../../oam/definition.js";
import { validate } from "../../oam/definition.schema.js";
import type { Target } from "../../oam/releases.js";
import { isSameTemplate } from "../../oam/template-identity.js";

const STAGES = ["PreDispatch", "DefaultDispatch", "PostDispatch"];
const SUBDOMAIN = /^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/;
const QUALIFIED_NAME = /^[A-Za-z0-9]([-\w.]{0,61}[A-Za-z0-9])?$/;
const REVISION_PATH = ["metadata", "annotations", REVISION_ANNOTATION];

function problem(rule: RuleCode, path: Path, message: string, help?: string): Problem {
  return { rule, place: { path }, message, help };
}

const invalid = (path: Path, message: string, help?: string): Problem =>
  problem("invalid-definition", path, message, help);
const suspect = (path: Path, message: string, help?: string): Problem =>
  problem("suspect-definition", path, message, help);

/** The API server drops an unknown field. `vela def` refuses one, unless only its case is wrong. */
export function shapeProblems(resource: DataObject, isCueFile: boolean): Problem[] {
  const pruned = withoutNulls(resource);
  return shapeFaults(validate(pruned) ? [] : validate.errors, pruned)
    .filter(({ message }) => !message.startsWith("must match"))
    .map(({ path, message, help, isUnknownField }) => {
      const isCaseSlip = help?.toLowerCase() === `did you mean \`${String(path.at(-1)).toLowerCase()}\`?`;
      const isDropped = isUnknownField && (!isCueFile || isCaseSlip);
      return {
        rule: isDropped ? "unknown-definition-field" : "invalid-definition",
        place: { path, atKey: isUnknownField },
        message: isDropped ? `${message}, which Kubernetes drops` : message,
        help,
      };
    });
}

export const isDefinitionName = (name: string): boolean => name.length <= 253 && SUBDOMAIN.test(name);

function nameProblems({ name }: Definition): Problem[] {
  if (name === "") return [invalid(["metadata"], "the definition has no name", "add `metadata.name`")];
  if (isDefinitionName(name)) return [];
  const help = "use lowercase letters, digits, dots and dashes, with a letter or digit at each end";
  return [problem("invalid-name", ["metadata", "name"], `Kubernetes would refuse ${quote(name)} as a name`, help)];
}

function versionProblems(definition: Definition, catalog: Catalog): Problem[] {
  const { kind, name, namespace = catalog.systemNamespace, resource, spec } = definition;
  const [version, revision] = [textAt(spec, "version"), textAt(resource, ...REVISION_PATH)];
  const problems: Problem[] = [];
  if (version !== undefined && !/^[+-]?\d+(\.[+-]?\d+){2}$/.test(version)) {
    problems.push(
      invalid(
        ["spec", "version"],
        `${quote(version)} is not a valid version`,
        "write three numbers, as in `1.2.0`, with no `v` and no suffix",
      ),
    );
  }
  if (version !== undefined && revision !== undefined) {
    problems.push(
      invalid(
        REVISION_PATH,
        `\`spec.version\` and the annotation \`${REVISION_ANNOTATION}\` exclude each other`,
        "remove the annotation",
      ),
    );
  }
  const revisionName = `${name}-v${version ?? revision}`;
  const isEnforced = version === undefined && kind !== "workflow-step";
  if (revision !== undefined && isEnforced && !QUALIFIED_NAME.test(revisionName)) {
    const help = "use at most 63 letters, digits, dots, dashes and underscores in all";
    problems.push(invalid(REVISION_PATH, `${quote(revisionName)} cannot be the name of a DefinitionRevision`, help));
  }
  const stored = (version ?? revision) === undefined ? undefined : catalog.revision(kind, revisionName, namespace);
  if (stored !== undefined && !isSameTemplate(stored.template, definition.template)) {
    const message = `the template differs from that of the existing DefinitionRevision ${quote(revisionName)}`;
    const path = version === undefined ? REVISION_PATH : ["spec", "version"];
    problems.push((isEnforced ? invalid : suspect)(path, message, "give the changed definition a new version"));
  }
  return problems;
}

/** The plural of a kind is known only to the cluster, so just its beginning is compared. */
function namesWorkload(type: string, apiVersion: string, kind: string): boolean {
  const [plural, ...group] = type.split(".");
  return (
    group.join(".") === apiVersion.split("/").slice(0, -1).join("") &&
    plural.startsWith(kind.toLowerCase().slice(0, -2))
  );
}

function componentProblems({ spec, template, isTerraform }: Definition): Problem[] {
  const problems: Problem[] = [];
  const type = textAt(spec, "workload", "type");
  const [apiVersion, kind] = ["apiVersion", "kind"].map((key) => textAt(spec, "workload", "definition", key));
  if ((apiVersion === undefined) !== (kind === undefined)) {
    problems.push(
      invalid(["spec", "workload", "definition"], "a workload's definition needs both `apiVersion` and `kind`"),
    );
  } else if (type && apiVersion && kind && !namesWorkload(type, apiVersion, kind)) {
    const message = `the workload's \`type\` (${quote(type)}) and \`definition\` (${apiVersion} ${kind}) name different workloads`;
    problems.push(invalid(["spec", "workload", "type"], message, "remove one of them"));
  }
  if (template === undefined && !isTerraform) {
    problems.push(
      suspect(
        ["spec"],
        "the component has no template, so nothing can be deployed with it",
        "add `schematic.cue.template`",
      ),
    );
  }
  return problems;
}

function traitProblems({ spec, template }: Definition): Problem[] {
  const problems: Problem[] = [];
  if (template === undefined && textAt(spec, "definitionRef", "name") === undefined) {
    problems.push(
      invalid(
        ["spec"],
        "a trait needs a template or a `definitionRef`",
        "add `schematic.cue.template`, with a `patch` or `outputs`",
      ),
    );
  }
  const stage = textAt(spec, "stage");
  if (stage !== undefined && !STAGES.includes(stage)) {
    problems.push(
      suspect(
        ["spec", "stage"],
        `unknown stage ${quote(stage)}`,
        didYouMean(stage, STAGES) ?? `the stages are ${listNames(STAGES)}`,
      ),
    );
  }
  return problems;
}

function policyProblems({ spec }: Definition, target: Target): Problem[] {
  const newer = ["scope", "global", "priority"].filter((field) => spec[field]);
  if (newer.length > 0 && !target.has("scopedPolicies")) {
    const help = "a policy that rewrites Applications needs KubeVela 1.11";
    return newer.map((field) =>
      problem("unknown-definition-field", ["spec", field], `unknown field \`${field}\`, which Kubernetes drops`, help),
    );
  }
  const problems: Problem[] = [];
  const scope = textAt(spec, "scope");
  if (!isDataObject(dataAt(spec, ["schematic", "cue"]))) {
    problems.push(invalid(["spec"], "a policy must have a CUE schematic", "add `schematic.cue.template`"));
  }
  if (spec.global === true && scope !== "Application") {
    problems.push(
      invalid(
        ["spec", scope === undefined ? "global" : "scope"],
        "a global policy must have the scope `Application`",
        'set `scope: "Application"`',
      ),
    );
  } else if (scope !== undefined && scope !== "Application") {
    problems.push(suspect(["spec", "scope"], `unknown scope ${quote(scope)}`, "the only scope is `Application`"));
  }
  const priority = typeof spec.priority === "number" ? spec.priority : 0;
  if (spec.global === true && priority === 0) {
    problems.push(
      suspect(["spec", "global"], "a global policy should state its `priority`, which orders it among the others"),
    );
  } else if (spec.global === true && priority > 9999) {
    problems.push(
      suspect(["spec", "priority"], `priority ${priority} is unusually high`, "KubeVela expects at most 9999"),
    );
  }
  return problems;
}

function stepProblems({ template }: Definition): Problem[] {
  return template === undefined
    ? [suspect(["spec"], "the step has no template, so it cannot run", "add `schematic.cue.template`")]
    : [];
}

const BY_KIND = {
  component: componentProblems,
  trait: traitProblems,
  policy: policyProblems,
  "workflow-step": stepProblems,
  workload: () => [],
};

export function resourceProblems(definition: Definition, catalog: Catalog, target: Target): Problem[] {
  return [
    ...nameProblems(definition),
    ...versionProblems(definition, catalog),
    ...BY_KIND[definition.kind](definition, target),
  ];
}
