import path from "node:path";
import { Client, load, startWebhook } from "../load.mjs";
import { figure, medianOf, table } from "../support.mjs";
import { nth } from "../workload.mjs";

const ROUNDS = 7;

const HEADER = [
  "",
  "Reviews a second, 16 connections",
  "velagate's, relative to that",
  "p99 there, ms",
  "p50, 1 connection, ms",
  "Memory, MB",
  "Wrong verdicts",
];

export async function measure({ definitions, applications, broken, options }) {
  const own = await startWebhook(["-d", definitions]);
  const command = [process.execPath, path.join(import.meta.dirname, "../idle-webhook.mjs")];
  const idle = await startWebhook([own.certs], { certs: own.certs, command });
  const other = options.url && new Client(options.url, options.ca);
  const mixed = [...applications, ...broken];
  const withBroken = { make: (n) => nth(mixed, n), isAllowed: (n) => n % mixed.length < applications.length };
  const webhooks = [
    { name: "velagate", ...own },
    ...(broken.length > 0 ? [{ name: "velagate, with the broken Applications too", ...own, ...withBroken }] : []),
    { name: "A webhook that checks nothing", ...idle },
    ...(other ? [{ name: options.url, client: other, megabytes: () => "", stop: () => other.close() }] : []),
  ].map((webhook) => ({ make: (n) => nth(applications, n), ...webhook, rounds: [] }));

  for (const { client, make } of webhooks) await load(client, make, { connections: 4, seconds: 6 });
  // They take turns, so that a busy moment slows them alike.
  for (let round = 0; round < ROUNDS; round++) {
    for (const { client, make, isAllowed, rounds } of webhooks) {
      const single = await load(client, make, { connections: 1, seconds: 1, isAllowed });
      const many = await load(client, make, { connections: 16, seconds: 3, isAllowed });
      rounds.push({ ...many, p50: single.p50, wrong: single.wrong + many.wrong });
    }
  }

  const median = ({ rounds }, field) => medianOf(rounds, field);
  const rows = webhooks.map((webhook) => [
    webhook.name,
    median(webhook, "perSecond"),
    figure(median(webhooks[0], "perSecond") / median(webhook, "perSecond")),
    median(webhook, "p99"),
    median(webhook, "p50"),
    webhook.megabytes(),
    webhook.rounds.reduce((sum, { wrong }) => sum + wrong, 0),
  ]);
  await Promise.all(webhooks.map(({ stop }) => stop()));
  return table(HEADER, ...rows);
}
