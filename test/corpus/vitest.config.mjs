import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/corpus/*.test.mjs"], env: { VELAGATE_OFFLINE: "1" }, testTimeout: 300_000 },
});
