import { fork } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { FACTOR, GROWING } from "../growing.mjs";
import { figure, medianOf, table } from "../support.mjs";

const WARM_UP_TURNS = 8;
const TURNS = 15;

const HEADER = [
  "Ten times the",
  "Count",
  "Review, ms",
  "Times as long",
  "Without garbage collection",
  "Peak memory, MB",
];

async function turnOf(child) {
  child.send("go");
  const ended = new AbortController();
  const [result] = await Promise.race(["message", "exit"].map((event) => once(child, event, ended))).finally(() =>
    ended.abort(),
  );
  if (typeof result !== "object" || result === null) throw new Error("a review of a growing Application failed");
  return result;
}

/** Each size has a process, so that neither collects the other's garbage. They take turns, so a busy moment slows both. */
async function rowOf(name) {
  const script = path.join(import.meta.dirname, "../growing.mjs");
  const children = [1, FACTOR].map((factor) => fork(script, [name, `${factor}`]));
  const turns = [];
  try {
    for (let turn = -WARM_UP_TURNS; turn < TURNS; turn++) {
      const [small, large] = [await turnOf(children[0]), await turnOf(children[1])];
      if (turn >= 0) turns.push({ small, large, ratio: large.ms / small.ms, ofWork: large.work / small.work });
    }
  } finally {
    for (const child of children) child.kill();
  }
  const both = (read) => ["small", "large"].map((size) => figure(read(turns.map((turn) => turn[size])))).join(" → ");
  return [
    name,
    both((results) => results[0].count),
    both((results) => medianOf(results, "ms")),
    medianOf(turns, "ratio"),
    medianOf(turns, "ofWork"),
    both((results) => results.at(-1).megabytes),
  ];
}

export async function measure() {
  const rows = [];
  for (const name of Object.keys(GROWING)) rows.push(await rowOf(name));
  return table(HEADER, ...rows);
}
