import { createPrivateKey, randomBytes, X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import type { SelfsignedOptions } from "selfsigned";

/** PEM texts. `cert` may go on with intermediates or, for an authority, with older authorities. */
export interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

/** A new certificate is valid from this long ago, for peers whose clocks run behind. */
const CLOCK_SKEW_MS = 5 * 60_000;

/** The certificates in a PEM text, without any that does not parse. */
export function parseCertificates(pem: string): X509Certificate[] {
  return (pem.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? []).flatMap((block) => {
    try {
      return [new X509Certificate(block)];
    } catch {
      return [];
    }
  });
}

export function expiryOf(certificate: X509Certificate): number {
  return Date.parse(certificate.validTo);
}

/** The certificates of a PEM text that have not expired, each once. */
export function bundleOf(pem: string, now: number): string {
  const valid = parseCertificates(pem).filter((certificate) => expiryOf(certificate) > now);
  return [...new Set(valid.map(String))].join("");
}

export function issuedAt(certificate: X509Certificate): number {
  return Date.parse(certificate.validFrom) + CLOCK_SKEW_MS;
}

/** The pair's own certificate. Throws, saying why, if the pair cannot be used. */
export function checkPair({ cert, key }: KeyPair, now: number = Date.now()): X509Certificate {
  const [certificate] = parseCertificates(cert);
  if (certificate === undefined) throw new Error("the certificate is not in PEM form");
  if (!key.includes("PRIVATE KEY-----")) throw new Error("the key is not in PEM form");
  if (!certificate.checkPrivateKey(createPrivateKey(key)))
    throw new Error("the key does not belong to the certificate");
  if (expiryOf(certificate) <= now) throw new Error(`the certificate expired on ${certificate.validTo}`);
  return certificate;
}

export function covers(certificate: X509Certificate, name: string): boolean {
  return (isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name)) !== undefined;
}

async function issue(commonName: string, now: number, expiry: number, options: SelfsignedOptions): Promise<KeyPair> {
  const { generate } = await import("selfsigned");
  const { cert, private: key } = await generate([{ name: "commonName", value: commonName }], {
    keyType: "ec",
    algorithm: "sha256",
    notBeforeDate: new Date(now - CLOCK_SKEW_MS),
    notAfterDate: new Date(expiry),
    ...options,
  });
  return { cert: `${cert.trim()}\n`, key };
}

export function issueAuthority(now: number, expiry: number): Promise<KeyPair> {
  // Old and new authorities stand in one bundle, where verifiers tell them apart by name.
  return issue(`velagate-ca-${randomBytes(6).toString("hex")}`, now, expiry, {
    extensions: [
      { name: "basicConstraints", cA: true, pathLenConstraint: 0, critical: true },
      { name: "keyUsage", keyCertSign: true, critical: true },
    ],
  });
}

export function issueServing(ca: KeyPair, names: readonly string[], now: number, expiry: number): Promise<KeyPair> {
  const altNames = names.map((name) =>
    isIP(name) ? { type: 7 as const, ip: name } : { type: 2 as const, value: name },
  );
  return issue("velagate", now, expiry, {
    ca,
    extensions: [
      { name: "basicConstraints", cA: false, critical: true },
      { name: "keyUsage", digitalSignature: true, critical: true },
      { name: "extKeyUsage", serverAuth: true },
      { name: "subjectAltName", altNames },
    ],
  });
}
