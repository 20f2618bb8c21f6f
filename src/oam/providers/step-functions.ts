// The functions that a workflow step can call. Each package is made when a template first imports it.
import type { Difference } from "../releases.js";
import { defaultsTo, either, type Fields, oneOf, type Signature } from "./signature.js";

export type Functions = Readonly<Record<string, Signature>>;

const text = defaultsTo("", "string");
const message: Fields = { "message?": "string" };
const mayFail: Fields = { "err?": "string" };
const texts: Fields = { "*": "string" };
const andMore: Fields = { "*": "any" };

function kube(listsUnder: "values" | "list"): Functions {
  const target: Fields = { cluster: text, value: "object" };
  const kind: Fields = { apiVersion: "string", kind: "string" };
  return {
    Apply: { takes: { ...target, "patch?": "object" }, gives: { value: "object" }, effect: "apply" },
    ApplyInParallel: { takes: { cluster: text, value: ["object"] }, gives: { value: "array" }, effect: "apply-each" },
    Patch: { takes: { ...target, patch: "object" }, gives: { result: "object" }, effect: "patch", needs: ["value"] },
    Read: { takes: target, gives: { value: "object", ...mayFail }, effect: "read" },
    List: {
      takes: { cluster: text, resource: kind, "filter?": { namespace: text, "matchingLabels?": texts } },
      gives: { [listsUnder]: "object", ...mayFail },
      effect: "list",
    },
    Delete: {
      takes: {
        cluster: text,
        value: { ...kind, metadata: { "name?": "string", namespace: defaultsTo("default", "string") } },
        "filter?": { "namespace?": "string", "matchingLabels?": texts },
      },
      gives: { "value?": "object", ...mayFail },
      effect: "delete",
    },
  };
}

function builtin(): Functions {
  return {
    ConditionalWait: { takes: { continue: defaultsTo(false, "boolean"), ...message }, effect: "wait", isStrict: true },
    Suspend: { takes: { "duration?": "string", ...message }, effect: "suspend", isStrict: true },
    Break: { takes: message, effect: "break", isStrict: true },
    Fail: { takes: message, effect: "fail", isStrict: true },
    Message: { takes: message, isStrict: true },
    DoVar: {
      takes: { method: oneOf("Get", "Put"), path: "string", "value?": "any" },
      gives: { "value?": "any" },
      isStrict: true,
    },
  };
}

function http(): Functions {
  const request: Fields = {
    "timeout?": "string",
    "body?": "string",
    "header?": texts,
    "trailer?": texts,
    "ratelimiter?": { limit: "integer", period: "string" },
    ...andMore,
  };
  const call: Signature = {
    takes: {
      method: oneOf("GET", "POST", "PUT", "DELETE"),
      url: "string",
      "request?": request,
      "tls_config?": { secret: "string", "namespace?": "string" },
    },
    gives: { body: "string", statusCode: "integer", "header?": "object", "trailer?": "object" },
    effect: "request",
  };
  return { HTTPDo: call, HTTPGet: call, HTTPPost: call, HTTPPut: call, HTTPDelete: call };
}

function util(): Functions {
  const pod: Fields = { "name?": "string", "cluster?": "string", "namespace?": "string", "labelSelector?": "object" };
  return {
    ConvertString: { takes: { bt: "bytes" }, gives: { str: "string" }, effect: "decode" },
    PatchK8sObject: {
      takes: { value: "object", patch: "object" },
      gives: { "result?": "object", ...mayFail },
      needs: [],
    },
    Log: {
      takes: {
        "data?": either("object", "string"),
        level: defaultsTo(3, "integer"),
        "source?": either({ url: "string" }, { "resources?": [pod] }),
      },
      isStrict: true,
    },
  };
}

function email(): Functions {
  const from: Fields = { address: "string", "alias?": "string", password: "string", host: "string", port: "integer" };
  return { SendEmail: { takes: { from, to: ["string"], content: { subject: "string", body: "string" } } } };
}

