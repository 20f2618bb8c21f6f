// Rules about the Kubernetes objects that an Application deploys.
import { application, type Example, greeter, type Rule } from "./rule.js";

/** An Application with these lines below its `spec`, and a definition `object` that deploys the object that it is given. */
function withObjects(spec: string, metadata?: string): Example {
  const { definition } = greeter(`
  parameter: object: {...}
  output: parameter.object`);
  return { manifest: application(spec, metadata), definition: definition?.replace("greeter", "object") };
}

/** A component that deploys one object. */
const holding = (object: string, name: string = "settings"): string => `
    - name: ${name}
      type: object
      properties:
        object: {${object}}`;

const deploying = (object: string, rest: string = "", metadata?: string): Example =>
  withObjects(`\n  components:${holding(object)}${rest}`, metadata);

const configMap = (fields: string): string => `apiVersion: v1, kind: ConfigMap, ${fields}`;
const service = (port: string): string => `apiVersion: v1, kind: Service, spec: {ports: [{port: ${port}}]}`;
const coloured = (colour: string, more: string = ""): string => configMap(`${more}data: {colour: ${colour}}`);
const named = (name: string, colour: string): string => coloured(colour, `metadata: {name: ${name}}, `);
const published = (colour: string, version: string): Example =>
  deploying(coloured(colour), "", `name: shop\n  annotations: {app.oam.dev/publishVersion: ${version}}`);
const FAR_AWAY = "\n  policies:\n    - {name: edge, type: topology, properties: {clusters: [edge]}}";
const REMOVED_IN_1_32 = "apiVersion: flowcontrol.apiserver.k8s.io/v1beta3, kind: FlowSchema";

const patchingService = (traits: string): Example => ({
  manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits: ${traits}`),
  definition: 'headless: type: "trait"\ntemplate: patchOutputs: service: spec: clusterIP: "None"\n',
});

export const OBJECT_RULES = {
  "invalid-object": {
    severity: "error",
    summary: "Kubernetes would refuse an object",
    explanation:
      "The API server would refuse an object that a component, trait, policy or step applies. The finding points at " +
      "the property, override or input that the faulty field comes from, and the message gives the field's path in " +
      "the object. If no property leads to the field, the help names the definition. It is a warning if the object " +
      "may never be sent. See [objects.md](objects.md).",
    failing: deploying(service("80800")),
    passing: deploying(service("8080")),
  },
  "immutable-object": {
    severity: "error",
    tags: ["aboutUpdates"],
    summary: "Kubernetes would refuse the change to an object",
    explanation:
      "An update changes a field that Kubernetes does not let change, such as a selector or a Job's template. Give " +
      "the object a new name, or have a `resource-update` policy recreate it. It is a warning where the old spec need " +
      'not be what is live, and under the annotation `app.oam.dev/force-param-mutations: "true"`. ' +
      "See [objects.md](objects.md#updates).",
    failing: {
      ...deploying(coloured("red", "immutable: true, ")),
      old: deploying(coloured("blue", "immutable: true, ")).manifest,
    },
    passing: { ...deploying(coloured("red")), old: deploying(coloured("blue")).manifest },
  },
  "unknown-object-field": {
    severity: "warning",
    summary: "Kubernetes would drop a field of an object",
    explanation:
      "The object's kind has no such field. The API server takes the object without it, so the setting is lost.",
    failing: deploying(configMap("date: {colour: red}")),
    passing: deploying(coloured("red")),
  },
  "object-collision": {
    severity: "warning",
    splitFrom: "suspect-object",
    summary: "Two writers apply one object",
    explanation:
      "Two components, traits, policies or steps write different content under one kind and name, in one namespace of " +
      "one cluster, so one overwrites the other. A `shared-resource` policy marks this as meant. Within one component " +
      "even equal objects clash, since KubeVela creates them at the same moment.",
    failing: deploying(named("palette", "red"), holding(named("palette", "blue"), "other")),
    passing: deploying(named("day", "red"), holding(named("night", "blue"), "other")),
  },
  "idle-edit": {
    severity: "warning",
    tags: ["aboutUpdates"],
    summary: "KubeVela would not apply the edit",
    explanation:
      "While the annotation `app.oam.dev/publishVersion` keeps its value, KubeVela ignores changes to the spec. It also " +
      "leaves a healthy component alone if a `garbage-collect` policy gives all its objects the strategy `never` or " +
      "`onAppDelete`.",
    failing: { ...published("red", "spring"), old: published("blue", "spring").manifest },
    passing: { ...published("red", "summer"), old: published("blue", "spring").manifest },
  },
  "idle-patch": {
    severity: "warning",
    summary: "A trait patches something that the component does not have",
    explanation:
      "All that the trait does is `patchOutputs`, and no output before it has such a name. Or it patches the pod " +
      "template of a custom resource that has none. Where the kind or its CRD is known, a patch of a field that does " +
      "not exist is `unknown-object-field`.",
    failing: patchingService("[{type: headless}, {type: expose, properties: {port: [80]}}]"),
    passing: patchingService("[{type: expose, properties: {port: [80]}}, {type: headless}]"),
  },
  "unexpanded-placeholder": {
    severity: "warning",
    summary: "Kubernetes would refuse a placeholder that is still in the file",
    explanation:
      // biome-ignore lint/suspicious/noTemplateCurlyInString: it speaks of such text
      "A value holds text such as `${TAG}` or `{{ .port }}`, which Kubernetes would refuse. A file may still go through " +
      "`envsubst` or a template engine, so this is a warning. The webhook sees the real value, and reports `invalid-object`.",
    failing: deploying(service('"{{ .port }}"')),
    passing: deploying(service("8080")),
  },
  "cluster-dependent-object": {
    severity: "warning",
    summary: "An object is refused by the hub's version or CRDs, and goes to a cluster that may differ",
    explanation:
      "The fault depends on the version of Kubernetes or on a CRD. Another cluster may have its own, so the fault is an " +
      "error there only if the config states that cluster's version. A version outside 1.27 to 1.36 is judged by the " +
      "nearest one that is known. See [objects.md](objects.md#other-clusters).",
    failing: deploying(REMOVED_IN_1_32, FAR_AWAY),
    passing: deploying(coloured("red"), FAR_AWAY),
  },
  "suspect-object": {
    severity: "warning",
    summary: "A rendered object will not deploy as it seems to",
    explanation:
      "KubeVela renders the object, but it has no `apiVersion`, or a label or annotation that is no string, " +
      "for which KubeVela drops all that the template gave.",
    failing: greeter(`
  output: {apiVersion: "v1", kind: "ConfigMap", metadata: labels: version: 2}`),
    passing: greeter(`
  output: {apiVersion: "v1", kind: "ConfigMap", metadata: labels: version: "2"}`),
  },
} satisfies Record<string, Rule>;
