// What each kind of definition asks of a template that parses.

import { listNames, nearestName } from "../../base/nearest.js";
import type { Expression } from "../../cue/syntax/ast.js";
import { chainOf, fieldsNamed } from "../../cue/syntax/walk.js";
import type { Definition } from "../../oam/definition.js";
import { legacyUses } from "../../oam/legacy.js";
import type { TypeReader } from "../../oam/parameters/reader.js";
import type { Target } from "../../oam/releases.js";
import type { Remark } from "./remark.js";

const MODERN_FORMS = {
  concatenation: ["`+` on lists", 'write `list.Concat([a, b])`, with `import "list"`'],
  repetition: ["`*` on a list", 'write `list.Repeat(items, count)`, with `import "list"`'],
  "error label": ["a bare `error` label", 'write `"error"` in quotes'],
};

function legacyRemarks({ kind }: Definition, types: TypeReader, target: Target): Remark[] {
  const uses = legacyUses(types.file);
  if (uses.length === 0 || !target.has("rewritesLegacyCue")) return [];
  return uses.flatMap(({ form, start: offset }): Remark[] => {
    const [what, help] = MODERN_FORMS[form];
    if (kind !== "workflow-step")
      return [
        { rule: "legacy-syntax", offset, message: `KubeVela has to rewrite ${what} before it compiles this`, help },
      ];
    const message = `CUE no longer allows ${what}, and KubeVela does not rewrite it in steps`;
    return form === "error label" ? [] : [{ offset, message, help }];
  });
}

/** KubeVela admits a definition by compiling it without parameters. */
function undeclaredParameter({ kind }: Definition, types: TypeReader): Remark[] {
  const offset = types.unboundUse("parameter")?.start;
  if (offset === undefined) return [];
  const rule = kind === "workflow-step" || kind === "workload" ? "suspect-definition" : "invalid-definition";
  return [
    {
      rule,
      offset,
      message: "`parameter` is used and not declared",
      help: "add `parameter: {...}` at the top level of the template",
    },
  ];
}

function resultRemarks({ kind, spec }: Definition, types: TypeReader): Remark[] {
  const { members, hasOtherFields } = types.topLevel().struct();
  const offsetOf = (name: string): number => members.get(name)?.declarations[0].field.start ?? 0;
  const known = [
    "parameter",
    ...(kind === "trait" ? ["patch", "patchOutputs", "outputs", "output"] : ["output", "outputs"]),
  ];
  const slipFor = (name: string): string | undefined =>
    nearestName(
      name,
      [...members.keys()].filter((key) => !known.includes(key)),
    );
  const lacking = (name: string, message: string, help: string): Remark[] => {
    const slip = slipFor(name);
    return [
      {
        offset: slip === undefined ? 0 : offsetOf(slip),
        message,
        help: slip === undefined ? help : `rename \`${slip}\` to \`${name}\``,
      },
    ];
  };
  if (hasOtherFields) return [];
  if (kind === "component" && !members.has("output")) {
    return lacking(
      "output",
      "the template has no `output`, so every component of this type fails",
      "put the workload under `output`",
    );
  }
  if (kind !== "trait") return [];
  if (members.has("output") && !members.has("patch") && !members.has("outputs")) {
    return [
      {
        offset: offsetOf("output"),
        message: "the `output` of a trait is ignored",
        help: "write `outputs: NAME: {...}`",
      },
    ];
  }
  const acts =
    ["patch", "patchOutputs", "outputs", "processing", "errs"].some((name) => members.has(name)) ||
    spec.manageWorkload === true;
  const slip = ["patch", "outputs"].find(slipFor);
  return acts || slip === undefined
    ? []
    : lacking(slip, "the template has no `patch` and no `outputs`, so the trait does nothing", "");
}

function isPlainBoolean(expression: Expression): boolean {
  return chainOf(expression, "|").every((term) => {
    if (term.type === "unary") return isPlainBoolean(term.operand);
    return term.type === "literal"
      ? typeof term.value === "boolean"
      : term.type === "identifier" && term.name === "bool";
  });
}

/** KubeVela's webhook also refuses two things that its controller would run. Those get a warning. */
function policyRemarks({ spec }: Definition, types: TypeReader, target: Target): Remark[] {
  const remarks: Remark[] = [];
  const refused = "KubeVela's own webhook refuses a policy";
  for (const { path, start: offset } of types.file.imports) {
    if (path.startsWith("vela/"))
      remarks.push({ offset, message: `${refused} that imports "${path}", though it would run` });
  }
  const switches = fieldsNamed(types.file.declarations, "enabled");
  if ((switches.length > 0 || spec.global === true) && !target.has("scopedPolicies")) return remarks;
  for (const { value, start: offset } of switches) {
    if (!types.variantsOf(value).some(({ kind }) => kind === "boolean" || kind === "any")) {
      remarks.push({ rule: "invalid-definition", offset, message: "`enabled` must be true or false" });
    } else if (!isPlainBoolean(value)) {
      remarks.push({
        offset,
        message: `${refused} whose \`enabled\` is computed, though it would run`,
        help: "write `config: enabled: ...`",
      });
    }
  }
  const members = spec.global === true ? [...(types.parameter()?.struct().members.values() ?? [])] : [];
  const lacking = members.filter(
    ({ shape }) => !shape.variants.some(({ isDefault, kind, rest }) => isDefault || (kind === "list" && rest)),
  );
  if (lacking.length > 0) {
    remarks.push({
      rule: "invalid-definition",
      offset: lacking[0].declarations[0].field.start,
      message: `every parameter of a global policy needs a default, and there is none for ${listNames(lacking.map(({ name }) => name))}`,
      help: 'mark one with `*`, as in `*"production" | string`',
    });
  }
  return remarks;
}

export function contentRemarks(definition: Definition, types: TypeReader, target: Target): Remark[] {
  return [
    ...undeclaredParameter(definition, types),
    ...(definition.kind === "policy" ? policyRemarks(definition, types, target) : resultRemarks(definition, types)),
    ...legacyRemarks(definition, types, target),
  ];
}
