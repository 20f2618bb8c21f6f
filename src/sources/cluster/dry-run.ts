// Sends rendered objects to an API server as KubeVela would, in a dry run.
import { type Data, type DataObject, dataAt, getOwn, isDataObject, setOwn } from "../../base/data.js";
import { LAST_APPLIED } from "../../oam/application.js";
import { textAt } from "../../oam/definition.js";
import type { Answer, DryRuns } from "../../review/server/answer.js";
import { type Call, type ClusterClient, ClusterError } from "./client.js";
import { parseObject } from "./json.js";
import { apiPath, isObjectName, metadataText } from "./kinds.js";

const REQUESTS_AT_ONCE = 8;

/** Every write carries this query. Unknown fields are left to the offline check, which names their lines. */
const DRY_RUN = { dryRun: "All", fieldManager: "velagate", fieldValidation: "Ignore" };

/** These say who may ask, and KubeVela asks with an account of its own. */
const ABOUT_THE_USER = /forbidden: User ".*" cannot |attempting to grant RBAC permissions|does not support dry run/;
const SECRET_WORDS = "its words are left out, since they may quote the Secret";

/** A JSON merge patch that sets `wanted`, and removes what was applied last time and is wanted no more. */
function patchFor(wanted: Data, last: Data | undefined): Data {
  if (!isDataObject(wanted) || !isDataObject(last)) return wanted;
  const patch: DataObject = {};
  for (const key of Object.keys(last)) setOwn(patch, key, null);
  for (const [key, value] of Object.entries(wanted)) setOwn(patch, key, patchFor(value, getOwn(last, key)));
  return patch;
}

function lastApplied(live: DataObject): DataObject | undefined {
  const recordOf = (key: string): string | undefined => textAt(live, "metadata", "annotations", key);
  const record = parseObject(recordOf("app.oam.dev/last-applied-configuration") ?? recordOf(LAST_APPLIED) ?? "");
  // Its metadata may hold what the API server has set, which no patch may remove.
  return record && { ...record, metadata: {} };
}

function ownerOf(live: DataObject): string | undefined {
  const [namespace, name] = ["namespace", "name"].map((key) =>
    textAt(live, "metadata", "labels", `app.oam.dev/${key}`),
  );
  return namespace && name ? `${namespace}/${name}` : undefined;
}

function answerOf(error: ClusterError): Answer {
  const { status = 0, reply } = error;
  const message = textAt(reply, "message") ?? error.message;
  if (status === 404 || (status === 403 && /not found|was found/.test(message))) {
    return { lack: { what: textAt(reply, "details", "kind") === "namespaces" ? "namespace" : "other", message } };
  }
  const isDenial = /admission webhook ".*" denied/.test(message);
  if (!isDenial && (![400, 403, 413, 422].includes(status) || ABOUT_THE_USER.test(message)))
    return { obstacle: message };
  const listed = dataAt(reply, ["details", "causes"]);
  const causes = (Array.isArray(listed) && !isDenial ? listed : []).map((cause) => ({
    field: textAt(cause, "field")?.replace("<nil>", "") ?? "",
    message: textAt(cause, "message") ?? message,
  }));
  return { causes: causes.length > 0 ? causes : [{ field: "", message }] };
}

/** An API server and its webhooks may quote the object, and for a patch also the live one. */
function withoutWords({ causes, lack, obstacle, warnings, live }: Answer): Answer {
  return {
    causes: causes?.map(({ field }) => ({ field, message: SECRET_WORDS })),
    lack: lack?.what === "other" ? { ...lack, message: SECRET_WORDS } : lack,
    obstacle: obstacle && (obstacle.match(/User ".*" cannot \w+ resource "secrets"/)?.[0] ?? SECRET_WORDS),
    warnings: warnings?.map(() => SECRET_WORDS),
    live,
  };
}

export class ServerDryRuns implements DryRuns {
  private readonly answers = new Map<string, Answer>();
  private readonly waiting = new Map<string, { object: DataObject; isPatch: boolean }>();
  private readonly discoveries = new Map<string, Promise<DataObject | undefined>>();

  constructor(private readonly client: ClusterClient) {}

  answerFor(object: DataObject, isPatch: boolean): Answer | undefined {
    const key = JSON.stringify([object, isPatch]);
    const answer = this.answers.get(key);
    if (answer === undefined) this.waiting.set(key, { object, isPatch });
    return answer;
  }

  /** Gets the answers that have been asked for, and says whether there were any. */
  async send(): Promise<boolean> {
    const queue = [...this.waiting];
    this.waiting.clear();
    const entries = queue.values();
    const sendSome = async (): Promise<void> => {
      for (const [key, { object, isPatch }] of entries) {
        const answer = await this.ask(object, isPatch);
        this.answers.set(key, object.kind === "Secret" ? withoutWords(answer) : answer);
      }
    };
    await Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, sendSome));
    return queue.length > 0;
  }

  private async resourceOf(apiVersion: string, kind: string): Promise<DataObject | undefined> {
    const parts = apiVersion.split("/");
    if (parts.length > 2 || !parts.every(isObjectName)) return undefined;
    const path = `${parts.length === 1 ? "/api" : "/apis"}/${apiVersion}`;
    if (!this.discoveries.has(path)) this.discoveries.set(path, this.client.find(path));
    const resources = ((await this.discoveries.get(path))?.resources ?? []) as DataObject[];
    return resources.find((each) => each.kind === kind && !String(each.name).includes("/"));
  }

  private async ask(object: DataObject, isPatch: boolean): Promise<Answer> {
    const [apiVersion, kind] = [String(object.apiVersion), String(object.kind)];
    const [name, namespace] = [metadataText(object, "name"), metadataText(object, "namespace")];
    const warnings: string[] = [];
    let live: DataObject | undefined;
    const answer = (rest: Answer = {}): Answer => ({ ...rest, warnings, live: live && { owner: ownerOf(live) } });
    try {
      const resource = await this.resourceOf(apiVersion, kind);
      if (!resource) return { lack: { what: "kind", message: `it does not serve ${kind} in ${apiVersion}` } };
      const scope = resource.namespaced ? namespace : undefined;
      if (/^\.{0,2}$/.test(name) || !isObjectName(scope ?? "any")) return { obstacle: "no request can name it" };
      const pathTo = (item?: string): string =>
        apiPath({ apiVersion, kind, plural: String(resource.name) }, scope, item);
      live = await this.client.find(pathTo(name));
      if (!live && isPatch) return { lack: { what: "other", message: "there is no such object to patch" } };
      const write: Call = live
        ? { method: "PATCH", body: patchFor(object, isPatch ? undefined : lastApplied(live)) }
        : { method: "POST", body: object };
      const contentType = live && "application/merge-patch+json";
      const warn = (text: string): number => warnings.push(text);
      await this.client.call(pathTo(live && name), { ...write, contentType, query: DRY_RUN, warn });
      return answer();
    } catch (error) {
      if (!(error instanceof ClusterError) || error.status === undefined || error.status === 401) throw error;
      return answer(answerOf(error));
    }
  }
}
