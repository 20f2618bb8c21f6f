// Rules about the text of a file.
import { application, type Example, greeter, type Rule, withWeb } from "./rule.js";

const WEB = withWeb("");
const indented = (text: string): string => text.replace(/^(?=.)/gm, "  ");

const withAccount = (account: string): Example => ({
  ...greeter(`
  parameter: account: int | string
  output: {apiVersion: "v1", kind: "ConfigMap", data: account: "\\(parameter.account)"}`),
  manifest: application(`
  components:
    - {name: hello, type: greeter, properties: {account: ${account}}}`),
});

export const FILE_RULES = {
  "invalid-yaml": {
    severity: "error",
    tags: ["stopsRendering"],
    summary: "The file does not parse",
    explanation:
      "The file is not YAML or JSON that kubectl could read. That goes for a Helm template too, unless it lies in a " +
      "chart and `helm` is on the PATH to [render it](repositories.md#helm-charts).",
    failing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx}}`),
    },
  },

  "not-rendered": {
    severity: "error",
    tags: ["stopsRendering"],
    splitFrom: "invalid-yaml",
    summary: "A chart or a kustomization that holds Applications could not be rendered",
    explanation:
      "Helm or Kustomize failed or passed a limit, Kustomize is not on the PATH, or the files ask for something " +
      "that [is refused](repositories.md#files-from-strangers), such as a remote base. Its Applications were not checked.",
  },

  "invalid-addon": {
    severity: "error",
    tags: ["stopsRendering"],
    summary: "An addon's files do not make an Application",
    explanation:
      "`vela addon enable` would stop before it applies anything: a file does not parse, its CUE does not " +
      "evaluate, or the [addon](repositories.md#addons) has both `template.cue` and `template.yaml`.",
  },

  "missing-addon-parameter": {
    severity: "error",
    tags: ["stopsRendering"],
    summary: "An addon needs a parameter that has no default",
    explanation:
      "`vela addon enable` fails unless it is given the parameter. Give it to velagate in a file with `--values`. " +
      "What does not depend on the parameter is checked all the same.",
  },

  "unknown-addon-field": {
    severity: "warning",
    summary: "An addon's Application has a field that KubeVela drops",
    explanation:
      "kubectl refuses an Application with an unknown field, but `vela addon enable` leaves the field out and goes on. " +
      "A `policies` beside `spec`, for example, has no effect.",
  },

  "duplicate-key": {
    severity: "warning",
    summary: "A YAML key is written twice",
    explanation: "The last value wins, as in kubectl, and the first is lost.",
    failing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, image: httpd}}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: httpd}}`),
    },
  },

  "garbled-text": {
    severity: "warning",
    summary: "A value holds bytes that are not UTF-8",
    explanation:
      "kubectl reads UTF-8, and UTF-16 with a byte-order mark. From a file in another encoding, such as Windows-1252 " +
      "or GBK, it deploys the character U+FFFD in place of each letter that it cannot read.",
    failing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, labels: {city: K\ufffdln}}}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, labels: {city: K\u00f6ln}}}`),
    },
  },

  "unread-text": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "kubectl does not read the rest of a document",
    explanation: "Once a document's top-level value has ended, kubectl drops what follows, up to the next `---`.",
    failing: { manifest: `${indented(WEB)}policies: []\n` },
    passing: { manifest: indented(WEB) },
  },

  "rounded-number": {
    severity: "warning",
    summary: "An integer is too large for KubeVela to keep its digits",
    explanation:
      "KubeVela reads the properties of components, traits and policies as 64-bit floats, which hold every integer " +
      "up to 9007199254740992. A larger one is rounded before the definition sees it, and `dry-run` shows it so.",
    failing: withAccount("1234567890123456789"),
    passing: withAccount('"1234567890123456789"'),
  },

  "unused-ignore": {
    severity: "warning",
    summary: "A `velagate-ignore` comment silences nothing",
    explanation:
      "`# velagate-ignore: RULE` silences that rule on its own line or, if it stands alone, on the next. Once the " +
      "finding is gone the comment should go too, or it would hide the next mistake there.",
    failing: {
      manifest: application(`
  components:
    # velagate-ignore: unknown-parameter
    - {name: web, type: site, properties: {image: nginx}}`),
    },
    passing: {
      manifest: application(`
  components:
    # velagate-ignore: unknown-parameter
    - {name: web, type: site, properties: {image: nginx, owner: ops}}`),
    },
  },
} satisfies Record<string, Rule>;
