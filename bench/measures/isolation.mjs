import fs from "node:fs";
import path from "node:path";
import { load, startWebhook } from "../load.mjs";
import { figure, medianOf, scratch, table } from "../support.mjs";
import { nth } from "../workload.mjs";

const ENDLESS = `import "list"
endless: {type: "component", attributes: workload: type: "autodetects.core.oam.dev"}
template: {
  parameter: size: int
  _side: list.Range(0, parameter.size, 1)
  _sums: [for x in _side for y in _side for z in _side if x+y+z < 0 {x}]
  output: {apiVersion: "v1", kind: "ConfigMap", data: count: "\\(len(_sums))"}
}`;

export async function measure({ definitions, applications }) {
  const file = path.join(scratch(), "endless.cue");
  fs.writeFileSync(file, ENDLESS);
  const webhook = await startWebhook(["-d", definitions, "-d", file]);
  const endless = (n, properties) =>
    nth([{ ...applications[0], spec: { components: [{ name: "a", type: "endless", properties }] } }], n);
  // Every tenth lacks its parameter, so that a server which admits everything would show.
  const isAllowed = (n) => n % 10 !== 0;
  const ordinary = (seconds) =>
    load(webhook.client, (n) => (isAllowed(n) ? nth(applications, n) : endless(n, {})), {
      connections: 16,
      seconds,
      isAllowed,
    });

  await ordinary(4);
  const alone = await ordinary(4);
  const expensive = [];
  let isDone = false;
  const burning = (async () => {
    for (let n = 0; !isDone; n++) expensive.push(await webhook.client.review(endless(n, { size: 2000 + n })));
  })();
  const beside = await ordinary(10);
  isDone = true;
  await burning;
  await webhook.stop();

  const row = (name, { perSecond, p99, wrong }) => [name, perSecond, p99, wrong];
  const results = table(
    ["Ordinary reviews, 16 connections", "A second", "p99, ms", "Wrong answers"],
    row("Alone", alone),
    row("Beside reviews that run into their budget", beside),
  );
  const limited = expensive.filter(({ response }) =>
    /limit-exceeded|would take more than/.test(response?.status?.message),
  );
  const median = medianOf(expensive, "ms");
  return `${results}\n\n${limited.length} of the ${expensive.length} expensive reviews were refused for their budget, in a median of ${figure(median)} ms.`;
}
