// Helm loads whatever a chart's values.schema.json refers to, from the network or from disk. This finds that first.
import path from "node:path";
import { ALLOW_OUTSIDE, ALLOW_REMOTE, Refusal, shown } from "./confined.js";
import { decodeText } from "./text.js";

const SCHEMA = /(^|[\\/])values\.schema\.json$/i;
const PACKED = /\.tgz$/i;
const REFERENCES = ["$ref", "$dynamicRef", "$recursiveRef"];
/** Helm has these built in. */
const STANDARD_DRAFT = /^https?:\/\/json-schema\.org\/(draft-0[467]\/|draft\/20(19-09|20-12)\/)?schema#?$/;
const MAX_PACKING_DEPTH = 6;

export interface Permissions {
  readonly mayFetch?: boolean;
  readonly allowOutside?: boolean;
}

/** The addresses of other documents in a schema, and whether it moves the base of relative ones to the network. */
function addressesIn(schema: unknown): { addresses: string[]; hasRemoteBase: boolean } {
  const addresses: string[] = [];
  let hasRemoteBase = false;
  for (const pending = [schema]; pending.length > 0; ) {
    const node = pending.pop();
    for (const [key, value] of typeof node === "object" && node !== null ? Object.entries(node) : []) {
      if (typeof value !== "string") pending.push(value);
      else if (REFERENCES.includes(key) ? /^[^#]/.test(value) : key === "$schema" && !STANDARD_DRAFT.test(value))
        addresses.push(value);
      else if (/^\$?id$/.test(key) && /^https?:/i.test(value)) hasRemoteBase = true;
    }
  }
  return { addresses, hasRemoteBase };
}

function checkSchema(name: string, bytes: Buffer, blamed: string, { mayFetch, allowOutside }: Permissions): void {
  const text = decodeText(bytes);
  let schema: unknown;
  try {
    schema = text.trim() === "" ? {} : JSON.parse(text);
  } catch {
    throw new Refusal(`${shown(name)} is not JSON`, undefined, { file: blamed });
  }
  const { addresses, hasRemoteBase } = addressesIn(schema);
  for (const address of addresses) {
    const isRemote = /^https?:/i.test(address);
    const isRelative = !/^[a-z][\w+.-]*:/i.test(address);
    const at = { file: blamed, text: address };
    if (!mayFetch && (isRemote || (isRelative && hasRemoteBase)))
      throw new Refusal(`${shown(name)} refers to the remote schema ${address}`, ALLOW_REMOTE, at);
    if (!allowOutside && !isRemote && !(isRelative && hasRemoteBase))
      throw new Refusal(`${shown(name)} refers to ${address}, which Helm would read from disk`, ALLOW_OUTSIDE, at);
  }
}

/** The files of a packed chart, and those of the charts that are packed in it. */
export async function unpacked(file: string, bytes: Buffer, depth: number = 0): Promise<[string, Buffer][]> {
  if (depth > MAX_PACKING_DEPTH)
    throw new Refusal(`${shown(file)} is packed more than ${MAX_PACKING_DEPTH} times over`);
  const { readArchiveBytes } = await import("./archive.js");
  const files: [string, Buffer][] = [];
  for (const entry of await readArchiveBytes(bytes, shown(file), /./s)) {
    const inner = path.join(file, entry.path);
    if (PACKED.test(inner)) for (const each of await unpacked(inner, entry.bytes, depth + 1)) files.push(each);
    else files.push([inner, entry.bytes]);
  }
  return files;
}

export const isPackedChart = (file: string): boolean => PACKED.test(file) && /[\\/]charts[\\/]/.test(file);

/** @param files A chart's, with those of its subcharts, by their absolute paths. @throws Refusal */
export async function checkSchemas(files: ReadonlyMap<string, Buffer>, permissions: Permissions): Promise<void> {
  if (permissions.mayFetch && permissions.allowOutside) return;
  for (const [file, bytes] of files) {
    for (const [name, content] of isPackedChart(file) ? await unpacked(file, bytes) : [[file, bytes] as const])
      if (SCHEMA.test(name)) checkSchema(name, content, file, permissions);
  }
}
