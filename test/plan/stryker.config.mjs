// `npm run test:mutation`. Add `-- --mutate 'src/review/immutability/*.ts'` for the immutability check alone.
export default {
  mutate: ["src/plan/*.ts", "src/review/immutability/*.ts", "src/review/old-version.ts"],
  plugins: ["./test/plan/mutation/runner.mjs"],
  testRunner: "one-process",
  coverageAnalysis: "perTest",
  concurrency: 1,
  ignorePatterns: ["/*", "!/src", "!/test", "!/package.json"],
  // Stryker would otherwise read tsconfig.json with an API that TypeScript 7 does not have.
  tsconfigFile: "none",
  disableTypeChecks: false,
  // A timeout counts as a kill, so a busy machine must not cause one. Endless loops end at the limit on hits.
  timeoutMS: 600_000,
  dryRunTimeoutMinutes: 30,
  tempDirName: ".cache/stryker",
  reporters: ["progress-append-only", "clear-text", "json"],
  clearTextReporter: { reportTests: false, logTests: false },
  jsonReporter: { fileName: ".cache/mutation.json" },
  thresholds: { high: 90, low: 80, break: 80 },
};
