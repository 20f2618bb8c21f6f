import {
  component,
  each,
  eq,
  filter,
  gt,
  ifSet,
  isSet,
  len,
  lib,
  named,
  orElse,
  p,
  presets,
  str,
  when,
} from "velagate/kit";
import { podMetadata, podParameters, podSpec, probe, resourcesOf, text, texts } from "./pod.js";

const portNumber = p.int().min(1).max(65535);

export default component("webservice", {
  description: "Runs a container for as long as it is wanted, behind a Service if it exposes a port.",
  workload: { apiVersion: "apps/v1", kind: "Deployment" },
  parameters: {
    ...podParameters,
    args: texts.optional().usage("The arguments of the command"),
    ports: p
      .list(
        p.object({
          port: portNumber,
          containerPort: portNumber.optional().usage("Where the container listens, if not on `port`"),
          name: text.optional(),
          protocol: p.enum(["TCP", "UDP", "SCTP"]).default("TCP"),
          expose: p.boolean().default(false).usage("Whether the Service offers the port"),
          nodePort: portNumber.optional(),
        }),
      )
      .optional(),
    port: portNumber.optional().short("p").deprecated("use ports").ignore(),
    exposeType: p.enum(["ClusterIP", "NodePort", "LoadBalancer"]).default("ClusterIP"),
    addRevisionLabel: p.boolean().default(false).ignore(),
    limit: p
      .object({ cpu: text.optional(), memory: text.optional() })
      .optional()
      .usage("Limits above what is reserved"),
    livenessProbe: probe,
    readinessProbe: probe,
  },
  template: ({ params, context }) => {
    const selector = { "app.oam.dev/component": context.name };
    const ports = named(
      "ports",
      each(orElse(params.ports, []), (port) => {
        const target = named("target", orElse(port.containerPort, port.port));
        const suffix = when(eq(port.protocol, "TCP"), "", str`-${lib.strings.ToLower(port.protocol)}`);
        return { given: port, target, name: orElse(port.name, str`port-${target}${suffix}`) };
      }),
    );
    const exposed = named(
      "exposed",
      filter(ports, (port) => port.given.expose),
    );
    const container = {
      args: ifSet(params.args),
      ports: when(
        isSet(params.ports),
        each(ports, ({ given, target, name }) => ({ name, containerPort: target, protocol: given.protocol })),
        ifSet(params.port, (port) => [{ containerPort: port }]),
      ),
      ...resourcesOf(params, params.limit),
      livenessProbe: ifSet(params.livenessProbe),
      readinessProbe: ifSet(params.readinessProbe),
    };
    return {
      output: {
        apiVersion: "apps/v1",
        kind: "Deployment",
        spec: {
          selector: { matchLabels: selector },
          template: {
            metadata: podMetadata(params, context, {
              "app.oam.dev/revision": when(params.addRevisionLabel, context.revision),
            }),
            spec: podSpec(params, context.name, container),
          },
        },
      },
      outputs: {
        webserviceExpose: when(gt(len(exposed), 0), {
          apiVersion: "v1",
          kind: "Service",
          metadata: { name: context.name },
          spec: {
            type: params.exposeType,
            selector,
            ports: each(exposed, ({ given, target, name }) => ({
              name,
              port: given.port,
              targetPort: target,
              protocol: given.protocol,
              nodePort: when(eq(params.exposeType, "NodePort"), ifSet(given.nodePort)),
            })),
          },
        }),
      },
    };
  },
  ...presets.deployment,
});