function metrics(): Functions {
  const takes: Fields = {
    query: "string",
    condition: "string",
    metricEndpoint: text,
    duration: defaultsTo("5m", "string"),
    failDuration: defaultsTo("2m", "string"),
  };
  return { PromCheck: { takes, gives: { result: "boolean", failed: "boolean", ...message } } };
}

function time(): Functions {
  return {
    DateToTimestamp: { takes: { date: "string", layout: text }, gives: { timestamp: "integer" }, effect: "read-date" },
    TimestampToDate: { takes: { timestamp: "integer", layout: text }, gives: { date: "string" } },
  };
}

function config(): Functions {
  const named: Fields = { name: "string", namespace: "string" };
  return {
    CreateConfig: { takes: { ...named, "template?": "string", config: "object" }, effect: "store", isStrict: true },
    DeleteConfig: { takes: named, isStrict: true },
    ReadConfig: { takes: named, gives: { config: "object" }, isStrict: true },
    ListConfig: { takes: { template: "string", namespace: "string" }, gives: { configs: "array" }, isStrict: true },
  };
}

/** A function that is itself a series of calls. What it does to components is the planner's to judge. */
function series(takes: Fields = {}): Signature {
  return { takes, gives: andMore, needs: [] };
}

/** A series that begins by loading an environment of an `env-binding` policy. */
function inEnvironment(takes: Fields): Signature {
  return { ...series(takes), effect: "load-environment" };
}

function oam(): Functions {
  const component: Fields = { cluster: text, env: text, namespace: text, value: "object", "patch?": "object" };
  const gives: Fields = { "output?": "object", "outputs?": "object" };
  const takes: Fields = { "app?": "string" };
  return {
    ApplyComponent: { takes: { ...component, waitHealthy: defaultsTo(true, "boolean") }, gives, needs: ["value"] },
    RenderComponent: { takes: component, gives, needs: ["value"] },
    // KubeVela spells these two so.
    LoadComponets: { takes, gives: { value: "object" } },
    LoadComponetsInOrder: { takes, gives: { value: "any" } },
    LoadPolicies: { takes, gives: { value: "object" } },
    ApplyApplicationInParallel: series(),
  };
}

const placements = (): Signature => ({
  takes: { policies: ["string"] },
  gives: { placements: "array" },
  effect: "place",
  isStrict: true,
});

function multicluster(): Functions {
  return {
    ListClusters: { gives: { outputs: { clusters: "array" } }, isStrict: true },
    Deploy: {
      takes: {
        policies: ["string"],
        parallelism: "integer",
        ignoreTerraformComponent: "boolean",
        inlinePolicies: defaultsTo([], ["object"]),
      },
      isStrict: true,
    },
  };
}

function terraform(): Functions {
  return {
    LoadTerraformComponents: { gives: { outputs: { components: "array" } }, isStrict: true },
    GetConnectionStatus: {
      takes: { inputs: { componentName: "string" } },
      gives: { outputs: { healthy: "boolean" } },
      isStrict: true,
    },
  };
}

function query(): Functions {
  const app: Fields = { name: "string", namespace: "string", "filter?": "object", ...andMore };
  const gives: Fields = { list: "any", ...mayFail };
  const search: Signature = { takes: { app }, gives };
  const options: Fields = { container: "string", ...andMore };
  return {
    ListResourcesInApp: search,
    ListAppliedResources: search,
    CollectPods: search,
    CollectServices: search,
    CollectServiceEndpoints: search,
    GetApplicationTree: { gives: andMore },
    SearchEvents: { takes: { value: "object", cluster: "string" }, gives },
    CollectLogsInPod: {
      takes: { cluster: "string", namespace: "string", pod: "string", options },
      gives: { outputs: "object" },
    },
  };
}

