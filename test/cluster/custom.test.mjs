// Custom resources: the cases of test/objects/custom, and mixtures of them, before a real API server.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { CASES, FAILS, GROUPS, RECORDED, SAMPLES } from "../objects/custom/cases.mjs";
import { raw, validatorWith, verdictOf } from "../objects/support.mjs";
import { eventually } from "../webhook/support.mjs";
import { Cluster } from "./cluster.mjs";

const MIXTURES = Number(process.env.MIXTURES ?? 1500);

const collectionOf = (kind) => `/apis/example.com/v1/namespaces/default/${kind.toLowerCase()}s`;
const isMap = (value) => value?.constructor === Object;

let cluster;
beforeAll(async () => {
  cluster = await Cluster.start();
});

async function install(crd) {
  await cluster.apply(crd);
  await eventually(() => cluster.get(collectionOf(crd.spec.names.kind)));
}

/** The JSON merge patch that KubeVela sends for a custom resource: the new fields, and null for those that are gone. */
function mergePatch(old, next) {
  if (!isMap(old) || !isMap(next)) return next;
  const keys = Object.keys({ ...old, ...next });
  return Object.fromEntries(
    keys.map((key) => [key, Object.hasOwn(next, key) ? mergePatch(old[key], next[key]) : null]),
  );
}

function verdictIn({ status, headers, body }) {
  if (status < 300) return /unknown field/.test(headers.warning) ? "dropped" : "accepted";
  expect([400, 422], body).toContain(status);
  return "refused";
}

/** @returns Nothing if the old object is refused. */
async function ask(object, old) {
  const collection = collectionOf(object.kind);
  if (!old) return verdictIn(await cluster.call("POST", `${collection}?dryRun=All`, object));
  if (verdictIn(await cluster.call("POST", collection, old)) === "refused") return undefined;
  const reply = await cluster.call("PATCH", `${collection}/a`, mergePatch(old, object), "application/merge-patch+json");
  await cluster.json("DELETE", `${collection}/a`);
  return verdictIn(reply);
}

test("the API server gives each case its stated verdict", async () => {
  await install(SAMPLES);
  const wrong = [];
  for (const { id, trials, objectWith } of CASES) {
    for (const { verdict, old, value } of trials) {
      const answer = await ask(objectWith(value), old === undefined ? undefined : objectWith(old));
      if (answer !== verdict) wrong.push(`${id}: ${JSON.stringify({ old, value })} is ${answer}`);
    }
  }
  expect(wrong).toEqual([]);
});

const typeOf = (value) => (Array.isArray(value) ? "array" : value === null ? "null" : typeof value);
const VALUES = [...CASES.flatMap(({ trials }) => trials.map(({ value }) => value)), ...GROUPS.flatMap((g) => g.inputs)];

/** The value with one slip somewhere in it: a part is dropped, doubled, or taken from another case. */
function slipped(value) {
  const other = fc.constantFrom(...VALUES.filter((each) => typeOf(each) === typeOf(value)));
  if (typeof value === "string") {
    const cut = fc.tuple(fc.nat(value.length), fc.nat(1), fc.constantFrom("", ..."09aZ.-:/ _é"));
    return fc.oneof(
      other,
      cut.map(([at, length, text]) => [...value].toSpliced(at, length, text).join("")),
    );
  }
  const entries = typeof value === "object" ? Object.entries(value ?? {}) : [];
  if (entries.length === 0) return fc.oneof(other, fc.constantFrom(null, "", 0, 1, 2, -1, 0.5, true, [], {}));
  return fc.nat(entries.length - 1).chain((at) => {
    const [key, part] = entries[at];
    const changed = slipped(part).map((each) => [[key, each]]);
    return fc
      .oneof(changed, changed, fc.constantFrom([], [entries[at], [`${key}2`, part]]))
      .map((parts) => entries.toSpliced(at, 1, ...parts))
      .map((all) => (Array.isArray(value) ? all.map(([, item]) => item) : Object.fromEntries(all)));
  });
}

test(`velagate agrees with it on ${MIXTURES} values and changes with a slip`, async () => {
  await install(SAMPLES);
  const validator = await validatorWith([SAMPLES]);
  const trials = CASES.flatMap(({ id, trials, objectWith }) => trials.map((each) => ({ ...each, id, objectWith })));
  const mixtures = fc.constantFrom(...trials).chain((each) => slipped(each.value).map((value) => ({ ...each, value })));
  const [differences, counts] = [new Set(), {}];
  for (const { id, old, value, objectWith } of fc.sample(mixtures, { seed: 1, numRuns: MIXTURES, unbiased: true })) {
    const [object, before] = [objectWith(value), old === undefined ? undefined : objectWith(old)];
    // KubeVela sends no patch for an object that has not changed.
    if (isDeepStrictEqual(old, value)) continue;
    const [theirs, ours] = [await ask(object, before), verdictOf(validator, raw(object), before && raw(before))];
    counts[theirs] = (counts[theirs] ?? 0) + 1;
    // A mail address with a display name is given the benefit of the doubt.
    const isDoubted = id === "email" && ours === "accepted" && /["<([:]/.test(value);
    // In a patch, an unknown field that is null draws no warning from the API server.
    const isUnseen = before && theirs === "accepted" && ours === "dropped" && JSON.stringify(value).includes("null");
    if (theirs !== ours && !isDoubted && !isUnseen)
      differences.add(`${id}: ${JSON.stringify({ old, value })} is ${theirs}, not ${ours}`);
  }
  console.log(counts);
  expect([...differences]).toEqual([]);
  expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan(MIXTURES / 5);
});

/** A rule that fails to evaluate is reported with the field's type in the place of its value. */
function resultIn({ message }) {
  if (/evaluating rule|no such overload/.test(message)) return FAILS;
  return message.replace(/^Invalid value: ("(\\.|[^"\\])*": |[-\d.e+]+: )?/, "");
}

test("recorded.jsonl has its results of the CEL expressions; `--update` writes it", async () => {
  const lines = [];
  for (const [number, { crd, expressions, objects }] of GROUPS.entries()) {
    await install(crd);
    const answers = [];
    for (const object of objects) {
      const { body } = await cluster.call("POST", `${collectionOf(object.kind)}?dryRun=All`, object);
      answers.push(JSON.parse(body).details.causes);
    }
    const resultsOf = (at) => answers.map((causes) => resultIn(causes.find(({ field }) => field === `spec.e${at}`)));
    lines.push(...expressions.map((each, at) => `${JSON.stringify([number, each, resultsOf(at)])}\n`));
  }
  await expect(lines.join("")).toMatchFileSnapshot(RECORDED);
});
