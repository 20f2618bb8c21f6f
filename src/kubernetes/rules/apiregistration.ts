// APIService.
import { quote } from "../../base/shape.js";
import type { Field } from "../field.js";
import { dnsSubdomain, letterFirstLabel, pathSegment } from "../formats/names.js";
import { portNumber } from "../formats/network.js";
import { atMostOne, between, demand, forbid, forbidden, type KindRules, required, struct } from "./rule.js";

function namedAfterItsApi(service: Field): void {
  const [name, version, group] = [
    service.at("metadata", "name"),
    service.at("spec", "version"),
    service.at("spec", "group"),
  ];
  const expected = `${version.text}.${group.text}`;
  if (name.text !== expected)
    name.refuse(`this APIService has to be named ${quote(expected)}`, { related: [version, group] });
}

const spec = struct(
  {
    group: dnsSubdomain,
    version: letterFirstLabel,
    groupPriorityMinimum: between(1, 20_000),
    versionPriority: between(1, 1000),
    service: struct({ port: portNumber }, required("namespace", "name")),
  },
  required("version", "groupPriorityMinimum", "versionPriority"),
  atMostOne("caBundle", "insecureSkipTLSVerify"),
  (whole) => whole.at("version").text === "v1" || demand(whole.at("group")),
  (whole) => {
    const service = whole.at("service");
    if (!service.isSet)
      for (const key of ["caBundle", "insecureSkipTLSVerify"]) forbid(whole.at(key), "without a `service`", service);
  },
);

export const apiService: KindRules = {
  name: pathSegment,
  takesAnyFinalizer: true,
  check: struct({ spec, metadata: struct({ generateName: forbidden("in an APIService") }) }, namedAfterItsApi),
};
