import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/cluster/*.test.mjs"],
    globalSetup: "test/cluster/tools.mjs",
    // Each file has an API server of its own, and some tests hold the webhook to a time.
    fileParallelism: false,
    reporters: "verbose",
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
