// Plans the version that an update replaces, and says so if that fails.
import { type Data, type DataObject, formatPath, isDataObject, type Path } from "../base/data.js";
import { LimitError } from "../base/limits.js";
import type { ShapeFault } from "../base/shape.js";
import type { Problem } from "../diagnostics/problem.js";
import { type Application, readApplication } from "../oam/application.js";
import { limitProblem } from "./finding.js";
import type { Scope } from "./scope.js";
import { Version } from "./version.js";

/** Fields that give no component a value or a place, so that the rest can be compared without them. */
const DISPENSABLE: ReadonlySet<Path[number]> = new Set(["dependsOn", "externalRevision", "scopes", "timeout", "meta"]);

/** More faults than this are not worth a copy of the Application each. */
const MAX_DROPPED = 100;

export interface OldReading {
  readonly version: Version | undefined;
  /** What could not be compared. */
  readonly problems: readonly Problem[];
}

function without(data: Data, [key, ...rest]: Path): Data {
  if (Array.isArray(data)) return data.map((item, index) => (index === key ? without(item, rest) : item));
  if (!isDataObject(data) || !Object.hasOwn(data, key)) return data;
  const { [key]: part, ...others }: DataObject = data;
  return rest.length === 0 ? others : { ...others, [key]: without(part, rest) };
}

function describe({ path, message }: ShapeFault): string {
  return path.length > 0 ? `\`${formatPath(path)}\`: ${message}` : message;
}

function unchecked(why: string): OldReading {
  const message = `the update was not compared with the old version, so a change to an immutable value would pass: ${why}`;
  const help = "compare with the version that is deployed, or make sure that immutable values stay";
  return { version: undefined, problems: [{ rule: "unchecked-update", place: { path: ["spec"] }, message, help }] };
}

export function partlyCompared({ message }: LimitError): Problem {
  return {
    rule: "unchecked-update",
    place: { path: ["spec"] },
    message: `the update was not fully compared with the old version: ${message}`,
  };
}

/** Runs a check again without the old version if it passes a limit, which must not refuse the update that mends it. */
export function sparingOld<T>(
  old: T | undefined,
  check: (old: T | undefined) => readonly Problem[],
): readonly Problem[] {
  try {
    return check(old);
  } catch (error) {
    if (!(error instanceof LimitError && old)) throw error;
    return [...check(undefined), partlyCompared(error)];
  }
}

function planned(application: Application, scopeOf: (application: Application) => Scope): Version {
  const version = new Version(scopeOf(application));
  // Its inputs may pass a limit, which must not count against the new version.
  void version.plan;
  return version;
}

/** @param namespace For an old version that names none. */
export function readOldVersion(
  object: unknown,
  namespace: string,
  scopeOf: (application: Application) => Scope,
): OldReading {
  try {
    const { application, faults } = readApplication(object, namespace);
    if (application) return { version: planned(application, scopeOf), problems: [] };
    const wrong = faults.filter(({ isUnknownField }) => !isUnknownField);
    const fields = wrong.map(({ path }) => path.slice(0, path.findIndex((key) => DISPENSABLE.has(key)) + 1));
    const fatal = wrong.find((_, index) => fields[index].length === 0 || index === MAX_DROPPED);
    const mended = fatal ? undefined : readApplication(fields.reduce(without, object as Data), namespace).application;
    if (!mended) return unchecked(`it is malformed (${describe(fatal ?? faults[0])})`);
    const message = `the old version is malformed (${describe(wrong[0])}), and was compared without that field`;
    const problems: Problem[] = [{ rule: "not-checked", place: { path: ["spec"] }, message }];
    return { version: planned(mended, scopeOf), problems };
  } catch (error) {
    return unchecked(limitProblem(error).message);
  }
}
