import { ifSet, isSet, ne, p, policy } from "velagate/kit";

const pods = p.oneOf(p.int().min(0), p.string().pattern(/^\d+%$/)).optional();

export default policy("disruption-budget", {
  description: "Limits how many of an Application's pods may be evicted at once.",
  parameters: p
    .object({
      minAvailable: pods.usage("The number or share of pods that must stay"),
      maxUnavailable: pods.usage("The number or share of pods that may go"),
    })
    .check(
      (self) => ne(isSet(self.minAvailable), isSet(self.maxUnavailable)),
      "set either minAvailable or maxUnavailable",
    ),
  template: ({ params, context }) => ({
    output: {
      apiVersion: "policy/v1",
      kind: "PodDisruptionBudget",
      spec: {
        selector: { matchLabels: { "app.oam.dev/name": context.appName } },
        minAvailable: ifSet(params.minAvailable),
        maxUnavailable: ifSet(params.maxUnavailable),
      },
    },
  }),
});
