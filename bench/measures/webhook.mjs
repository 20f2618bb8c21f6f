import path from "node:path";
import { Client, load, startWebhook } from "../load.mjs";
import { figure, table } from "../support.mjs";
import { nth } from "../workload.mjs";

async function drive(client, applications) {
  const make = (n) => nth(applications, n);
  await load(client, make, { connections: 4, seconds: 4 });
  const single = await load(client, make, { connections: 1, seconds: 4 });
  const many = await load(client, make, { connections: 16, seconds: 8 });
  return { perSecond: many.perSecond, p99: many.p99, p50: single.p50, refused: single.wrong + many.wrong };
}

export async function measure({ definitions, applications, options }) {
  const results = [];
  const own = await startWebhook(["-d", definitions]);
  results.push({ name: "velagate", ...(await drive(own.client, applications)), megabytes: own.megabytes() });
  await own.stop();

  const command = [process.execPath, path.join(import.meta.dirname, "../idle-webhook.mjs")];
  const idle = await startWebhook([own.certs], { certs: own.certs, command });
  results.push({
    name: "A webhook that checks nothing",
    ...(await drive(idle.client, applications)),
    megabytes: idle.megabytes(),
  });
  await idle.stop();

  if (options.url) {
    const client = new Client(options.url, options.ca);
    results.push({ name: options.url, ...(await drive(client, applications)) });
    client.close();
  }
  return table(
    [
      "",
      "Reviews a second, 16 connections",
      "velagate's, relative to that",
      "p99 there, ms",
      "p50, 1 connection, ms",
      "Memory, MB",
      "Not admitted",
    ],
    ...results.map(({ name, perSecond, p99, p50, megabytes, refused }) => [
      name,
      perSecond,
      figure(results[0].perSecond / perSecond),
      p99,
      p50,
      megabytes ?? "",
      refused,
    ]),
  );
}
