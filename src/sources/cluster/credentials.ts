// How a kubeconfig's user proves who they are.
import { isDataObject } from "../../base/data.js";
import { runAuthProvider, runExecPlugin } from "./credential-plugins.js";
import type { Context, Entry } from "./kubeconfig.js";

export interface Credential {
  readonly authorization?: string;
  /** A client certificate and its key, in PEM form. */
  readonly cert?: string;
  readonly key?: string;
  /** When to get a new credential, in milliseconds since 1970. */
  readonly expiry?: number;
}

/** The kubelet replaces a token, and a certificate manager a certificate, well before it ends. */
const REREAD_MS = 60_000;

function tokenOf(user: Entry): string | undefined {
  const token = user.text("token");
  const file = user.text("tokenFile") ?? user.text("token-file") ?? user.text("auth-provider", "config", "tokenFile");
  try {
    return (file && user.read(file, "tokenFile").toString().trim()) || token;
  } catch (error) {
    if (token === undefined) throw error;
    return token;
  }
}

/** What the kubeconfig itself holds or points to. */
function storedCredential(user: Entry): Credential {
  const [token, username] = [tokenOf(user), user.text("username")];
  const basic = username && `Basic ${Buffer.from(`${username}:${user.fields.password ?? ""}`).toString("base64")}`;
  const cert = user.bytes("client-certificate")?.toString();
  const key = cert && user.bytes("client-key")?.toString();
  if (cert && !key) throw user.fault("it has a client certificate, but no client-key or client-key-data");
  return { authorization: token ? `Bearer ${token.trim()}` : basic, cert, key, expiry: Date.now() + REREAD_MS };
}

/** As in kubectl, an exec plugin runs only if the kubeconfig has no other credential. */
async function obtain({ cluster, user }: Context): Promise<Credential> {
  const stored = storedCredential(user);
  if (stored.authorization) return stored;
  if (isDataObject(user.fields["auth-provider"])) return { ...stored, ...(await runAuthProvider(user)) };
  return isDataObject(user.fields.exec) && !stored.cert ? runExecPlugin(user, cluster) : stored;
}

/** Gets a credential once for all the requests that wait for it, and keeps it until it expires or is rejected. */
export class Credentials {
  private held: Credential | undefined;
  private pending: Promise<Credential> | undefined;

  constructor(private readonly context: Context) {}

  async current(): Promise<Credential> {
    if (this.held && Date.now() < (this.held.expiry ?? Number.POSITIVE_INFINITY)) return this.held;
    this.pending ??= obtain(this.context).finally(() => {
      this.pending = undefined;
    });
    this.held = await this.pending;
    return this.held;
  }

  /** The API server answered 401 to this credential. */
  reject(credential: Credential): void {
    if (this.held === credential) this.held = undefined;
  }
}

/** The key of an extra becomes part of a header's name, so what a name cannot hold is percent-encoded. */
function extraHeader(key: string): string {
  const escaped = encodeURIComponent(key).replaceAll("(", "%28").replaceAll(")", "%29");
  return `impersonate-extra-${escaped}`;
}

export function impersonationHeaders(user: Entry): Record<string, string[]> {
  const extras = user.fields["as-user-extra"];
  const details: [header: string, values: string[]][] = [
    ["impersonate-uid", [user.fields["as-uid"] || []].flat().map(String)],
    ["impersonate-group", user.texts("as-groups")],
    ...Object.keys(isDataObject(extras) ? extras : {}).map((key): [string, string[]] => [
      extraHeader(key),
      user.texts("as-user-extra", key),
    ]),
  ];
  const given = details.filter(([, values]) => values.length > 0);
  const name = user.text("as");
  if (name === undefined && given.length > 0) throw user.fault("as-groups, as-uid and as-user-extra need `as`");
  if (name === undefined) return {};
  // Node writes each character of a header as one byte, and the API server reads UTF-8.
  const asBytes = (value: string): string => Buffer.from(value).toString("latin1");
  given.push(["impersonate-user", [name]]);
  return Object.fromEntries(given.map(([header, values]) => [header, values.map(asBytes)]));
}
