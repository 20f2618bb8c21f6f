// Which Kubernetes and which KubeVela a cluster runs.
import { type DataObject, dataAt } from "../../base/data.js";
import { textAt } from "../../oam/definition.js";
import { type Call, type ClusterClient, hasStatus } from "./client.js";
import { type ApiKind, apiPath } from "./kinds.js";

const CONTROLLERS: ApiKind = {
  kind: "Deployment",
  apiVersion: "apps/v1",
  plural: "deployments",
  labelSelector: "controller.oam.dev/name=vela-core",
};

/** The cluster's Kubernetes version, as "1.36". */
export async function readKubernetesVersion(client: ClusterClient, call: Call = {}): Promise<string | undefined> {
  const { gitVersion } = await client.call("/version", call);
  return /^v(\d+\.\d+)/.exec(String(gitVersion))?.[1];
}

/** The image's tag says what runs. The chart's label stands in for a tag such as `latest`. */
function versionOf(controller: DataObject): string | undefined {
  const image = dataAt(controller, ["spec", "template", "spec", "containers", 0, "image"]);
  const tag = /:([^:/@]+)(@|$)/.exec(String(image))?.[1];
  const label = textAt(controller, "metadata", "labels", "app.kubernetes.io/version");
  // A chart that is installed from KubeVela's sources calls itself 0.1.0.
  return [tag, label].map((text) => /^v?(1\.\d+\.\d+)/.exec(text ?? "")?.[1]).find(Boolean);
}

/** The release of KubeVela's controller, as "1.10.9". It is unknown if we may not see its Deployment. */
export async function readKubevelaVersion(
  client: ClusterClient,
  systemNamespace: string,
  call: Call = {},
): Promise<string | undefined> {
  const query = { labelSelector: CONTROLLERS.labelSelector };
  // The controller may run in another namespace than the one that has the definitions.
  for (const namespace of [systemNamespace, undefined]) {
    const list = await client.find(apiPath(CONTROLLERS, namespace), { ...call, query }).catch((error) => {
      if (!hasStatus(error, 403)) throw error;
    });
    const controllers = (list?.items ?? []) as DataObject[];
    if (controllers.length > 0) return controllers.map(versionOf).find(Boolean);
  }
  return undefined;
}
