import { quote } from "../base/shape.js";
import type { Place, RuleCode } from "../diagnostics/problem.js";
import type { Component } from "../oam/application.js";
import { decode, LABELS, type Shape, STRINGS } from "./go-shape.js";
import { below, keyOf, type Planner } from "./planner.js";

type Reference = Partial<Record<"resource" | "name" | "apiVersion" | "kind" | "labelSelector" | "selector", unknown>>;

const REFERENCE: Shape = {
  fields: {
    resource: "string",
    group: "string",
    name: "string",
    namespace: "string",
    cluster: "string",
    labelSelector: LABELS,
    apiVersion: "string",
    kind: "string",
    selector: LABELS,
  },
};

const REF_OBJECTS: Shape = { fields: { objects: { list: REFERENCE }, urls: STRINGS } };

/** KubeVela decodes the written properties of `ref-objects` strictly, in Go, before any override or input. */
export function checkRefObjects(planner: Planner, { name, type, properties }: Component, item: Place): void {
  const report = (rule: RuleCode, place: Place, message: string, help: string | undefined): void =>
    planner.report(rule, place, `component ${quote(name)}: ${message}`, help, type);
  if (!properties) report("missing-parameter", item, "`ref-objects` needs `properties`", "add `objects` or `urls`");
  const { value, faults } = decode<{ objects?: Reference[] }>(properties, REF_OBJECTS);
  for (const { path, message, help, isUnknownField } of faults) {
    report("invalid-parameter", { ...below(item, "properties", ...path), atKey: isUnknownField }, message, help);
  }
  if (faults.length > 0) return;
  for (const [index, reference] of (value.objects ?? []).entries()) {
    const place = below(item, "properties", "objects", index);
    if (reference.name && reference.labelSelector) {
      report("invalid-parameter", place, "`name` and `labelSelector` exclude each other", "remove one of them");
    }
    if (reference.selector) {
      const message = "`selector` is ignored unless KubeVela runs with the `DeprecatedObjectLabelSelector` gate";
      report("gated-setting", keyOf(place, "selector"), message, "write `labelSelector`");
    }
    if (reference.resource) continue;
    const help = "add `resource`, such as `deployments`";
    if (reference.apiVersion && reference.kind) {
      const message =
        "`apiVersion` and `kind` are ignored unless KubeVela runs with the `LegacyObjectTypeIdentifier` gate";
      report("gated-setting", keyOf(place, "kind"), message, help);
    } else report("missing-parameter", place, `missing parameters: objects[${index}].resource`, help);
  }
}
