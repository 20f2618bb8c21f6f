// Starts the webhook on examples/, sends it four reviews over HTTPS, and prints the replies.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parse } from "yaml";
import { WebhookProcess } from "./webhook-process.mjs";

const REVIEWS = [
  { title: "A good Application", file: "apps/shop.yaml" },
  { title: "Nested parameters are missing", file: "broken/missing-parameters.yaml" },
  { title: "An immutable field changes", file: "updates/immutable-change.yaml", old: "apps/shop.yaml" },
  { title: "The same change, by force", file: "updates/forced-change.yaml", old: "apps/shop.yaml" },
];

const example = (name) => path.join(import.meta.dirname, "../examples", name);
const read = (name) => parse(fs.readFileSync(example(name), "utf8"));
const indented = (text) => text.replace(/^/gm, "   ");

// A reader may have had enough, as with `| head`.
process.stdout.on("error", (error) => {
  if (error.code !== "EPIPE") throw error;
});

const certs = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-demo-"));
const webhook = new WebhookProcess(["-d", example("definitions"), "--cert-dir", certs, "--no-config"]);
try {
  await webhook.listening;
  webhook.tls = { ca: fs.readFileSync(path.join(certs, "ca.crt")) };
  console.log(`velagate serve -d examples/definitions is listening on ${webhook.url}`);
  for (const [index, { title, file, old }] of REVIEWS.entries()) {
    const {
      allowed,
      status,
      warnings = [],
      auditAnnotations = {},
    } = await webhook.review(read(file), old && read(old));
    console.log(`\n${index + 1}. ${title}: ${old ? "UPDATE to" : "CREATE"} examples/${file}`);
    console.log(indented(`allowed: ${allowed}`));
    if (status) console.log(indented(status.message));
    for (const warning of warnings) console.log(indented(`Warning: ${warning}`));
    for (const [key, value] of Object.entries(auditAnnotations)) console.log(indented(`Audit log: ${key}=${value}`));
  }
} finally {
  await webhook.stop("SIGINT");
  fs.rmSync(certs, { recursive: true, force: true });
}
