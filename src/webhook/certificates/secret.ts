import { type DataObject, dataAt, isDataObject } from "../../base/data.js";
import type { ClusterClient } from "../../sources/cluster/client.js";
import { apiPath } from "../../sources/cluster/kinds.js";
import { type CaBundle, fromBase64, READ, retryOnConflict, toBase64, WRITE } from "./ca-bundle.js";
import { type Material, renew } from "./renewal.js";
import type { CertificateSource, Credentials } from "./source.js";
import { checkPair, parseCertificates } from "./x509.js";

export interface SecretOptions {
  readonly client: ClusterClient;
  readonly namespace: string;
  readonly name: string;
  readonly bundle: CaBundle;
  readonly names: readonly string[];
  readonly validityMs: number;
}

const SECRETS = { kind: "Secret", apiVersion: "v1", plural: "secrets" };

/** A CA and a serving certificate that the replicas make, share and renew in a Secret. */
export class CertificateSecret implements CertificateSource {
  constructor(private readonly options: SecretOptions) {}

  async read(isServing: boolean): Promise<Credentials | undefined> {
    const { bundle } = this.options;
    let credentials: Credentials = { cert: "", key: "", ca: "" };
    // The Secret is read after the bundle, so an outdated CA could only be written over a version that is gone too.
    await retryOnConflict(() =>
      bundle.update(async (published) => {
        credentials = await this.renewStored(published);
        return credentials.ca;
      }),
    );
    const serving = checkPair(credentials);
    const isTrusted = parseCertificates(credentials.ca).some((ca) => bundle.trusts(ca) && serving.verify(ca.publicKey));
    return isServing && !isTrusted ? undefined : credentials;
  }

  private async renewStored(published: string): Promise<Material> {
    const { client, namespace, name, bundle, names, validityMs } = this.options;
    const secret = await client.find(apiPath(SECRETS, namespace, name), READ);
    const field = (key: string): string => fromBase64(dataAt(secret, ["data", key]));
    const stored = { cert: field("tls.crt"), key: field("tls.key"), ca: field("ca.crt"), caKey: field("ca.key") };
    const material = await renew(stored, { names, validityMs, now: Date.now(), published, bundle });
    if (material !== stored) await this.store(material, secret);
    return material;
  }

  private async store({ cert, key, ca, caKey }: Material, secret: DataObject | undefined): Promise<void> {
    const { client, namespace, name } = this.options;
    const data = {
      "tls.crt": toBase64(cert),
      "tls.key": toBase64(key),
      "ca.crt": toBase64(ca),
      "ca.key": toBase64(caKey),
    };
    if (secret === undefined) {
      const body = { apiVersion: "v1", kind: "Secret", metadata: { name }, data };
      await client.call(apiPath(SECRETS, namespace), { ...WRITE, method: "POST", body });
    } else {
      const body = { ...secret, data: { ...(isDataObject(secret.data) ? secret.data : {}), ...data } };
      await client.call(apiPath(SECRETS, namespace, name), { ...WRITE, method: "PUT", body });
    }
  }
}
