import { application, type Rule, withWeb } from "./rule.js";

export const invalidApplication: Rule = {
  severity: "error",
  summary: "The object does not fit the Application's own schema",
  explanation:
    "A field outside `properties` is unknown, missing or of the wrong kind, which the API server refuses. A " +
    "null field counts as absent. The annotations `app.oam.dev/autoUpdate` and `app.oam.dev/publishVersion` " +
    "also exclude each other.",
  failing: {
    manifest: withWeb(`
  traits:
    - {type: note, properties: {text: hello}}`),
  },
  passing: {
    manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: note, properties: {text: hello}}`),
  },
};
