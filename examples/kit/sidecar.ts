import { each, ifSet, p, patchContainer, trait } from "velagate/kit";
import { env, POD_WORKLOADS, probe, text, texts } from "./pod.js";

export default trait("sidecar", {
  description: "Adds a container to a workload's pods.",
  appliesTo: POD_WORKLOADS,
  podDisruptive: true,
  parameters: {
    name: text.usage("The name of the container"),
    image: text.usage("The image to run"),
    cmd: texts.optional(),
    args: texts.optional(),
    env,
    volumes: p
      .list(p.object({ name: text, path: text }))
      .optional()
      .usage("Volumes of the pod, and where to mount them"),
    livenessProbe: probe,
    readinessProbe: probe,
  },
  template: ({ params }) => ({
    patch: patchContainer(
      {
        image: params.image,
        command: ifSet(params.cmd),
        args: ifSet(params.args),
        env: ifSet(params.env),
        volumeMounts: ifSet(params.volumes, (all) => each(all, ({ name, path }) => ({ name, mountPath: path }))),
        livenessProbe: ifSet(params.livenessProbe),
        readinessProbe: ifSet(params.readinessProbe),
      },
      params.name,
    ),
  }),
});
