// The webhook in a cluster with 1,000 CRDs: how soon it is ready, how soon it has them all, and its memory.

import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { startApiServer } from "../api-server.mjs";
import { load, startWebhook } from "../load.mjs";
import { componentOf, crdOf, figure, table, times } from "../support.mjs";

const COUNT = 1000;
const REVIEWS = 10_000;
const KINDS_IN_USE = 100;

/** Most CRDs are like a cloud provider's, with some hundred fields. One in twenty embeds pod templates, and has thousands. */
const sectionsOf = (n) => (n % 20 === 0 ? 250 : 10 + (n % 30));

function section(n, at) {
  const field = (index) => [
    `field${n}x${at}x${index}`,
    {
      type: "string",
      description: `Setting ${index} of section ${at} of kind ${n}. `.repeat(4),
      maxLength: 60 + index,
    },
  ];
  return { type: "object", properties: Object.fromEntries(times(10, field)) };
}

function crd(n) {
  const sections = Object.fromEntries(times(sectionsOf(n), (at) => [`section${at}`, section(n, at)]));
  const rules = [{ rule: "self.size <= 10", message: "at most 10" }];
  const spec = {
    type: "object",
    properties: { size: { type: "integer" }, ...sections },
    "x-kubernetes-validations": rules,
  };
  return crdOf(`group${n % 50}.example.com`, `Kind${n}`, spec);
}

const RAW = componentOf("as-written", "output: parameter\nparameter: {...}\n");

function using(n, size) {
  const properties = { apiVersion: `group${n % 50}.example.com/v1`, kind: `Kind${n}`, spec: { size } };
  return {
    apiVersion: "core.oam.dev/v1beta1",
    kind: "Application",
    metadata: { name: "custom", namespace: "default" },
    spec: { components: [{ name: "custom", type: "as-written", properties }] },
  };
}

/** The most that the process has occupied, where Linux tells. */
function peakMegabytes({ server, megabytes }) {
  const file = `/proc/${server.child.pid}/status`;
  return fs.existsSync(file)
    ? (Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(file, "utf8"))[1]) * 1024) / 1e6
    : megabytes();
}

async function run(resources, crds) {
  const cluster = await startApiServer([...resources, RAW, ...crds]);
  const started = performance.now();
  const seconds = () => (performance.now() - started) / 1000;
  const webhook = await startWebhook(["--kubeconfig", cluster.kubeconfig]);
  const ready = seconds();
  while (crds.length > 0 && (await webhook.client.review(using(COUNT - 1, 11))).response.allowed) await sleep(100);
  const complete = seconds();
  const review = (kinds, count) => {
    // A stride that shares no factor with the number of CRDs picks large and small ones alike.
    const make = (n) => using(((n % kinds) * 7) % COUNT, n % 3 === 0 ? 11 : 1);
    return load(webhook.client, make, { connections: 16, count, isAllowed: (n) => crds.length === 0 || n % 3 !== 0 });
  };
  const some = await review(KINDS_IN_USE, REVIEWS);
  const peak = peakMegabytes(webhook);
  const all = await review(COUNT, COUNT * 2);
  const row = [crds.length, ready, complete, some.perSecond, peak, peakMegabytes(webhook), some.wrong + all.wrong];
  await webhook.stop();
  cluster.stop();
  return row;
}

export async function measure({ catalog }) {
  const resources = catalog.definitions().map(({ resource }) => resource);
  const crds = times(COUNT, crd);
  const megabytes = crds.reduce((sum, each) => sum + JSON.stringify(each).length, 0) / 1e6;
  const results = table(
    [
      "CRDs",
      "Ready, s",
      "All CRDs in, s",
      "Reviews a second",
      "Peak MB",
      "Peak MB with every kind used",
      "Wrong verdicts",
    ],
    await run(resources, []),
    await run(resources, crds),
  );
  return `${results}\n\nThe CRDs are ${figure(megabytes)} MB of JSON. The first load is ${figure(REVIEWS)} reviews of ${KINDS_IN_USE} kinds.`;
}
