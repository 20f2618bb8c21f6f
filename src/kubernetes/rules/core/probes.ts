// Probes and lifecycle hooks.
import type { Field, Rule } from "../../field.js";
import { headerName } from "../../formats/names.js";
import { portNumber, portNumberOrName } from "../../formats/network.js";
import { all, each, exactlyOne, forbidden, gated, notNegative, oneOf, positive, required, struct } from "../rule.js";

const ACTIONS = {
  exec: required("command"),
  httpGet: struct(
    {
      port: portNumberOrName,
      scheme: oneOf("HTTP", "HTTPS"),
      httpHeaders: each(struct({ name: headerName }, required("name"))),
    },
    required("port"),
  ),
  tcpSocket: struct({ port: portNumberOrName }, required("port")),
};

function probe(own: Readonly<Record<string, Rule>>): Rule {
  return struct(
    {
      ...ACTIONS,
      grpc: struct({ port: portNumber }, required("port")),
      initialDelaySeconds: notNegative,
      timeoutSeconds: notNegative,
      periodSeconds: notNegative,
      failureThreshold: notNegative,
      ...own,
    },
    exactlyOne("exec", "httpGet", "tcpSocket", "grpc"),
  );
}

export const readinessProbe = probe({
  successThreshold: notNegative,
  terminationGracePeriodSeconds: forbidden("in a readiness probe"),
});

/** A liveness or a startup probe. */
export const restartingProbe = probe({
  successThreshold: (field) =>
    field.number !== 1 && field.refuse("only a readiness probe can need other than 1 success"),
  terminationGracePeriodSeconds: positive,
});

function endsInGracePeriod(seconds: Field): void {
  const container = seconds.parent.parent.parent.parent;
  const grace = container.parent.parent.at("terminationGracePeriodSeconds");
  if (seconds.number <= grace.number) return;
  const message = `a sleep of ${seconds.number} seconds is longer than the pod's grace period of ${grace.number}`;
  seconds.refuse(message, { help: "raise `terminationGracePeriodSeconds`", related: [grace] });
}

const sleepSeconds = all(gated("PodLifecycleSleepActionAllowZero", positive, notNegative), endsInGracePeriod);

const hook = struct(
  { ...ACTIONS, sleep: (sleep) => sleepSeconds(sleep.at("seconds")) },
  exactlyOne("exec", "httpGet", "tcpSocket", "sleep"),
);

export const lifecycle: Rule = struct({ postStart: hook, preStop: hook });
