import fs from "node:fs/promises";
import path from "node:path";
import type { CertificateSource, Credentials } from "./source.js";
import { checkPair, issueAuthority, issueServing } from "./x509.js";

/** The longest life that macOS accepts for a server's certificate. */
const DEVELOPMENT_VALIDITY_MS = 825 * 24 * 3_600_000;

/** `tls.crt`, `tls.key` and perhaps `ca.crt` in a folder, as Kubernetes mounts a TLS Secret. */
export class CertificateDirectory implements CertificateSource {
  constructor(private readonly directory: string) {}

  /** Writes a development CA and a certificate for `names`, unless any of the three files is there. */
  async fillIfEmpty(names: readonly string[]): Promise<boolean> {
    const present = await Promise.all(["tls.crt", "tls.key", "ca.crt"].map((name) => this.readFile(name)));
    if (present.some((content) => content !== undefined)) return false;
    const now = Date.now();
    const ca = await issueAuthority(now, now + DEVELOPMENT_VALIDITY_MS);
    const serving = await issueServing(ca, names, now, now + DEVELOPMENT_VALIDITY_MS);
    await fs.mkdir(this.directory, { recursive: true });
    await this.writeFile("tls.key", serving.key, 0o600);
    await this.writeFile("tls.crt", serving.cert, 0o644);
    // Last, since scripts wait for this file. The CA's key is dropped, so trusting it trusts one certificate only.
    await this.writeFile("ca.crt", ca.cert, 0o644);
    return true;
  }

  async read(): Promise<Credentials> {
    const [cert, key, ca = ""] = await Promise.all(["tls.crt", "tls.key", "ca.crt"].map((name) => this.readFile(name)));
    if (cert === undefined || key === undefined)
      throw new Error(`${cert === undefined ? "tls.crt" : "tls.key"} is missing`);
    checkPair({ cert, key });
    return { cert, key, ca };
  }

  private async readFile(name: string): Promise<string | undefined> {
    try {
      return await fs.readFile(path.join(this.directory, name), "utf8");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
      throw error;
    }
  }

  private async writeFile(name: string, content: string, mode: number): Promise<void> {
    const file = path.join(this.directory, name);
    await fs.writeFile(`${file}.partial`, content, { mode });
    await fs.rename(`${file}.partial`, file);
  }
}
