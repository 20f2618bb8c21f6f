import { p, strategy, trait } from "velagate/kit";

export default trait("scaler", {
  description: "Sets how many pods a workload has.",
  appliesTo: ["deployments.apps", "statefulsets.apps"],
  podDisruptive: false,
  parameters: { replicas: p.int().min(0).default(1).usage("The number of pods") },
  template: ({ params }) => ({ patch: { spec: { replicas: strategy("retainKeys", params.replicas) } } }),
});
