import { hasCondition, ifSet, kube, p, step, str, workflow } from "velagate/kit";

export default step("apply-object", {
  description: "Applies an object, and may wait until it reports a condition.",
  parameters: {
    value: p.map(p.any()).usage("The object"),
    cluster: p.string().default("").usage("The cluster to apply it to, if not the hub"),
    waitFor: p.string().optional().usage("A type of status condition that must become true, such as Ready"),
  },
  template: ({ params }) => {
    const apply = kube.apply({ cluster: params.cluster, value: params.value });
    return {
      apply,
      wait: ifSet(params.waitFor, (type) =>
        workflow.wait({ continue: hasCondition(apply.value, type), message: str`waiting for ${type}` }),
      ),
    };
  },
});
