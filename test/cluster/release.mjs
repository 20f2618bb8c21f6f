// Stands in for kubelet and kube-proxy: runs the chart's Deployment as processes, behind its Service's address.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { PROGRAM } from "../../scripts/webhook-process.mjs";
import { application, eventually, folder, launch } from "../webhook/support.mjs";
import { CHART, output } from "./cluster.mjs";
import { quietPort, Relay } from "./network.mjs";

export const NAMESPACE = "velagate";
export const HOST = `velagate.${NAMESPACE}.svc`;
export const WEBHOOKS = "/apis/admissionregistration.k8s.io/v1/validatingwebhookconfigurations/velagate";
export const DEPLOYMENT = `/apis/apps/v1/namespaces/${NAMESPACE}/deployments/velagate`;
export const CORE = `/api/v1/namespaces/${NAMESPACE}`;

export const decode = (base64 = "") => Buffer.from(base64, "base64").toString();

export class Release {
  pods = [];

  static async install(cluster, values = {}) {
    const release = new Release(cluster, { service: { port: await quietPort() }, ...values });
    await cluster.addNamespace(NAMESPACE, { "pod-security.kubernetes.io/enforce": "restricted" });
    await output(cluster.helm(["install", "velagate", CHART, "-n", NAMESPACE], release.values));
    const { clusterIP, ports } = (await cluster.get(`${CORE}/services/velagate`)).spec;
    release.service = await new Relay().listen(ports[0].port, clusterIP);
    release.url = `https://${clusterIP}:${ports[0].port}`;
    release.uplink = await new Relay().listen(0, "127.0.0.1");
    release.uplink.targets = [cluster.port];
    return release;
  }

  constructor(cluster, values) {
    this.cluster = cluster;
    this.values = values;
  }

  upgrade(values, ...flags) {
    const args = ["upgrade", "velagate", CHART, "-n", NAMESPACE, ...flags];
    return output(this.cluster.helm(args, { ...this.values, ...values }));
  }

  async uninstall() {
    await this.stopPods();
    await output(this.cluster.helm(["uninstall", "velagate", "-n", NAMESPACE]));
    this.service.close();
  }

  async caBundles() {
    return (await this.cluster.get(WEBHOOKS)).webhooks.map(({ clientConfig }) => decode(clientConfig.caBundle));
  }

  /** Starts pods at the same moment, and puts them behind the Service once they are ready. */
  async startPods(count, { args: extraArgs = [], inCluster = false } = {}) {
    const { spec } = (await this.cluster.get(DEPLOYMENT)).spec.template;
    const [{ args, volumeMounts, readinessProbe }] = spec.containers;
    const root = folder();
    for (const { name, mountPath } of volumeMounts) {
      const volume = spec.volumes.find((each) => each.name === name);
      await this.#mount(volume, path.join(root, mountPath));
    }
    const program = [...PROGRAM, ...args.map((arg) => arg.replace("=/", `=${root}/`))];
    const token = await this.#token(spec.serviceAccountName);
    const options = inCluster ? this.#asPod(program, token) : this.#withKubeconfig(program, token);
    const pods = Array.from({ length: count }, () => Object.assign(launch(extraArgs, options), { root }));
    // Their first requests wait at the relay, to reach the API server at one moment.
    this.uplink.hold();
    await eventually(() => expect(pods.filter((pod) => pod.log.length === 0 && pod.stderr === "")).toEqual([]));
    this.uplink.release();
    for (const pod of pods) {
      await pod.listening;
      // Like kubelet's probes. The API server's own calls are the ones that verify the certificate.
      pod.tls = { rejectUnauthorized: false };
      await eventually(async () => expect((await pod.send(readinessProbe.httpGet.path)).status).toBe(200));
    }
    this.#route([...this.pods, ...pods]);
    return pods;
  }

  /** Takes a pod out of the Service. */
  unlist(pod) {
    this.#route(this.pods.filter((other) => other !== pod));
  }

  async stopPods() {
    await Promise.all(this.pods.map((pod) => pod.stop()));
    this.#route([]);
  }

  /** Waits until the API server has taken in the registration and its CA, which shows in a refusal. */
  inForce() {
    const create = () => this.cluster.apply(application({}, { name: "probe" }), { dryRun: true });
    return eventually(() => expect(create()).rejects.toThrow("[missing-parameter]"));
  }

  #route(pods) {
    this.pods = pods;
    this.service.targets = pods.map(({ url }) => Number(new URL(url).port));
  }

  async #mount({ configMap, secret }, directory) {
    const route = configMap ? `configmaps/${configMap.name}` : `secrets/${secret.secretName}`;
    fs.mkdirSync(directory, { recursive: true });
    for (const [name, content] of Object.entries((await this.cluster.get(`${CORE}/${route}`)).data)) {
      fs.writeFileSync(path.join(directory, name), configMap ? content : decode(content));
    }
  }

  async #token(serviceAccount) {
    const request = { spec: { expirationSeconds: 7200 } };
    return (await this.cluster.json("POST", `${CORE}/serviceaccounts/${serviceAccount}/token`, request)).status.token;
  }

  #withKubeconfig(program, token) {
    const server = `https://127.0.0.1:${this.uplink.port}`;
    const kubeconfig = {
      clusters: [{ name: "test", cluster: { server, "certificate-authority": this.cluster.file("apiserver.crt") } }],
      users: [{ name: "pod", user: { token } }],
      contexts: [{ name: "pod", context: { cluster: "test", user: "pod" } }],
      "current-context": "pod",
    };
    return { command: [...program, "--kubeconfig", path.join(folder({ kubeconfig }), "kubeconfig")] };
  }

  /** In a mount namespace of its own, where the token lies where kubelet would put it. */
  #asPod(program, token) {
    const files = folder({ token, "ca.crt": fs.readFileSync(this.cluster.file("apiserver.crt"), "utf8") });
    const script = `mount -t tmpfs none /var/run && mkdir -p /var/run/secrets/kubernetes.io &&
      ln -s "$0" /var/run/secrets/kubernetes.io/serviceaccount && exec "$@"`;
    return {
      command: ["unshare", "--map-root-user", "--mount", "sh", "-c", script, files, ...program],
      env: { PATH: process.env.PATH, KUBERNETES_SERVICE_HOST: "127.0.0.1", KUBERNETES_SERVICE_PORT: this.uplink.port },
    };
  }
}
