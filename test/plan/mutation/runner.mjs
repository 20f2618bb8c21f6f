// A test runner for Stryker that stays in one process. Stryker's own runner for vitest starts a worker and imports
// every module again for each of some 5,000 mutants. This one compiles the tests and the sources into one function,
// and calls it afresh for each mutant, so that no cache carries a mutant's answers over to the next.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { format } from "node:util";
import { compileFunction } from "node:vm";
import { declareValuePlugin, PluginKind } from "@stryker-mutator/api/plugin";
import {
  DryRunStatus,
  determineHitLimitReached,
  TestStatus,
  toMutantRunResult,
} from "@stryker-mutator/api/test-runner";
import { build } from "esbuild";
import { expect } from "vitest";

const FOLDER = "test/plan";

/** A property test takes as long as all the others together, and every mutant that survives would wait for it. */
const isUsed = (name) => name.endsWith(".test.mjs") && !name.includes("property");

/** The part of vitest that these tests use. They are all synchronous. */
function collector(tests) {
  const withEach = (declare) =>
    Object.assign(declare, {
      each: (rows) => (title, body) => {
        for (const row of rows) {
          const values = Array.isArray(row) ? row : [row];
          declare(row.id ?? format(title, ...values.slice(0, title.split("%s").length - 1)), () => body(...values));
        }
      },
    });
  return { expect, describe: withEach((_, body) => body()), test: withEach((name, run) => tests.push({ name, run })) };
}

const RECENT_KILLERS = 12;

class Runner {
  /** The ids of the tests that failed last, the latest first. */
  killers = [];

  capabilities() {
    return { reloadEnvironment: true };
  }

  async init() {
    this.files = fs.readdirSync(FOLDER).filter(isUsed);
    const loaders = this.files.map((name) => `() => require("./${name}")`);
    const { outputFiles } = await build({
      stdin: { contents: `module.exports = [${loaders}]`, resolveDir: path.resolve(FOLDER) },
      bundle: true,
      write: false,
      platform: "node",
      packages: "external",
      define: { VELAGATE_VERSION: '"0.0.0"', "import.meta.url": JSON.stringify(import.meta.url) },
    });
    this.program = compileFunction(outputFiles[0].text, ["module", "require"]);
  }

  /** Runs tests up to the first that fails: those with these ids in their order, or else all of them. */
  run(state, ids) {
    const [module, declared, results] = [{}, [], []];
    const require = createRequire(import.meta.url);
    globalThis.__stryker__ = state;
    this.program(module, (name) => (name === "vitest" ? collector(declared) : require(name)));
    const loaded = new Map();
    const testsOf = (file) => {
      state.currentTestId = undefined;
      if (!loaded.has(file)) {
        module.exports[this.files.indexOf(file)]();
        loaded.set(file, declared.splice(0));
      }
      return loaded.get(file);
    };
    for (const id of ids ?? this.files.flatMap((file) => testsOf(file).map((_, index) => `${file} ${index}`))) {
      const [file, index] = id.split(" ");
      const { name, run } = testsOf(file)[index];
      state.currentTestId = id;
      const start = performance.now();
      try {
        run();
        results.push({ id, name, status: TestStatus.Success, timeSpentMs: performance.now() - start });
      } catch (error) {
        this.killers = [id, ...this.killers.filter((each) => each !== id)].slice(0, RECENT_KILLERS);
        return [...results, { id, name, status: TestStatus.Failed, timeSpentMs: 0, failureMessage: error.message }];
      }
    }
    return results;
  }

  /** Neighbouring mutants tend to fail the same test. */
  likeliestFirst(ids) {
    return [...new Set([...this.killers.filter((id) => ids.includes(id)), ...ids])];
  }

  async dryRun() {
    const state = {};
    const tests = this.run(state);
    return { status: DryRunStatus.Complete, tests, mutantCoverage: state.mutantCoverage };
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    const state = { activeMutant: activeMutant.id, hitLimit, hitCount: 0 };
    let tests;
    try {
      tests = this.run(state, testFilter && this.likeliestFirst(testFilter));
    } catch (error) {
      tests = [{ id: "loading", status: TestStatus.Failed, failureMessage: error.message }];
    }
    const looping = determineHitLimitReached(state.hitCount, hitLimit);
    return toMutantRunResult(looping ?? { status: DryRunStatus.Complete, tests });
  }
}

export const strykerPlugins = [declareValuePlugin(PluginKind.TestRunner, "one-process", new Runner())];
