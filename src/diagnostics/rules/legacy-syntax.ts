import { greeter, type Rule } from "./rule.js";

export const legacySyntax: Rule = {
  severity: "warning",
  summary: "A template uses CUE that KubeVela has to rewrite",
  explanation:
    "CUE dropped `+` and `*` on lists. KubeVela rewrites them before rendering, but only where it can tell " +
    "from the syntax that both sides are lists, and not in workflow steps. Use `list.Concat` and " +
    "`list.Repeat`.",
  failing: greeter(`
  words: ["hello"] + ["there"]
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: words[1]}`),
  passing: greeter(`
  words: ["hello", "there"]
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: words[1]}`),
};
