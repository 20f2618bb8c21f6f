import { application, type Rule } from "./rule.js";

export const unknownDefinition: Rule = {
  severity: "error",
  summary: "A `type` resolves to nothing",
  explanation:
    "Definitions are looked for in the Application's namespace, then in the system namespace. `name@v1.2.3` " +
    'means that version, and with `app.oam.dev/autoUpdate: "true"`, `name@v1` means the highest 1.x. An ' +
    "override policy cannot name a version.",
  failing: {
    manifest: application(`
  components:
    - {name: web, type: stie, properties: {image: nginx}}`),
  },
  passing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx}}`),
  },
};
