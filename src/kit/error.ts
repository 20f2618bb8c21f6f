import { didYouMean, listNames } from "../base/nearest.js";

/** A mistake in a module that uses the kit. */
export class KitError extends Error {
  override readonly name = "KitError";
}

/** @param subject What lacks the name, such as "`params`". */
export function unknownName(subject: string, name: string, known: readonly string[]): KitError {
  const hint = didYouMean(name, known) ?? (known.length > 0 ? `it has ${listNames(known)}` : "it has no fields");
  return new KitError(`${subject} has no \`${name}\`; ${hint}`);
}

/** JavaScript would pass over a misspelt key in silence. */
export function checkKeys(subject: string, given: object, known: readonly string[]): void {
  const stray = Object.keys(given).find((key) => !known.includes(key));
  if (stray !== undefined) throw unknownName(subject, stray, known);
}

/** The same record, which refuses to be asked for what it lacks. */
export function strictRecord<Fields extends object>(subject: string, fields: Fields): Fields {
  return new Proxy(fields, {
    get(target, key) {
      if (typeof key === "symbol" || Object.hasOwn(target, key)) return Reflect.get(target, key);
      throw unknownName(subject, key, Object.keys(target));
    },
  });
}
