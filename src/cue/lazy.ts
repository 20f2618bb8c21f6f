import { createRequire } from "node:module";

/** Loads a module when it is first used. Evaluation is synchronous, so `import()` will not do. */
export function lazyModule<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as T;
    return loaded;
  };
}
