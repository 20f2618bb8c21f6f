// The `context` that KubeVela gives each kind of template, and the status blocks.
import { type Infer, p } from "./schema.js";

const text = p.string();
const object = p.any();

const COMMON = {
  name: text,
  namespace: text,
  appName: text,
  appRevision: text,
  appRevisionNum: p.int(),
  appLabels: p.map(text),
  appAnnotations: p.map(text),
  publishVersion: text,
  workflowName: text,
  cluster: text,
  clusterVersion: p.object({ major: text, minor: p.int(), gitVersion: text, platform: text }),
  components: p.list(object),
};

const COMPONENT = { ...COMMON, revision: text, replicaKey: text };

export const CONTEXTS = {
  component: COMPONENT,
  trait: { ...COMPONENT, output: object, outputs: object },
  policy: COMMON,
  "workflow-step": { ...COMMON, stepName: text, stepSessionID: text, spanID: text },
  status: {
    name: text,
    appName: text,
    appRevision: text,
    /** What the blocks before this one have found. */
    status: p.object({ healthy: p.boolean(), details: object }),
  },
};

export type ContextOf<Kind extends keyof typeof CONTEXTS> = Infer<(typeof CONTEXTS)[Kind]>;
