// When and how self-managed certificates change. A new CA is first added to the bundle. Only once the API server
// trusts it does it sign the serving certificate, and the old CA leaves the bundle an hour after that.
import type { X509Certificate } from "node:crypto";
import type { Credentials } from "./source.js";
import {
  bundleOf,
  checkPair,
  covers,
  expiryOf,
  issueAuthority,
  issuedAt,
  issueServing,
  type KeyPair,
  parseCertificates,
} from "./x509.js";

/** The content of the Secret. `caKey` belongs to the first certificate in `ca`. */
export interface Material extends Credentials {
  readonly caKey: string;
}

export interface RenewalContext {
  readonly names: readonly string[];
  /** The life of a serving certificate. Each is renewed when a third of this is left. */
  readonly validityMs: number;
  readonly now: number;
  /** What the API server trusts at present, as PEM. */
  readonly published: string;
  readonly bundle: { trusts(authority: X509Certificate): boolean };
}

const CA_LIVES = 10;
const OVERLAP_MS = 3_600_000;

/** The next state of the Secret: `material` itself if nothing is due. */
export async function renew(material: Material, context: RenewalContext): Promise<Material> {
  const { names, validityMs, now } = context;
  const authority = usable({ cert: material.ca, key: material.caKey }, now);
  const serving = usable(material, now);
  const isDue = (certificate: X509Certificate, lifeMs: number): boolean => expiryOf(certificate) - now < lifeMs / 3;

  if (authority === undefined || isDue(authority, validityMs * CA_LIVES)) {
    const fresh = await issueAuthority(now, now + validityMs * CA_LIVES);
    // Running replicas may hold certificates from a CA that only the webhook configuration still names.
    const next = { ...material, ca: bundleOf(fresh.cert + material.ca + context.published, now), caKey: fresh.key };
    return serving === undefined ? withNewServing(next, context) : next;
  }

  if (serving === undefined) return withNewServing(material, context);
  if (!serving.verify(authority.publicKey)) {
    return context.bundle.trusts(authority) ? withNewServing(material, context) : material;
  }
  if (isDue(serving, validityMs) || !names.every((name) => covers(serving, name))) {
    return withNewServing(material, context);
  }
  const overlapEnded = now - issuedAt(serving) > Math.min(OVERLAP_MS, validityMs / 2);
  return overlapEnded && parseCertificates(material.ca).length > 1 ? { ...material, ca: String(authority) } : material;
}

async function withNewServing(material: Material, { names, now, validityMs }: RenewalContext): Promise<Material> {
  const [authority] = parseCertificates(material.ca);
  const signer = { cert: String(authority), key: material.caKey };
  return { ...material, ...(await issueServing(signer, names, now, now + validityMs)) };
}

function usable(pair: KeyPair, now: number): X509Certificate | undefined {
  try {
    return checkPair(pair, now);
  } catch {
    return undefined;
  }
}
