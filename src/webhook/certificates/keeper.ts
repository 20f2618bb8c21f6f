import { createSecureContext } from "node:tls";
import type { Logger } from "pino";
import { pause } from "../../sources/cluster/pause.js";
import type { CertificateSource, Credentials } from "./source.js";
import { expiryOf, parseCertificates } from "./x509.js";

// Polled and not watched, since kubelet replaces a mounted Secret by moving a symbolic link above the files.
const POLL_MS = 2_000;

/** Holds the last good credentials of a source. */
export class CertificateKeeper {
  private current: Credentials | undefined;
  private lastFailure: string | undefined;

  constructor(
    private readonly source: CertificateSource,
    private readonly log: Logger,
  ) {}

  /** When the serving certificate and the newest CA expire, in milliseconds since 1970. */
  expiries(): { serving?: number; ca?: number } {
    const [serving] = parseCertificates(this.current?.cert ?? "").map(expiryOf);
    const authorities = parseCertificates(this.current?.ca ?? "").map(expiryOf);
    return { serving, ca: authorities.length > 0 ? Math.max(...authorities) : undefined };
  }

  /** Reads the source once, and throws if it is in a bad state. Returns whether the credentials changed. */
  private async load(): Promise<boolean> {
    const [next, last] = [await this.source.read(this.current !== undefined), this.current];
    if (next === undefined || (next.cert === last?.cert && next.key === last.key && next.ca === last.ca)) return false;
    createSecureContext({ cert: next.cert, key: next.key });
    this.current = next;
    this.log.info({ expires: new Date(this.expiries().serving ?? 0).toISOString() }, "certificate loaded");
    return true;
  }

  /** Waits until the source has given credentials, or `signal` aborts. */
  async first(signal: AbortSignal): Promise<Credentials | undefined> {
    do await this.tryLoad();
    while (this.current === undefined && (await pause(POLL_MS, signal)));
    return this.current;
  }

  async follow(signal: AbortSignal, listener: { changed(next: Credentials): void; failed(): void }): Promise<void> {
    while (await pause(POLL_MS, signal)) {
      const changed = await this.tryLoad();
      if (changed === undefined) listener.failed();
      else if (changed && this.current) listener.changed(this.current);
    }
  }

  /** As `load`, but logs a failure and gives `undefined` for it. */
  private async tryLoad(): Promise<boolean | undefined> {
    try {
      const changed = await this.load();
      this.lastFailure = undefined;
      return changed;
    } catch (error) {
      const cause = (error as Error).message;
      const outcome = this.current ? "keeping the last good certificate" : "waiting for a certificate";
      if (cause !== this.lastFailure) this.log.error({ cause }, outcome);
      this.lastFailure = cause;
      return undefined;
    }
  }
}
