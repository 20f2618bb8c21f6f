// Describes the kinds of a running API server for src/kubernetes/api.json: `npm run test:kubernetes -- --describe` rewrites it.
// The notation is explained in src/kubernetes/types.ts.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const go = (...args) =>
  execFileSync("go", args, { cwd: path.join(import.meta.dirname, "../test/cluster/tools"), encoding: "utf8" }).trim();

/** Types that decode themselves. Any other type without fields takes every value. */
const SCALARS = { Quantity: "quantity", IntOrString: "intOrString", Time: "time", MicroTime: "time" };

const lastPart = (name) => name.slice(name.lastIndexOf(".") + 1);
const referenceOf = (schema) => (schema.allOf?.[0] ?? schema).$ref?.split("/").pop();

/** The text of the Go package that declares a type such as `io.k8s.api.core.v1.Pod`. */
function packageText(name, cache) {
  const folder = ["k8s.io", ...name.split(".").slice(2, -1)].join("/");
  if (!cache.has(folder)) {
    const directory = go("list", "-find", "-f", "{{.Dir}}", folder);
    const files = fs.readdirSync(directory).filter((file) => /^types.*\.go$/.test(file));
    cache.set(folder, files.map((file) => fs.readFileSync(path.join(directory, file), "utf8")).join("\n"));
  }
  return cache.get(folder);
}

/** OpenAPI does not say which fields are pointers, yet only they tell `""`, `0` and `{}` from no value. */
function pointerFields(text, struct) {
  const body = text.match(new RegExp(`^type ${struct} struct \\{$(.*?)^\\}`, "ms"))?.[1] ?? "";
  const own = [...body.matchAll(/^\t\w+\s+\*\S+\s+`.*?json:"([^",]+)/gm)].map((match) => match[1]);
  const embedded = [...body.matchAll(/^\t(\w+)\s+`json:",inline"/gm)];
  return [...own, ...embedded.flatMap((match) => pointerFields(text, match[1]))];
}

/** Every kind that can be created, with its type and scope. */
function servedKinds(paths, schemas) {
  const kinds = new Map();
  for (const [route, { post }] of Object.entries(paths)) {
    if (!post?.["x-kubernetes-group-version-kind"] || route.includes("{name}")) continue;
    const { group, version, kind } = post["x-kubernetes-group-version-kind"];
    const type = referenceOf(Object.values(post.requestBody.content)[0].schema);
    // A custom resource's type is named after its group.
    if (!/^io\.k8s\.(api|apiextensions-apiserver|kube-aggregator)\./.test(type) || !schemas[type]) continue;
    kinds.set(`${group ? `${group}/` : ""}${version} ${kind}`, { type, namespaced: route.includes("{namespace}") });
  }
  return kinds;
}

class TypeTable {
  types = {};
  #names = new Map();
  #packages = new Map();

  constructor(schemas) {
    this.schemas = schemas;
  }

  /** A type goes by its bare name, unless an earlier type has taken that. */
  add(fullName) {
    const { properties } = this.schemas[fullName];
    const bare = lastPart(fullName);
    if (!properties) return SCALARS[bare] ?? "any";
    if (this.#names.has(fullName)) return this.#names.get(fullName);
    const name = bare in this.types ? fullName.split(".").slice(-3).join(".") : bare;
    this.#names.set(fullName, name);
    this.types[name] = "";
    const pointers = pointerFields(packageText(fullName, this.#packages), bare);
    const describe = ([field, schema]) =>
      `${field}:${pointers.includes(field) ? "*" : ""}${this.#notation(schema)}${patchNotation(schema)}`;
    this.types[name] = Object.entries(properties).map(describe).join(" ");
    return name;
  }

  #notation(schema) {
    if (referenceOf(schema)) return this.add(referenceOf(schema));
    if (schema.type === "array") return `[]${this.#notation(schema.items)}`;
    if (schema.type === "object") return `{}${this.#notation(schema.additionalProperties)}`;
    if (schema.type === "integer") return schema.format;
    return schema.format === "byte" ? "bytes" : schema.type;
  }
}

function patchNotation({ "x-kubernetes-patch-strategy": strategy = "", "x-kubernetes-patch-merge-key": key = "" }) {
  return (strategy.includes("merge") ? `@${key}` : "") + (strategy.includes("retainKeys") ? "!" : "");
}

/** The zones that Go builds into the API server. They are the names of the files in an archive. */
function timeZones() {
  const archive = fs.readFileSync(path.join(go("env", "GOROOT"), "lib/time/zoneinfo.zip"));
  const zones = [];
  const directory = archive.readUInt32LE(archive.length - 6);
  for (let at = directory; archive.toString("latin1", at, at + 4) === "PK\x01\x02"; ) {
    const [name, extra, comment] = [28, 30, 32].map((offset) => archive.readUInt16LE(at + offset));
    zones.push(archive.toString("utf8", at + 46, at + 46 + name));
    at += 46 + name + extra + comment;
  }
  return zones.sort().join(" ");
}

const sorted = (record) => Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)));

/** `get` answers a route of the API server with its JSON. */
export async function describeApi(get) {
  const paths = {};
  const schemas = {};
  const groups = Object.keys((await get("/openapi/v3")).paths).filter((route) => /^apis?\/(.+\/)?v\d+$/.test(route));
  for (const route of groups.sort()) {
    const document = await get(`/openapi/v3/${route}`);
    Object.assign(paths, document.paths);
    Object.assign(schemas, document.components.schemas);
  }
  const table = new TypeTable(schemas);
  const kinds = {};
  for (const [key, { type, namespaced }] of servedKinds(paths, schemas)) {
    kinds[key] = `${table.add(type)} ${namespaced ? "namespaced" : "cluster"}`;
  }
  return `${JSON.stringify({ kinds: sorted(kinds), types: sorted(table.types), timeZones: timeZones() }, null, 2)}\n`;
}
