// Roles and their bindings.
import { frozen } from "../changes.js";
import type { Field, Rule } from "../field.js";
import { dnsSubdomain, pathSegment } from "../formats/names.js";
import { labelSelector } from "./metadata.js";
import { all, demand, each, forbid, forbidden, type KindRules, oneOf, required, struct } from "./rule.js";

function namesResourcesOrUrls(rule: Field): void {
  const urls = rule.at("nonResourceURLs");
  if (!urls.isSet) required("apiGroups", "resources")(rule);
  else
    for (const key of ["apiGroups", "resources", "resourceNames"])
      forbid(rule.at(key), "together with `nonResourceURLs`", urls);
}

const policyRule = all(required("verbs"), namesResourcesOrUrls);

export const role: KindRules = {
  name: pathSegment,
  check: struct({ rules: each(struct({ nonResourceURLs: forbidden("except in a ClusterRole") }, policyRule)) }),
};

export const clusterRole: KindRules = {
  name: pathSegment,
  check: struct({
    rules: each(policyRule),
    aggregationRule: struct({ clusterRoleSelectors: each(labelSelector) }, required("clusterRoleSelectors")),
  }),
};

const ownGroup = oneOf("rbac.authorization.k8s.io");

function subject(isClusterWide: boolean): Rule {
  const suitsKind: Rule = (kind) => {
    const [name, group] = [kind.parent.at("name"), kind.parent.at("apiGroup")];
    if (kind.text !== "ServiceAccount") return group.isSet && ownGroup(group);
    forbid(group, "for a ServiceAccount", kind);
    if (isClusterWide) demand(kind.parent.at("namespace"), "for a ServiceAccount in a ClusterRoleBinding", kind);
    if (name.isSet) dnsSubdomain(name);
  };
  return struct({ kind: all(oneOf("ServiceAccount", "User", "Group"), suitsKind) }, required("kind", "name"));
}

function binding(isClusterWide: boolean): KindRules {
  const kind = isClusterWide ? oneOf("ClusterRole") : oneOf("Role", "ClusterRole");
  return {
    name: pathSegment,
    check: struct({
      roleRef: struct({ apiGroup: ownGroup, kind, name: pathSegment }, required("kind", "name")),
      subjects: each(subject(isClusterWide)),
    }),
    checkChange: frozen("roleRef"),
  };
}

export const roleBinding = binding(false);
export const clusterRoleBinding = binding(true);
