// Asks a real API server for its verdict on a case, with the requests that KubeVela would send.
import { builtInKind } from "../../src/kubernetes/kinds.js";
import { VERDICTS } from "./verdicts.mjs";

const MERGE_PATCH = "application/merge-patch+json";

/** Refusals that another cluster of the same version would not make. */
const CLUSTERS_OWN = [
  /provided port is (not in the valid range|already allocated)/,
  /failed to allocate (IP|requested HealthCheck NodePort)/,
  // The admission plugin that every cluster has would name the account `default`.
  /must not be specified when serviceAccountName is not set/,
];

function collectionOf({ apiVersion, kind }, number) {
  const scope = builtInKind(apiVersion, kind).namespaced ? `/namespaces/case-${number}` : "";
  const plural = kind === "Endpoints" ? kind : `${kind.replace(/s$/, "se").replace(/y$/, "ie")}s`;
  return `${apiVersion === "v1" ? "/api" : "/apis"}/${apiVersion}${scope}/${plural.toLowerCase()}`;
}

/** A dry run takes any node port, so a Service is stored for real. */
const modeOf = ({ kind }) => (kind === "Service" ? "" : "?dryRun=All");

/** A Service holds addresses and ports that later cases need. */
async function release(server, collection, { kind, metadata }) {
  if (kind !== "Service") return;
  const route = `${collection}/${metadata.name}`;
  await server.call("PATCH", route, { metadata: { finalizers: null } }, MERGE_PATCH);
  await server.call("DELETE", route);
}

function answerOf({ status, headers, body }) {
  if (status < 300) return { verdict: /unknown field/.test(headers.warning) ? VERDICTS.dropped : VERDICTS.accepted };
  if (![400, 403, 404, 422, 500].includes(status)) throw new Error(`the API server says ${status}: ${body.message}`);
  const causes = body.details?.causes?.map(({ field, message }) => `${field}: ${message}`) ?? [body.message];
  const own = causes.filter((cause) => !CLUSTERS_OWN.some((pattern) => pattern.test(cause)));
  if (own.length === 0) return { verdict: VERDICTS.undecided, causes };
  return { verdict: status === 400 ? VERDICTS.undecodable : VERDICTS.refused, causes: own };
}

async function update(server, route, live, { old, object, replaced }) {
  if (replaced) {
    const metadata = { ...object.metadata, resourceVersion: live.metadata.resourceVersion };
    return answerOf(await server.call("PUT", route + modeOf(old), { ...object, metadata }));
  }
  // KubeVela keeps no record of what it applied in these two kinds.
  const original = ["ConfigMap", "Secret"].includes(old.kind) ? undefined : old;
  const { patch, error } = await server.threeWayPatch(original, object, live);
  if (error) return { verdict: VERDICTS.refused, causes: [`no patch: ${error}`] };
  return answerOf(await server.call("PATCH", route + modeOf(old), patch, "application/strategic-merge-patch+json"));
}

/** The `verdict`, and for a refusal its `causes`. */
export async function ask(server, generated, number) {
  const { old, object } = generated;
  const collection = collectionOf(object, number);
  if (!old) {
    const reply = await server.call("POST", collection + modeOf(object), object);
    await release(server, collection, reply.body);
    return answerOf(reply);
  }
  const created = await server.call("POST", collection, old);
  if (created.status >= 300) {
    const { verdict, causes } = answerOf(created);
    return { verdict: verdict === VERDICTS.undecided ? verdict : VERDICTS.oldRefused, causes };
  }
  const route = `${collection}/${old.metadata.name}`;
  let live = created.body;
  if (old.kind === "PersistentVolumeClaim") {
    const status = { phase: "Bound", capacity: live.spec.resources.requests };
    live = (await server.call("PATCH", `${route}/status`, { status }, MERGE_PATCH)).body;
  }
  const answer = await update(server, route, live, generated);
  await release(server, collection, live);
  return answer;
}

/** A request that is hung up on has no verdict. If the server has ended, the next request fails and ends the run. */
const leaveOut = (number) => (error) => {
  if (error.code !== "ECONNRESET") throw error;
  console.error(`case ${number} is left out, since the API server hung up on it`);
  return { verdict: VERDICTS.undecided, causes: [error.message], isUnanswered: true };
};

/** Answers in the order of the cases. Services take turns, since two may ask for one port. */
export async function askAll(server, cases) {
  const answers = [];
  const numbers = [...cases.keys()];
  const isService = (number) => cases[number].object.kind === "Service";
  const others = numbers.filter((number) => !isService(number)).values();
  const drain = async (queue) => {
    for (const number of queue) answers[number] = await ask(server, cases[number], number).catch(leaveOut(number));
  };
  await Promise.all([numbers.filter(isService), others, others, others].map(drain));
  return answers;
}
