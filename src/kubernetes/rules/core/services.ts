// Service and Endpoints.
import { quote } from "../../../base/shape.js";
import { checkFrozen, checkNotChosenLate, differences, liveOf, refuseChange } from "../../changes.js";
import { attempt, type Field, type Rule, UNKNOWN } from "../../field.js";
import { dnsLabel, dnsSubdomain, hostName, letterFirstLabel, qualifiedName } from "../../formats/names.js";
import {
  addressRange,
  familyOf,
  ipAddress,
  portNumber,
  portNumberOrName,
  reachableAddress,
} from "../../formats/network.js";
import { labels } from "../metadata.js";
import {
  all,
  atLeastOne,
  atMostItems,
  between,
  demand,
  doubted,
  each,
  forbid,
  gated,
  type KindRules,
  oneOf,
  refuseRepeats,
  required,
  struct,
  uniqueBy,
  uniqueItems,
} from "../rule.js";
import { protocol } from "./containers.js";

export const serviceName: Rule = gated("RelaxedServiceNameValidation", letterFirstLabel, dnsLabel);

const typeOf = (spec: Field): string => spec.at("type").text;
const isBalanced = (spec: Field): boolean => typeOf(spec) === "LoadBalancer";
const hasNodePorts = (spec: Field): boolean => typeOf(spec) === "NodePort" || isBalanced(spec);
const hasAddress = (spec: Field): boolean => typeOf(spec) !== "ExternalName";
const isExternal = (spec: Field): boolean =>
  hasNodePorts(spec) || (hasAddress(spec) && spec.at("externalIPs").isSet && spec.inspection.isSince(29));
const hasHealthCheck = (spec: Field): boolean => isBalanced(spec) && spec.at("externalTrafficPolicy").text === "Local";

const FOR_BALANCERS = "unless the type is `LoadBalancer`";
const NOT_FOR_NAMES = "when the type is `ExternalName`";

/** The fields that only some Services have. An update to another type drops each of them that it does not change. */
const CONDITIONAL: readonly (readonly [string, (spec: Field) => boolean, string])[] = [
  ["clusterIP", hasAddress, NOT_FOR_NAMES],
  ["clusterIPs", hasAddress, NOT_FOR_NAMES],
  ["ipFamilies", hasAddress, NOT_FOR_NAMES],
  ["ipFamilyPolicy", hasAddress, NOT_FOR_NAMES],
  ["allocateLoadBalancerNodePorts", isBalanced, FOR_BALANCERS],
  ["loadBalancerClass", isBalanced, FOR_BALANCERS],
  ["externalTrafficPolicy", isExternal, "unless the type is `NodePort` or `LoadBalancer`, or there are `externalIPs`"],
  ["healthCheckNodePort", hasHealthCheck, "unless the type is `LoadBalancer` and `externalTrafficPolicy` is `Local`"],
];

function dropWhatTheTypeLacks(service: Field): void {
  if (!service.inspection.live) return;
  const spec = service.at("spec");
  const live = liveOf(spec);
  const lost = (has: (spec: Field) => boolean): boolean => attempt(() => has(live) && !has(spec), spec) !== false;
  for (const [key, has] of CONDITIONAL) {
    // What the old version left out, the cluster may have filled in with just this value.
    const isSame = live.at(key).value === undefined || differences(spec.at(key), live.at(key)).length === 0;
    if (spec.at(key).isSurelySet && isSame && lost(has)) spec.set(key, UNKNOWN);
  }
  const livePorts = new Set(live.at("ports").parts.map((port) => port.at("nodePort").value));
  const isLive = (port: Field): boolean => !port.at("nodePort").isSurelySet || livePorts.has(port.at("nodePort").value);
  const isSure = attempt(() => live.at("ports").all.every((port) => port.at("nodePort").isSet), live) === true;
  if (lost(hasNodePorts) && (!isSure || spec.at("ports").parts.every(isLive))) {
    spec.at("ports").each((port) => port.set("nodePort", undefined));
  }
}

function fieldsSuitType(spec: Field): void {
  for (const [key, has, when] of CONDITIONAL) {
    if (spec.at(key).isSurelySet) spec.check(() => has(spec) || forbid(spec.at(key), when, spec.at("type")));
  }
}

function namedIfMany(ports: Field): void {
  if (ports.parts.length > 1) ports.each((port) => demand(port.at("name"), "when there is more than one port", ports));
}

const PORT = { name: dnsLabel, port: portNumber, protocol, appProtocol: qualifiedName };

const usualNodePort = doubted("unless the cluster has its own range of node ports", between(30_000, 32_767));

const nodePort: Rule = (port) => (port.number < 1 || port.number > 65_535 ? portNumber : usualNodePort)(port);

