import path from "node:path";
import { GROWING } from "../growing.mjs";
import { figure, medianOf, runNode, table, times } from "../support.mjs";

const ROUNDS = 3;

function run(name, count) {
  const script = path.join(import.meta.dirname, "../growing.mjs");
  const { stdout, megabytes } = runNode([script, name, `${count}`], { withMemory: true });
  return { ...JSON.parse(stdout), count, megabytes };
}

export async function measure() {
  const rows = Object.entries(GROWING).map(([name, { size }]) => {
    // The sizes take turns, so that a busy moment slows them alike.
    const rounds = times(ROUNDS, () => [run(name, size), run(name, size * 10)]);
    const [small, large] = [rounds.map(([first]) => first), rounds.map(([, second]) => second)];
    const both = (field) => `${figure(medianOf(small, field))} → ${figure(medianOf(large, field))}`;
    const ratio = (field) => medianOf(large, field) / medianOf(small, field);
    return [name, both("count"), both("ms"), ratio("ms"), ratio("work"), both("megabytes")];
  });
  const header = [
    "Ten times the",
    "Count",
    "Review, ms",
    "Times as long",
    "Without garbage collection",
    "Peak memory, MB",
  ];
  return table(header, ...rows);
}
