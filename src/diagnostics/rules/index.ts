import type { RuleCode } from "../problem.js";
import { dependencyCycle } from "./dependency-cycle.js";
import { duplicateKey } from "./duplicate-key.js";
import { duplicateName } from "./duplicate-name.js";
import { forcedMutation } from "./forced-mutation.js";
import { garbledText } from "./garbled-text.js";
import { ignoredSetting } from "./ignored-setting.js";
import { immutableDefault } from "./immutable-default.js";
import { immutableField } from "./immutable-field.js";
import { inputPath } from "./input-path.js";
import { invalidApplication } from "./invalid-application.js";
import { invalidDefinition } from "./invalid-definition.js";
import { invalidName } from "./invalid-name.js";
import { invalidParameter } from "./invalid-parameter.js";
import { invalidPolicy } from "./invalid-policy.js";
import { invalidWorkflow } from "./invalid-workflow.js";
import { invalidYaml } from "./invalid-yaml.js";
import { legacySyntax } from "./legacy-syntax.js";
import { limitExceeded } from "./limit-exceeded.js";
import { missingParameter } from "./missing-parameter.js";
import { notChecked } from "./not-checked.js";
import { overrideMatch } from "./override-match.js";
import { renderFailed } from "./render-failed.js";
import type { Rule } from "./rule.js";
import { stepWithoutProperties } from "./step-without-properties.js";
import { suspectDefinition } from "./suspect-definition.js";
import { suspectObject } from "./suspect-object.js";
import { traitConflict } from "./trait-conflict.js";
import { traitNotApplicable } from "./trait-not-applicable.js";
import { unknownDefinition } from "./unknown-definition.js";
import { unknownParameter } from "./unknown-parameter.js";
import { unknownReference } from "./unknown-reference.js";
import { unusedIgnore } from "./unused-ignore.js";
import { unusedOverride } from "./unused-override.js";

export type { Example, Rule, Severity } from "./rule.js";

/** Every rule, errors first. */
export const RULES: Readonly<Record<RuleCode, Rule>> = {
  "invalid-yaml": invalidYaml,
  "invalid-application": invalidApplication,
  "unknown-definition": unknownDefinition,
  "missing-parameter": missingParameter,
  "invalid-parameter": invalidParameter,
  "render-failed": renderFailed,
  "immutable-field": immutableField,
  "duplicate-name": duplicateName,
  "unknown-reference": unknownReference,
  "dependency-cycle": dependencyCycle,
  "invalid-workflow": invalidWorkflow,
  "invalid-policy": invalidPolicy,
  "invalid-definition": invalidDefinition,
  "limit-exceeded": limitExceeded,
  "unknown-parameter": unknownParameter,
  "input-path": inputPath,
  "step-without-properties": stepWithoutProperties,
  "unused-override": unusedOverride,
  "override-match": overrideMatch,
  "trait-conflict": traitConflict,
  "trait-not-applicable": traitNotApplicable,
  "forced-mutation": forcedMutation,
  "immutable-default": immutableDefault,
  "ignored-setting": ignoredSetting,
  "invalid-name": invalidName,
  "duplicate-key": duplicateKey,
  "garbled-text": garbledText,
  "unused-ignore": unusedIgnore,
  "legacy-syntax": legacySyntax,
  "suspect-definition": suspectDefinition,
  "suspect-object": suspectObject,
  "not-checked": notChecked,
};
