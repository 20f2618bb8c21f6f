import { greeter, type Rule } from "./rule.js";

export const invalidDefinition: Rule = {
  severity: "error",
  summary: "A definition does not compile or breaks its kind's rules",
  explanation:
    "It is reported on the definition, and on each Application that uses it. Other Applications are not " + "affected.",
  failing: greeter(`
  parameter: text: *"hi" | string
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: paramter.text}`),
  passing: greeter(`
  parameter: text: *"hi" | string
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: parameter.text}`),
};
