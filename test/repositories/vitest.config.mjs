// The tests that need the real Helm and kubectl, which Go builds on the first run.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/repositories/*.real.mjs"], testTimeout: 600_000, hookTimeout: 600_000 },
});
