import { application, type Rule } from "./rule.js";

export const invalidName: Rule = {
  severity: "warning",
  summary: "Kubernetes would refuse a name",
  explanation:
    "The name or namespace of the Application, or the name of a component, which objects are named after, is " +
    "missing or no Kubernetes name. It is no error, since pipelines often fill names in later.",
  failing: {
    manifest: application(`
  components:
    - {name: My_Web, type: site, properties: {image: nginx}}`),
  },
  passing: {
    manifest: application(`
  components:
    - {name: my-web, type: site, properties: {image: nginx}}`),
  },
};