const servicePort = struct(
  {
    ...PORT,
    targetPort: (field) => field.known === "" || portNumberOrName(field),
    nodePort: (field) => {
      const type = field.parent.parent.parent.at("type");
      if (type.text === "ClusterIP") forbid(field, "when the type is `ClusterIP`", type);
      else if (type.text !== "ExternalName") nodePort(field);
    },
  },
  required("port"),
);

function uniqueWithProtocol(key: string): Rule {
  const identify = (port: Field): string | undefined =>
    port.at(key).isSet ? `the ${key} ${port.at(key).number}/${port.at("protocol").text}` : undefined;
  return (ports) => refuseRepeats(ports.parts, identify, key);
}

const isHeadless = (spec: Field): boolean => spec.at("clusterIP").text === "None";

/** Dropping `clusterIP: None` changes nothing. */
function staysHeadless(spec: Field): boolean {
  return spec.inspection.live !== undefined && isHeadless(liveOf(spec)) && !spec.at("clusterIP").isSet;
}

function clusterAddress(address: Field): void {
  const type = address.parent.at("type");
  if (address.text !== "None") ipAddress(address);
  else if (hasNodePorts(address.parent))
    address.refuse(`a Service of type \`${type.text}\` cannot be headless`, { related: [type] });
}

function clusterAddresses(list: Field): void {
  const [first, second] = list.parts;
  if (!first) return;
  const single = list.parent.at("clusterIP");
  if (single.isSet ? single.text !== first.text : !list.inspection.live) {
    first.refuse("the first of `clusterIPs` has to be given as `clusterIP` too", { related: [single] });
  }
  if (!second) return;
  ipAddress(second);
  if (first.text === "None") second.refuse("a headless Service has no second address", { related: [first] });
  else if (familyOf(first.text) === familyOf(second.text))
    second.refuse("the two addresses have to be of different families");
}

function familiesMatchAddresses(families: Field): void {
  const spec = families.parent;
  families.each((family) => {
    const address = family.key === 0 ? spec.at("clusterIP") : spec.at("clusterIPs", family.key);
    const actual = familyOf(address.text);
    if (actual && actual !== family.text)
      address.refuse(`the address is not of the family \`${family.text}\``, { related: [family] });
  });
}

function twoNeedDualStack(list: Field): void {
  const spec = list.parent;
  const policy = spec.at("ipFamilyPolicy");
  if (list.parts.length !== 2 || list.inspection.live || !hasAddress(spec)) return;
  const isSingle = policy.isSet ? policy.text === "SingleStack" : !isHeadless(spec) || spec.at("selector").isSet;
  if (isSingle)
    list.refuse(`two ${list.label} need \`ipFamilyPolicy: PreferDualStack\` or \`RequireDualStack\``, {
      related: [policy],
    });
}

function sourceRanges(holder: Field, ranges: readonly Field[]): void {
  const spec = holder.root.at("spec");
  for (const range of ranges) range.check(() => addressRange(range.holding(range.text.trim())));
  if (!isBalanced(spec)) forbid(holder, FOR_BALANCERS, spec.at("type"));
}

function affinityTimeout(config: Field): void {
  const seconds = config.at("clientIP", "timeoutSeconds");
  if (seconds.isSet && config.parent.at("sessionAffinity").text === "ClientIP") between(1, 86_400)(seconds);
}

function hasTarget(spec: Field): void {
  const name = spec.at("externalName");
  if (hasAddress(spec)) {
    if (!spec.at("ports").isSet && !isHeadless(spec) && !staysHeadless(spec))
      demand(spec.at("ports"), "in a Service that is not headless");
  } else if (name.isSet) hostName(name.holding(name.text.replace(/\.$/, "")));
  else demand(name, NOT_FOR_NAMES, spec.at("type"));
}

const trafficPolicy = oneOf("Cluster", "Local");

const serviceSpec = struct(
  {
    type: oneOf("ClusterIP", "NodePort", "LoadBalancer", "ExternalName"),
    ports: all(
      each(servicePort),
      namedIfMany,
      uniqueBy("name"),
      uniqueWithProtocol("port"),
      uniqueWithProtocol("nodePort"),
    ),
    selector: labels,
    sessionAffinity: oneOf("None", "ClientIP"),
    sessionAffinityConfig: affinityTimeout,
    clusterIP: clusterAddress,
    clusterIPs: all(atMostItems(2), clusterAddresses, twoNeedDualStack),
    ipFamilies: all(each(oneOf("IPv4", "IPv6")), uniqueItems, familiesMatchAddresses, twoNeedDualStack),
    ipFamilyPolicy: oneOf("SingleStack", "PreferDualStack", "RequireDualStack"),
    externalIPs: each(reachableAddress),
    externalTrafficPolicy: trafficPolicy,
    internalTrafficPolicy: trafficPolicy,
    healthCheckNodePort: nodePort,
    loadBalancerClass: qualifiedName,
    loadBalancerSourceRanges: (list) => sourceRanges(list, list.parts),
    trafficDistribution: gated(
      "PreferSameTrafficDistribution",
      oneOf("PreferClose"),
      oneOf("PreferClose", "PreferSameZone", "PreferSameNode"),
    ),
  },
  hasTarget,
  fieldsSuitType,
);

