// EndpointSlice.
import { quote } from "../../base/shape.js";
import { frozen } from "../changes.js";
import type { Field, Rule } from "../field.js";
import { dnsLabel, dnsSubdomain, labelValue, qualifiedName } from "../formats/names.js";
import { familyOf, reachableAddress, shortestAddress } from "../formats/network.js";
import { protocol } from "./core/containers.js";
import {
  all,
  atMostItems,
  each,
  type KindRules,
  oneOf,
  required,
  since,
  struct,
  uniqueBy,
  unlessEmpty,
} from "./rule.js";

function isDomain(text: string): boolean {
  const name = text.replace(/\.$/, "");
  return dnsSubdomain.accepts(name) && name.includes(".") && name.split(".").every(dnsLabel.accepts);
}

const ipv6Address = all(reachableAddress, since(33, shortestAddress));

function address(field: Field): void {
  const type = field.root.at("addressType");
  if (!["IPv4", "IPv6", "FQDN"].includes(type.text)) return;
  if (type.text === "FQDN" ? !isDomain(field.text) : familyOf(field.text) !== type.text) {
    field.refuse(`${quote(field.text)} is no address of the type \`${type.text}\``, { related: [type] });
  } else if (type.text === "IPv4") reachableAddress(field);
  else if (type.text === "IPv6") ipv6Address(field);
}

const hints = (name: Rule): Rule =>
  all(
    atMostItems(8),
    each((hint) => name(hint.at("name"))),
    uniqueBy("name"),
  );

const endpoint = struct(
  {
    addresses: all(atMostItems(100), each(address)),
    hostname: dnsLabel,
    nodeName: dnsSubdomain,
    hints: struct({ forZones: hints(labelValue), forNodes: hints(dnsSubdomain) }),
  },
  required("addresses"),
);

export const endpointSlice: KindRules = {
  check: struct(
    {
      addressType: oneOf("IPv4", "IPv6", "FQDN"),
      endpoints: all(atMostItems(1000), each(endpoint)),
      ports: all(each(struct({ name: unlessEmpty(dnsLabel), protocol, appProtocol: qualifiedName })), uniqueBy("name")),
    },
    required("addressType"),
  ),
  checkChange: frozen("addressType"),
};
