// Ingress, IngressClass and NetworkPolicy.
import { quote } from "../../base/shape.js";
import { frozen } from "../changes.js";
import type { Field, Rule } from "../field.js";
import {
  absolutePath,
  controllerName,
  dnsLabel,
  dnsSubdomain,
  pathSegment,
  portName,
  wildcardHost,
} from "../formats/names.js";
import { addressBytes, addressRange, isInside, parseRange, portNumber, portNumberOrName } from "../formats/network.js";
import { protocol } from "./core/containers.js";
import { serviceName } from "./core/services.js";
import { labelSelector } from "./metadata.js";
import {
  all,
  atLeastOne,
  atMostItems,
  atMostOne,
  demand,
  each,
  exactlyOne,
  forbid,
  type KindRules,
  oneOf,
  required,
  struct,
} from "./rule.js";

const reference = struct({ apiGroup: dnsSubdomain, kind: pathSegment, name: pathSegment }, required("kind", "name"));

const backend = struct(
  {
    resource: reference,
    service: struct(
      { name: serviceName, port: struct({ name: portName, number: portNumber }, exactlyOne("number", "name")) },
      required("name"),
    ),
  },
  exactlyOne("service", "resource"),
);

function pathSuitsType(entry: Field): void {
  const [path, type] = [entry.at("path"), entry.at("pathType")];
  if (path.isSet) absolutePath(path);
  if (type.text !== "Exact" && type.text !== "Prefix") return;
  demand(path, `for the type \`${type.text}\``, type);
  const part = /\/\/|\/\.\.?(?:\/|$)|%2f/i.exec(path.text)?.[0];
  if (part) path.refuse(`a path of type \`${type.text}\` cannot contain \`${part}\``, { related: [type] });
}

const path = struct(
  { pathType: oneOf("Prefix", "Exact", "ImplementationSpecific"), backend },
  required("pathType"),
  pathSuitsType,
);

const host: Rule = (field) => {
  if (addressBytes(field.text)) field.refuse(`expected a host name, got the IP address ${quote(field.text)}`);
  else wildcardHost(field);
};

function agreesWithAnnotation(name: Field): void {
  const annotation = name.root.at("metadata", "annotations", "kubernetes.io/ingress.class");
  if (name.inspection.live || !annotation.isSet || annotation.text === name.text) return;
  name.refuse(`\`ingressClassName\` disagrees with the annotation ${annotation.label}`, { related: [annotation] });
}

export const ingress: KindRules = {
  check: struct({
    spec: struct(
      {
        ingressClassName: all(dnsSubdomain, agreesWithAnnotation),
        defaultBackend: backend,
        rules: each(struct({ host, http: struct({ paths: each(path) }, required("paths")) })),
        tls: each(struct({ hosts: each(wildcardHost), secretName: dnsSubdomain })),
      },
      atLeastOne("rules", "defaultBackend"),
    ),
  }),
};

function namespaceSuitsScope(scope: Field): void {
  (scope.text === "Namespace" ? demand : forbid)(
    scope.parent.at("namespace"),
    `for the scope \`${scope.text}\``,
    scope,
  );
}

export const ingressClass: KindRules = {
  check: struct({
    spec: struct(
      {
        controller: controllerName(250),
        parameters: struct(
          { scope: all(oneOf("Cluster", "Namespace"), namespaceSuitsScope), namespace: dnsLabel },
          reference,
        ),
      },
      required("controller"),
    ),
  }),
  checkChange: frozen("spec.controller"),
};

function endsRange(end: Field): void {
  const start = end.parent.at("port");
  if (typeof start.known !== "number") forbid(end, "unless `port` is a number", start);
  else if (end.number < start.number)
    end.refuse(`\`endPort\` ${end.number} is below \`port\` ${start.number}`, { related: [start] });
}

const ports = each(struct({ protocol, port: portNumberOrName, endPort: all(portNumber, endsRange) }));

function insideBlock(exception: Field): void {
  const block = exception.parent.parent.at("cidr");
  const [inner, outer] = [parseRange(exception.text), parseRange(block.text)];
  if (!inner || !outer || isInside(inner, outer)) return;
  exception.refuse(`${quote(exception.text)} is not a smaller range inside ${quote(block.text)}`, { related: [block] });
}

const peers = each(
  struct(
    {
      podSelector: labelSelector,
      namespaceSelector: labelSelector,
      ipBlock: struct({ cidr: addressRange, except: each(all(addressRange, insideBlock)) }, required("cidr")),
    },
    atLeastOne("podSelector", "namespaceSelector", "ipBlock"),
    atMostOne("ipBlock", "podSelector"),
    atMostOne("ipBlock", "namespaceSelector"),
  ),
);

export const networkPolicy: KindRules = {
  check: struct({
    spec: struct({
      podSelector: labelSelector,
      ingress: each(struct({ ports, from: peers })),
      egress: each(struct({ ports, to: peers })),
      policyTypes: all(atMostItems(2), each(oneOf("Ingress", "Egress"))),
    }),
  }),
};
