// The verdicts of real API servers, kept so that `npm test` can hold velagate to them without a server.
import { createHash } from "node:crypto";
import fs from "node:fs";

const FILE = "test/kubernetes/recorded.json";

export const digestOf = (cases) => createHash("sha256").update(JSON.stringify(cases)).digest("hex").slice(0, 16);

/** By minor version, and for the `sweep` of the newest: the `seed`, a `digest` of the cases, a letter for each verdict, and the cases that were `missed`. */
export const readRecords = () => JSON.parse(fs.readFileSync(FILE, "utf8"));

export function record(name, seed, cases, answers, results) {
  const missed = [...results.keys()].filter((number) => results[number].mistake).join(" ");
  const verdicts = answers.map(({ verdict }) => verdict).join("");
  const records = { ...readRecords(), [name]: { seed, digest: digestOf(cases), missed, verdicts } };
  fs.writeFileSync(FILE, `${JSON.stringify(records, null, 2)}\n`);
}
