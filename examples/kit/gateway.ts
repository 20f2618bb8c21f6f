import { at, each, field, ifSet, isSet, named, not, orElse, p, str, trait, when } from "velagate/kit";
import { labels, text } from "./pod.js";

export default trait("gateway", {
  description: "Routes web traffic from outside the cluster to a component.",
  appliesTo: ["deployments.apps", "statefulsets.apps"],
  podDisruptive: false,
  parameters: {
    http: p.map(p.int()).usage("The port for each path"),
    domain: text.optional().usage("The host name to answer"),
    name: text.optional().usage("Tells several gateways of one component apart"),
    class: text.default("nginx").usage("The ingress class"),
    classInSpec: p.boolean().default(false).usage("Whether the class is a field, and not an annotation"),
    pathType: p.enum(["ImplementationSpecific", "Prefix", "Exact"]).default("ImplementationSpecific"),
    secretName: text.optional().usage("The Secret that holds the TLS certificate"),
    gatewayHost: text.optional(),
    existingServiceName: text.optional().usage("A Service to route to, in place of a new one"),
    annotations: labels,
    labels,
  },
  template: ({ params, context }) => {
    const suffix = named(
      "suffix",
      ifSet(params.name, (name) => str`-${name}`, ""),
    );
    const name = str`${context.name}${suffix}`;
    const service = {
      apiVersion: "v1",
      kind: "Service",
      metadata: { name },
      spec: {
        selector: { "app.oam.dev/component": context.name },
        ports: each(params.http, (port) => ({ name: str`port-${port}`, port, targetPort: port })),
      },
    };
    const paths = each(params.http, (port, path) => ({
      path,
      pathType: params.pathType,
      backend: { service: { name: orElse(params.existingServiceName, name), port: { number: port } } },
    }));
    const ingress = {
      apiVersion: "networking.k8s.io/v1",
      kind: "Ingress",
      metadata: {
        name,
        labels: ifSet(params.labels),
        annotations: {
          "kubernetes.io/ingress.class": when(not(params.classInSpec), params.class),
          "ingress.controller/host": ifSet(params.gatewayHost),
          ...ifSet(params.annotations),
        },
      },
      spec: {
        ingressClassName: when(params.classInSpec, params.class),
        tls: ifSet(params.secretName, (secretName) => [{ secretName, hosts: [ifSet(params.domain)] }]),
        rules: [{ host: ifSet(params.domain), http: { paths } }],
      },
    };
    return {
      outputs: {
        ...field(str`service${suffix}`, when(not(isSet(params.existingServiceName)), service)),
        ...field(str`ingress${suffix}`, ingress),
      },
    };
  },
  message: ({ outputs, params }) => {
    const addresses = named(
      "addresses",
      each(outputs, (object) => ifSet(object.status.loadBalancer.ingress[0].ip)),
    );
    return str`${orElse(params.domain, "any host")} at ${orElse(at(addresses, 0), "no address yet")}`;
  },
});
