import type { KeyPair } from "./x509.js";

/** What to serve with, and the PEM bundle that clients should trust (empty if we are not told). */
export interface Credentials extends KeyPair {
  readonly ca: string;
}

export interface CertificateSource {
  /** What to serve with now, or `undefined` to go on with the pair in use. Throws if the source is in a bad state. */
  read(isServing: boolean): Promise<Credentials | undefined>;
}
