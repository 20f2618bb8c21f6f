import path from "node:path";
import { GROWING } from "../growing.mjs";
import { figure, runNode, table } from "../support.mjs";

export async function measure() {
  const rows = Object.entries(GROWING).map(([name, { size }]) => {
    const [small, large] = [size, size * 10].map((count) => {
      const { stdout, megabytes } = runNode([path.join(import.meta.dirname, "../growing.mjs"), name, `${count}`], {
        withMemory: true,
      });
      return { count, ms: Number(stdout), megabytes };
    });
    const both = (field) => `${figure(small[field])} → ${figure(large[field])}`;
    return [name, both("count"), both("ms"), large.ms / small.ms, both("megabytes")];
  });
  return table(["Ten times the", "Count", "Review, ms", "Times as long", "Peak memory, MB"], ...rows);
}
