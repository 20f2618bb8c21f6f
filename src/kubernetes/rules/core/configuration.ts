// ConfigMap and Secret. No message here shows a value.
import { differences, frozen, liveOf, refuseChange } from "../../changes.js";
import { attempt, type Field, type Rule } from "../../field.js";
import { parseJson } from "../../formats/json.js";
import { configKey } from "../../formats/names.js";
import { all, demand, eachKey, type KindRules, struct } from "../rule.js";

const MOST_BYTES = 1024 * 1024;

const keys = eachKey(configKey);

function checkSize(object: Field, maps: readonly (readonly [Iterable<Field>, BufferEncoding])[]): void {
  let bytes = 0;
  let largest = { entry: object, bytes };
  for (const [entries, encoding] of maps) {
    for (const entry of entries) {
      const size = typeof entry.value === "string" ? Buffer.byteLength(entry.value, encoding) : 0;
      bytes += size;
      if (size > largest.bytes) largest = { entry, bytes: size };
    }
  }
  if (bytes > MOST_BYTES)
    largest.entry.refuse(`the data has ${bytes} bytes in all, but may have at most ${MOST_BYTES}`);
}

function notAlsoText(entry: Field): void {
  const twin = entry.root.at("data", entry.key);
  if (twin.isSet && entry.isSet)
    entry.asKey.refuse(`the key ${entry.label} is under \`data\` too`, { related: [twin] });
}

/** @param changed The differences in the data. */
function checkSealed(object: Field, changed: () => Field[]): void {
  const flag = object.at("immutable");
  if (!liveOf(flag).isTrue) return;
  refuseChange(
    [...changed(), ...differences(flag, liveOf(flag))],
    `the ${object.at("kind").text} is marked \`immutable\``,
  );
}

export const configMap: KindRules = {
  check: struct({ data: keys, binaryData: all(keys, (map) => map.each(notAlsoText)) }, (object) =>
    checkSize(object, [
      [object.at("data").parts, "utf8"],
      [object.at("binaryData").parts, "base64"],
    ]),
  ),
  checkChange: (object) =>
    checkSealed(object, () =>
      ["data", "binaryData"].flatMap((key) => differences(object.at(key), liveOf(object.at(key)))),
    ),
};

/** Where a Secret's value is written. `stringData` wins over `data`. */
function entryOf(secret: Field, key: string): Field {
  const plain = secret.at("stringData", key);
  return plain.isSet ? plain : secret.at("data", key);
}

function contentOf(entry: Field): string {
  return entry.parent.key === "data"
    ? Buffer.from(entry.text, "base64").toString("latin1")
    : Buffer.from(entry.text).toString("latin1");
}

/** A patch cannot remove what `stringData` wrote, since the live Secret holds it under `data`. */
function isLeftOver(secret: Field, key: string): boolean {
  return secret.inspection.live?.at("stringData", key).isSet === true;
}

function needKey(secret: Field, key: string): Field {
  const entry = entryOf(secret, key);
  const type = secret.at("type");
  if (!isLeftOver(secret, key)) demand(entry, `in a Secret of type \`${type.text}\``, type);
  return entry;
}

function isJsonObject(text: string): boolean {
  const parsed = parseJson(text);
  return typeof parsed === "object" && !Array.isArray(parsed);
}

function needJson(secret: Field, key: string): void {
  const entry = needKey(secret, key);
  if (entry.isSet && !isJsonObject(contentOf(entry))) entry.refuse(`${entry.label} has to hold a JSON object`);
}

function needText(field: Field): void {
  if (field.known === "") field.refuse(`${field.label} cannot be empty`);
}

function needUserOrPassword(secret: Field): void {
  if (["username", "password"].some((key) => entryOf(secret, key).isSet || isLeftOver(secret, key))) return;
  const type = secret.at("type");
  secret.at("data").refuse(`a Secret of type \`${type.text}\` needs \`username\` or \`password\``, { related: [type] });
}

function needAccountName(secret: Field): void {
  const account = secret.at("metadata", "annotations", "kubernetes.io/service-account.name");
  demand(account, "as an annotation of a ServiceAccount's token", secret.at("type"));
  needText(account);
}

const NEEDS_OF_TYPE = new Map<string, Rule>([
  ["kubernetes.io/tls", all(...["tls.crt", "tls.key"].map((key) => (secret: Field) => needKey(secret, key)))],
  ["kubernetes.io/dockercfg", (secret) => needJson(secret, ".dockercfg")],
  ["kubernetes.io/dockerconfigjson", (secret) => needJson(secret, ".dockerconfigjson")],
  ["kubernetes.io/ssh-auth", (secret) => needText(needKey(secret, "ssh-privatekey"))],
  ["kubernetes.io/basic-auth", needUserOrPassword],
  ["kubernetes.io/service-account-token", needAccountName],
]);

const hasWhatTypeNeeds: Rule = (type) => NEEDS_OF_TYPE.get(type.text)?.(type.parent);

function changedEntries(secret: Field): Field[] {
  const live = liveOf(secret);
  const maps = [secret.at("stringData"), secret.at("data"), live.at("data")];
  const written = new Set(maps.flatMap((map) => map.parts.map((entry) => entry.key as string)));
  const hasChanged = (key: string): boolean => {
    const [next, before] = [entryOf(secret, key), entryOf(live, key)];
    return next.isSet !== before.isSet || contentOf(next) !== contentOf(before);
  };
  return [...written]
    .filter((key) => attempt(() => hasChanged(key), secret) === true)
    .map((key) => entryOf(secret, key));
}

export const secret: KindRules = {
  check: struct({ data: keys, stringData: keys, type: hasWhatTypeNeeds }, (object) =>
    checkSize(object, [
      [object.at("stringData").parts, "utf8"],
      [object.at("data").parts.filter((entry) => object.at("stringData", entry.key).value === undefined), "base64"],
    ]),
  ),
  checkChange: all(frozen("type"), (object) => checkSealed(object, () => changedEntries(object))),
};
