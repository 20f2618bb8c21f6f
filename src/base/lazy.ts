/** Makes a value when it is first used. A pattern with `\p` is worth it: making one takes up to a millisecond. */
export function lazy<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** Loads a module when it is first used. Evaluation is synchronous, so `import()` will not do. */
export function lazyModule<T>(name: string): () => T {
  return lazy(() => process.getBuiltinModule("node:module").createRequire(import.meta.url)(name) as T);
}
