import { greeter, type Rule } from "./rule.js";

export const suspectDefinition: Rule = {
  severity: "warning",
  summary: "KubeVela admits a definition that is probably wrong",
  explanation:
    "The definition refers to a parameter that it does not declare, has a misspelt or misplaced marker, or " +
    "has a status block or a step template that cannot work. It is reported on the definition. A step with a faulty " +
    "import does nothing and counts as a success, which is also reported on the Applications that use it.",
  failing: greeter(`
  parameter: {
    // +imutable
    text: *"hi" | string
  }
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: parameter.text}`),
  passing: greeter(`
  parameter: {
    // +immutable
    text: *"hi" | string
  }
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: parameter.text}`),
};
