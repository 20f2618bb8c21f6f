// The functions that a component, trait or policy can call. They differ from the steps' functions of the same name.
import { defaultsTo, type Fields, oneOf, type Signature } from "./signature.js";
import type { Functions, PackageEntry, Packages } from "./step-functions.js";

function kube(): Functions {
  const cluster = defaultsTo("", "string");
  const kind: Fields = { apiVersion: "string", kind: "string" };
  const resource: Fields = { ...kind, metadata: { name: "string", "namespace?": "string" } };
  const filter: Fields = { "namespace?": "string", "matchingLabels?": "object" };
  const call = (takes: Fields): Signature => ({ takes: { cluster, ...takes }, gives: "object", isStrict: true });
  return {
    Apply: call({ resource: "object", options: "object" }),
    Get: call({ resource }),
    List: call({ resource: kind, "filter?": filter }),
    Patch: call({ resource, patch: { type: oneOf("merge", "json", "strategic"), "data?": "any" } }),
  };
}

function http(): Functions {
  const texts: Fields = { "*": "string" };
  const request: Fields = { "body?": "string", "header?": texts, "trailer?": texts, "*": "any" };
  const call = (...methods: string[]): Signature => ({
    takes: { method: oneOf(...methods), url: "string", "request?": request },
    gives: { body: "string", statusCode: "integer", "*": "any" },
  });
  return {
    Do: call("GET", "POST", "PUT", "DELETE", "PATCH", "CONNECT", "OPTIONS", "TRACE"),
    Get: call("GET"),
    Post: call("POST"),
    Put: call("PUT"),
    Patch: call("PATCH"),
    Delete: call("DELETE"),
    Connect: call("CONNECT"),
    OPTIONS: call("OPTIONS"),
    TRACE: call("TRACE"),
  };
}

function base64(): Functions {
  const call: Signature = { takes: "string", gives: "string", isStrict: true };
  return { Encode: call, Decode: call };
}

function cue(): Functions {
  return { StrategyUnify: { takes: { value: "object", patch: "object" }, gives: "object", isStrict: true, needs: [] } };
}

function config(): Functions {
  const gives: Fields = { result: "boolean", message: "string", "*": "any" };
  const auth: Fields = { username: "string", password: "string", "email?": "string" };
  const registry = defaultsTo("index.docker.io", "string");
  return {
    ImageRegistry: { takes: { registry, "auth?": auth, "insecure?": "boolean", "useHTTP?": "boolean" }, gives },
    HelmRepository: {
      takes: { url: "string", "username?": "string", "password?": "string", "caFile?": "string" },
      gives,
    },
  };
}

function helm(): Functions {
  const takes: Fields = {
    chart: { source: "string", "repoURL?": "string", "version?": "string", "auth?": "object" },
    "release?": { "name?": "string", "namespace?": "string" },
    "values?": "object",
    "valuesFrom?": ["object"],
    "context?": "object",
    "options?": "object",
  };
  return { Render: { takes, gives: { resources: "array", "notes?": "string" } } };
}

/** Steps have this package too. */
export const HELM_PACKAGE: PackageEntry = { functions: helm, since: "moreProviders" };

export const SCOPED_POLICY_PACKAGES: Packages = {
  base64: { functions: base64 },
  http: { functions: http },
  kube: { functions: kube },
  cue: { functions: cue },
};

export const WORKLOAD_PACKAGES: Packages = {
  ...SCOPED_POLICY_PACKAGES,
  config: { functions: config, since: "moreProviders" },
  helm: HELM_PACKAGE,
};