/** What `vela/op` has for the steps of a WorkflowRun too. */
function engineOp(): Functions {
  // KubeVela writes the whole call out before it makes it, and so stumbles over the `response` that has yet to come.
  const response: Fields = { body: "string", statusCode: "integer", ...andMore };
  const withResponse = ([name, call]: [string, Signature]): [string, Signature] => [
    name,
    { ...call, takes: { ...(call.takes as Fields), response } },
  ];
  return {
    ...kube("list"),
    ...builtin(),
    ...Object.fromEntries(Object.entries(http()).map(withResponse)),
    ...util(),
    ...email(),
    ...metrics(),
    ...time(),
    ...config(),
  };
}

function op(): Functions {
  const { LoadComponets, LoadComponetsInOrder } = oam();
  const { CreateConfig, DeleteConfig, ReadConfig, ListConfig } = config();
  const environment: Fields = { env: "string", policy: "string" };
  const cloud: Fields = { ...environment, name: "string", namespace: "string" };
  return {
    ...engineOp(),
    ...oam(),
    ...multicluster(),
    ...terraform(),
    CreateConfig: { ...CreateConfig, isUnwired: "opCannotCreateConfigs" },
    DeleteConfig: { ...DeleteConfig, isUnwired: true },
    ReadConfig: { ...ReadConfig, isUnwired: true },
    ListConfig: { ...ListConfig, isUnwired: true },
    Load: LoadComponets,
    LoadInOrder: LoadComponetsInOrder,
    GetPlacementsFromTopologyPolicies: placements(),
    MakePlacementDecisions: { takes: { inputs: "object" }, gives: { outputs: { decisions: "array" } }, isStrict: true },
    PatchApplication: { takes: { inputs: "object" }, gives: { outputs: "object" } },
    ApplyApplication: series(),
    ApplyRemaining: series({ exceptions: ["string"] }),
    ApplyComponentRemaining: series({ exceptions: ["string"], component: "string" }),
    ApplyComponentsToEnv: series({ inputs: "object" }),
    ApplyEnvBindApp: inEnvironment({ ...environment, app: "string", namespace: "string", parallel: "boolean" }),
    LoadEnvBindingEnv: series({ inputs: environment }),
    PrepareEnvBinding: inEnvironment({ inputs: environment }),
    PrepareTerraformEnvBinding: inEnvironment({ inputs: environment }),
    DeployCloudResource: inEnvironment(cloud),
    ShareCloudResource: inEnvironment({ ...cloud, placements: ["object"] }),
  };
}

export interface PackageEntry {
  readonly functions: () => Functions;
  /** The older calling style: arguments and results are fields of the call, not of its `$params` and `$returns`. */
  readonly isBare?: boolean;
  /** Members that only describe a value. We take each for a map of anything. */
  readonly shapes?: readonly string[];
  /** The difference between releases that brings the package. */
  readonly since?: Difference;
}

/** By the name after `vela/`. */
export type Packages = Readonly<Record<string, PackageEntry>>;

/** The controller of WorkflowRuns has only these. */
export const RUN_PACKAGES: Packages = {
  op: { functions: engineOp, isBare: true, shapes: ["#Steps"] },
  builtin: { functions: builtin, shapes: ["#Steps"] },
  kube: { functions: () => kube("values") },
  http: { functions: http },
  util: { functions: util },
  email: { functions: email },
  metrics: { functions: metrics },
  time: { functions: time },
  config: { functions: config },
};

export const STEP_PACKAGES: Packages = {
  ...RUN_PACKAGES,
  op: { functions: op, isBare: true, shapes: ["#Steps", "#Component", "#Placement", "#PlacementDecision", "context"] },
  ql: { functions: query, isBare: true },
  query: { functions: query },
  oam: { functions: oam },
  terraform: { functions: terraform },
  multicluster: {
    functions: () => ({
      ...multicluster(),
      // KubeVela spells it so, and its code goes by the right spelling.
      GetPlacementsFromTmulticlusterologyPolicies: { ...placements(), isUnwired: true },
    }),
  },
};
