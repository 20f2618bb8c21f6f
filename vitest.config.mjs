import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,mjs}"],
    exclude: ["test/cluster/**", "test/corpus/**"],
    // No test may download by accident. Those of pulling undo this, and name a repository on loopback.
    env: { VELAGATE_OFFLINE: "1" },
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
