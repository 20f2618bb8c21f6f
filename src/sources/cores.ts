import fs from "node:fs";
import os from "node:os";

/** Node 20 counts the machine's CPUs, whatever the cgroup allows. */
function cpuQuota(): number {
  for (const files of [["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]]) {
    try {
      const [quota, period] = files.flatMap((file) =>
        fs.readFileSync(`/sys/fs/cgroup/${file}`, "utf8").trim().split(" "),
      );
      if (Number(quota) > 0) return Number(quota) / Number(period);
    } catch {
      // The other version of cgroups, or not Linux.
    }
  }
  return Number.POSITIVE_INFINITY;
}

/** The CPUs that this process may keep busy. */
export function usableCores(): number {
  return Math.min(os.availableParallelism(), Math.ceil(cpuQuota()));
}
