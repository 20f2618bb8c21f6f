import type { X509Certificate } from "node:crypto";
import { type Data, type DataObject, dataAt } from "../../base/data.js";
import { type Call, type ClusterClient, hasStatus } from "../../sources/cluster/client.js";
import { apiPath, metadataText } from "../../sources/cluster/kinds.js";
import type { CertificateSource, Credentials } from "./source.js";
import { bundleOf, parseCertificates } from "./x509.js";

const WEBHOOKS = {
  kind: "ValidatingWebhookConfiguration",
  apiVersion: "admissionregistration.k8s.io/v1",
  plural: "validatingwebhookconfigurations",
};

/** Time for every API server instance to see a changed `caBundle`. */
const SETTLE_MS = 3_000;
const ATTEMPTS = 4;

export const READ: Call = { idleMs: 4_000 };
export const WRITE: Call = { ...READ, query: { fieldManager: "velagate" } };

export function fromBase64(encoded: Data | undefined): string {
  return typeof encoded === "string" ? Buffer.from(encoded, "base64").toString() : "";
}

export function toBase64(text: string): string {
  return Buffer.from(text).toString("base64");
}

/** No replica leads. Each write names the version it replaces, so of two that race one fails and reads again. */
export async function retryOnConflict<T>(readAndWrite: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await readAndWrite();
    } catch (error) {
      if (!hasStatus(error, 409) || attempt === ATTEMPTS) throw error;
    }
  }
}

/** The `caBundle` of every webhook in one ValidatingWebhookConfiguration, which need not exist yet. */
export class CaBundle {
  /** For each CA in the bundle, by fingerprint, when we first saw it there. */
  private since = new Map<string, number>();

  constructor(
    private readonly client: ClusterClient,
    private readonly name: string | undefined,
  ) {}

  /** Sets the bundle to what `choose` makes of the present one. */
  async update(choose: (published: string) => string | Promise<string>): Promise<void> {
    const path = apiPath(WEBHOOKS, undefined, this.name);
    const configuration = this.name === undefined ? undefined : await this.client.find(path, READ);
    const webhooks = (configuration?.webhooks ?? []) as DataObject[];
    const published = webhooks.map((webhook) => fromBase64(dataAt(webhook, ["clientConfig", "caBundle"])));
    const wanted = await choose(published.join("\n"));
    if (configuration && published.some((bundle) => bundle !== wanted)) {
      const body = {
        metadata: { resourceVersion: metadataText(configuration, "resourceVersion") },
        webhooks: webhooks.map(({ name }) => ({ name, clientConfig: { caBundle: toBase64(wanted) } })),
      };
      await this.client.call(path, { ...WRITE, method: "PATCH", body });
    }
    const ids = parseCertificates(wanted).map(({ fingerprint256 }) => fingerprint256);
    this.since = new Map(ids.map((id) => [id, this.since.get(id) ?? performance.now()]));
  }

  /** Whether this CA has been in the bundle long enough for every API server to know it. */
  trusts({ fingerprint256 }: X509Certificate): boolean {
    const since = this.since.get(fingerprint256);
    return since !== undefined && performance.now() - since >= SETTLE_MS;
  }
}

/** Adds the CA of a mounted certificate to the bundle, and holds a new certificate back until its CA is trusted. */
export class PublishedSource implements CertificateSource {
  constructor(
    private readonly source: { read(): Promise<Credentials> },
    private readonly bundle: CaBundle,
  ) {}

  async read(isServing: boolean): Promise<Credentials | undefined> {
    const credentials = await this.source.read();
    const authorities = parseCertificates(credentials.ca);
    if (authorities.length === 0) throw new Error("ca.crt is missing or not in PEM form, and the caBundle needs it");
    await retryOnConflict(() => this.bundle.update((published) => bundleOf(published + credentials.ca, Date.now())));
    const isTrusted = parseCertificates(bundleOf(credentials.ca, Date.now())).every((ca) => this.bundle.trusts(ca));
    return isServing && !isTrusted ? undefined : credentials;
  }
}
