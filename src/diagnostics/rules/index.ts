// The one table of rules. The type of rule codes, each set of codes and docs/rules.md come from it.

import { APPLICATION_RULES } from "./application.js";
import { DEFINITION_RULES } from "./definitions.js";
import { FILE_RULES } from "./files.js";
import { GOVERNANCE_RULES } from "./governance.js";
import { HEALTH_RULES } from "./health.js";
import { IMMUTABILITY_RULES } from "./immutability.js";
import { OBJECT_RULES } from "./objects.js";
import { POLICY_RULES } from "./policies.js";
import type { Rule, Tag } from "./rule.js";
import { STEP_RULES } from "./steps.js";
import { TEMPLATE_RULES } from "./templates.js";
import { WORKFLOW_RULES } from "./workflow.js";

export type { Example, Rule, Severity } from "./rule.js";

const TABLE = {
  ...FILE_RULES,
  ...APPLICATION_RULES,
  ...TEMPLATE_RULES,
  ...OBJECT_RULES,
  ...HEALTH_RULES,
  ...IMMUTABILITY_RULES,
  ...WORKFLOW_RULES,
  ...STEP_RULES,
  ...POLICY_RULES,
  ...DEFINITION_RULES,
  ...GOVERNANCE_RULES,
};

export type RuleCode = keyof typeof TABLE;

export const RULES: Readonly<Record<RuleCode, Rule>> = TABLE;

/** Every code, errors first and notes last. */
export function ruleCodes(): RuleCode[] {
  const codes = Object.keys(RULES) as RuleCode[];
  return ["error", "warning", "note"].flatMap((severity) => codes.filter((code) => RULES[code].severity === severity));
}

export function hasTag(code: RuleCode, tag: Tag): boolean {
  return RULES[code].tags?.includes(tag) === true;
}

/** The codes that stand for a rule in configs and ignore comments: its own, then that of the rule it was split from. */
export function namesOf(code: RuleCode): RuleCode[] {
  const { splitFrom } = RULES[code];
  return splitFrom === undefined ? [code] : [code, splitFrom as RuleCode];
}
