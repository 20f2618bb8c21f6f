// Credentials that a program supplies: exec plugins (client-go, plugin/pkg/client/auth/exec) and older auth providers.
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { text } from "node:stream/consumers";
import { isatty } from "node:tty";
import { type DataObject, dataAt } from "../../base/data.js";
import { codeOf, reasonOf } from "../../base/errors.js";
import { textAt } from "../../oam/definition.js";
import type { Credential } from "./credentials.js";
import { parseObject } from "./json.js";
import type { Entry } from "./kubeconfig.js";

interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  readonly isInteractive?: boolean;
}

/** The JSON that a program prints. Its standard error is ours, since that is where it asks the user to log in. */
async function outputOf(user: Entry, { command, args, env, isInteractive }: Program): Promise<DataObject> {
  const file = command.includes("/") || command.includes(path.sep) ? user.resolve(command) : command;
  let output: string;
  let ending: unknown[];
  try {
    const child = spawn(file, args, { env, stdio: [isInteractive ? "inherit" : "ignore", "pipe", "inherit"] });
    [output, ending] = await Promise.all([text(child.stdout), once(child, "close")]);
  } catch (error) {
    const hint = codeOf(error) === "ENOENT" ? user.text("exec", "installHint")?.trim() : undefined;
    throw user.fault(`cannot run its credential plugin ${file}: ${reasonOf(error)}`, hint);
  }
  const [status, signal] = ending;
  if (status !== 0) throw user.fault(`its credential plugin ${file} ended with ${signal ?? `exit code ${status}`}`);
  const printed = parseObject(output);
  if (printed === undefined) throw user.fault(`its credential plugin ${file} printed no JSON object`);
  return printed;
}

/** What a plugin with `provideClusterInfo` is told. */
function clusterInfo(cluster: Entry): object {
  const extension = cluster.objects("extensions").find(({ name }) => name === "client.authentication.k8s.io/exec");
  return {
    server: cluster.text("server"),
    "tls-server-name": cluster.text("tls-server-name"),
    "insecure-skip-tls-verify": cluster.fields["insecure-skip-tls-verify"] || undefined,
    "certificate-authority-data": cluster.bytes("certificate-authority")?.toString("base64"),
    "proxy-url": cluster.text("proxy-url"),
    "disable-compression": cluster.fields["disable-compression"] || undefined,
    config: extension?.extension ?? null,
  };
}

export async function runExecPlugin(user: Entry, cluster: Entry): Promise<Credential> {
  const command = user.text("exec", "command");
  if (command === undefined) throw user.fault("its exec plugin has no command");
  const mode = user.text("exec", "interactiveMode");
  const isInteractive = mode !== "Never" && isatty(0);
  if (mode === "Always" && !isInteractive) {
    throw user.fault("its exec plugin has `interactiveMode: Always`, and standard input is not a terminal");
  }
  const request = {
    kind: "ExecCredential",
    apiVersion: user.text("exec", "apiVersion"),
    spec: {
      cluster: dataAt(user.fields, ["exec", "provideClusterInfo"]) === true ? clusterInfo(cluster) : undefined,
      interactive: isInteractive,
    },
  };
  const own = user.objects("exec", "env").map(({ name, value }) => [String(name), String(value ?? "")]);
  const env = { ...process.env, ...Object.fromEntries(own), KUBERNETES_EXEC_INFO: JSON.stringify(request) };
  const { status } = await outputOf(user, { command, args: user.texts("exec", "args"), env, isInteractive });
  const [token, cert, key, expiry] = ["token", "clientCertificateData", "clientKeyData", "expirationTimestamp"].map(
    (field) => textAt(status, field),
  );
  if (!cert !== !key || !(token || cert)) {
    throw user.fault(`its credential plugin ${command} gave neither a token nor a certificate with its key`);
  }
  return { authorization: token && `Bearer ${token}`, cert, key, expiry: Date.parse(expiry ?? "") || undefined };
}

function expiryOfJwt(token: string): number | undefined {
  const claims = parseObject(Buffer.from(token.split(".")[1] ?? "", "base64url").toString());
  return typeof claims?.exp === "number" ? claims.exp * 1000 : undefined;
}

/** The token that `oidc`, `gcp` or `azure` has stored in the kubeconfig, or else the one that its `cmd-path` prints. */
export async function runAuthProvider(user: Entry): Promise<Credential> {
  const setting = (key: string): string | undefined => user.text("auth-provider", "config", key);
  const stored = setting("id-token") ?? setting("access-token");
  const stated = Date.parse(setting("expiry") ?? "") || Number(setting("expires-on")) * 1000;
  const expiry = stated || expiryOfJwt(stored ?? "");
  if (stored && !(expiry && expiry < Date.now())) return { authorization: `Bearer ${stored}`, expiry };

  const command = setting("cmd-path");
  // An issuer may accept a refresh token only once. Using it without rewriting the kubeconfig would log kubectl out.
  if (command === undefined) {
    const provider = user.text("auth-provider", "name");
    throw user.fault(
      `its auth-provider ${provider} has no current token`,
      "run `kubectl version`, which renews the token in the kubeconfig, or use an exec plugin",
    );
  }
  const printed = await outputOf(user, { command, args: setting("cmd-args")?.match(/\S+/g) ?? [] });
  // A key is written as `{.credential.access_token}`.
  const printedAt = (key: string): string | undefined => textAt(printed, ...(key.match(/[^{}.]+/g) ?? []));
  const token = printedAt(setting("token-key") ?? "access_token");
  if (token === undefined) throw user.fault(`${command} printed no token`);
  const printedExpiry = Date.parse(printedAt(setting("expiry-key") ?? "token_expiry") ?? "");
  return { authorization: `Bearer ${token}`, expiry: printedExpiry || undefined };
}