function serviceAnnotation(annotation: Field): void {
  if (annotation.key === "service.beta.kubernetes.io/load-balancer-source-ranges") {
    if (annotation.root.at("spec", "loadBalancerSourceRanges").isSet) return;
    const ranges = annotation.text.trim() === "" ? [] : annotation.text.split(",");
    sourceRanges(
      annotation,
      ranges.map((range) => annotation.holding(range)),
    );
  } else if (annotation.key === "service.kubernetes.io/topology-mode") {
    const older = annotation.parent.at("service.kubernetes.io/topology-aware-hints");
    if (older.isSet && older.text !== annotation.text)
      annotation.refuse(`it disagrees with ${older.label}`, { related: [older] });
  }
}

/** An address that the user does not give is chosen by the cluster, and stays. It is never `None`. */
function addressStays(spec: Field): void {
  const address = spec.at("clusterIP");
  const live = liveOf(address);
  if (!hasAddress(spec) || !hasAddress(live.parent) || !address.isSet) return;
  if (live.isSet ? live.text !== address.text : address.text === "None") {
    refuseChange([address], `a Service keeps ${live.text === "None" ? `being headless` : "its address"}`);
  } else checkNotChosenLate(address);
}

/** The second address of a dual-stack Service can be given up, but not exchanged. */
function secondAddressStays(spec: Field): void {
  const address = spec.at("clusterIPs", 1);
  if (!address.isSet || !liveOf(address).isSet || spec.at("ipFamilyPolicy").text === "SingleStack") return;
  if (hasAddress(spec)) checkFrozen(address, { why: "a Service keeps its addresses" });
}

function dualStackKeepsBoth(spec: Field): void {
  const policy = spec.at("ipFamilyPolicy");
  if (policy.text !== "RequireDualStack" || !hasAddress(spec)) return;
  const lists = [spec.at("clusterIPs"), spec.at("ipFamilies")];
  const shortened = lists.filter((list) => list.all.length === 1 && liveOf(list).parts.length === 2);
  refuseChange(shortened, "a Service that requires both families keeps both", "set `ipFamilyPolicy: SingleStack`");
}

function headlessStaysInside(spec: Field): void {
  if (!staysHeadless(spec) || !hasNodePorts(spec)) return;
  refuseChange([spec.at("type")], `the Service stays headless, which rules out ${quote(typeOf(spec))}`);
}

function serviceChange(service: Field): void {
  const spec = service.at("spec");
  const stays = (field: Field, has: (spec: Field) => boolean): void =>
    field.check(() => has(spec) && has(liveOf(spec)) && checkFrozen(field));
  const isChosen = (field: Field): boolean => field.isSurelySet && liveOf(field).isSurelySet;
  const [family, healthPort] = [spec.at("ipFamilies", 0), spec.at("healthCheckNodePort")];
  all(addressStays, secondAddressStays, dualStackKeepsBoth, headlessStaysInside)(spec);
  stays(spec.at("loadBalancerClass"), isBalanced);
  if (isChosen(healthPort)) stays(healthPort, hasHealthCheck);
  else spec.check(() => hasHealthCheck(spec) && hasHealthCheck(liveOf(spec)) && checkNotChosenLate(healthPort));
  const hasOwnAddress = (each: Field): boolean => hasAddress(each) && !isHeadless(each);
  if (isChosen(family)) stays(family, hasOwnAddress);
  // Most clusters choose IPv4.
  else if (family.value === "IPv6" && hasOwnAddress(spec) && hasOwnAddress(liveOf(spec))) checkNotChosenLate(family);
}

export const service: KindRules = {
  name: serviceName,
  prepare: dropWhatTheTypeLacks,
  check: struct({ spec: serviceSpec, metadata: struct({ annotations: each(serviceAnnotation) }) }),
  checkChange: serviceChange,
};

const addresses = each(struct({ ip: reachableAddress, hostname: dnsLabel, nodeName: dnsSubdomain }, required("ip")));

export const endpoints: KindRules = {
  check: struct({
    subsets: each(
      struct(
        { addresses, notReadyAddresses: addresses, ports: all(each(struct(PORT, required("port"))), namedIfMany) },
        atLeastOne("addresses", "notReadyAddresses"),
      ),
    ),
  }),
};
