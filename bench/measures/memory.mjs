import { startApiServer } from "../api-server.mjs";
import { load, startWebhook } from "../load.mjs";
import { figure, table } from "../support.mjs";
import { nth } from "../workload.mjs";

const STAGES = 5;
const REVIEWS_A_STAGE = 20_000;
const REVIEWS_A_CHANGE = 100;

/** A template that was never seen before, so that nothing compiled from the last one can be kept. */
function revised({ resource, template }, n) {
  return {
    ...resource,
    spec: { ...resource.spec, schematic: { cue: { template: `${template}\n_revision: ${n}\n` } } },
  };
}

export async function measure({ catalog, applications }) {
  const cluster = await startApiServer(catalog.definitions().map(({ resource }) => resource));
  const webhook = await startWebhook(["--kubeconfig", cluster.kubeconfig]);
  let [changes, wrong] = [0, 0];
  const make = (n) => {
    const application = nth(applications, n);
    const [component] = application.spec.components;
    if (n % REVIEWS_A_CHANGE === 0 && component) {
      if (cluster.change(revised(catalog.resolve("component", component.type, "default"), n))) changes++;
    }
    return application;
  };
  const samples = [[0, webhook.megabytes()]];
  for (let stage = 1; stage <= STAGES; stage++) {
    wrong += (await load(webhook.client, make, { connections: 16, count: REVIEWS_A_STAGE })).wrong;
    samples.push([stage * REVIEWS_A_STAGE, webhook.megabytes()]);
  }
  await webhook.stop();
  cluster.stop();
  const results = table(
    ["Reviews", ...samples.map(([count]) => count)],
    ["Memory, MB", ...samples.map(([, megabytes]) => megabytes)],
  );
  return `${results}\n\nDefinitions changed ${figure(changes)} times, and ${wrong} reviews were not admitted.`;
}
