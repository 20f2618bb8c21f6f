// The options of `serve` and `audit`.
import { type Command, Option } from "commander";
import { lazily } from "./command.js";
import { collect, wholeNumber, withOutputOptions, withSourceOptions } from "./options.js";

export function addServe(program: Command): void {
  const command = program
    .command("serve")
    .description("run the admission webhook")
    .addOption(new Option("--host <address>", "where to listen").env("VELAGATE_HOST").default("127.0.0.1"))
    .option("--port <port>", "0 picks a free one", "9443")
    .option("--shutdown-delay <duration>", "how long to go on serving, unready, after SIGTERM", "5s")
    .option("--workers <count>", "threads for costly reviews (default: by the CPU and memory limits)", wholeNumber)
    .option("--queue <count>", "costly reviews that may wait for a thread", wholeNumber, 64)
    .addOption(
      new Option("--log-level <level>", "what to log").choices(["debug", "info", "warn", "error"]).default("info"),
    )
    .optionsGroup("Certificates:")
    .option("--cert-dir <folder>", "holds tls.crt, tls.key and ca.crt, and is filled if empty", "certs")
    .addOption(new Option("--cert-secret <namespace/name>", "make and renew them in this Secret").conflicts("certDir"))
    .option("--cert-name <name>", "a host name or address for the certificates that it makes", collect)
    .option("--cert-validity <duration>", "the life of a certificate in the Secret", "90d")
    .option("--webhook-configuration <name>", "keep the caBundle of this ValidatingWebhookConfiguration current")
    .action(lazily(() => import("./serve.js")));
  withSourceOptions(command);
}

export function addAudit(program: Command): void {
  const command = program
    .command("audit")
    .description("check the Applications that are in a cluster")
    .option("-n, --namespace <name>", "only those of this namespace")
    .option("--strict", "make warnings errors")
    .addHelpText("after", "\nWithout --kubeconfig, the cluster is the one that kubectl uses.")
    .action(lazily(() => import("./audit.js")));
  withSourceOptions(withOutputOptions(command));
}
