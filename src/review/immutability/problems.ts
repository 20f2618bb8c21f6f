// Words what the immutability check finds.
import { type Data, dataAt, firstUnknown, formatPath, isDataObject, type Path, Unknown } from "../../base/data.js";
import { writtenDigits } from "../../base/large-integers.js";
import { listNames } from "../../base/nearest.js";
import { quote } from "../../base/shape.js";
import type { Place, Problem } from "../../diagnostics/problem.js";
import type { Application } from "../../oam/application.js";
import type { Delivery, Use } from "../../plan/delivery.js";
import { placeKey } from "../finding.js";
import type { Overwrite } from "./overwrites.js";

export const FORCE_ANNOTATION = "app.oam.dev/force-param-mutations";

export function isForced({ annotations }: Application): boolean {
  return annotations[FORCE_ANNOTATION] === "true";
}

/** Characters of one value in a message. */
const LONGEST_VALUE = 400;

/** JSON with sorted keys, as KubeVela prints it. A large integer has the digits that were written. */
function toJson(value: Data): string {
  const at = (key: Path[number]): string => writtenDigits.at(value, key) ?? toJson(dataAt(value, [key]) as Data);
  if (Array.isArray(value)) return `[${[...value.keys()].map(at)}]`;
  if (!isDataObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${at(key)}`)}}`;
}

function show(value: Data, digits?: string): string {
  const text = digits ?? toJson(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text;
}

/** KubeVela's form, `spec.components[0].properties[a.b]`, which people search for. */
function locate(use: Use, path: Path): Pick<Problem, "place" | "pathText" | "type"> {
  const place = use.originOf(path);
  const start = place.path.length - path.length;
  const isWrittenThere = path.every((key, index) => place.path[start + index] === key);
  const properties = isWrittenThere ? place.path.slice(0, start) : [...use.place.path, "properties"];
  const dotted = path.map((key, index) => (typeof key === "number" ? `[${key}]` : index > 0 ? `.${key}` : key));
  return { place, pathText: `${formatPath(properties)}[${dotted.join("")}]`, type: use.type };
}

const keyOf = ({ place, pathText }: Pick<Problem, "place" | "pathText">): string => `${placeKey(place)} ${pathText}`;

export function describeName(name: string | Unknown): string {
  return name instanceof Unknown ? name.reason : quote(name);
}

function describeTarget({ step, cluster, namespace }: Delivery): string {
  return ` as it is deployed by step ${quote(String(step))} to cluster ${describeName(cluster)}, namespace ${describeName(namespace)}`;
}

export interface Circumstances {
  /** Why the change is only possible, as a clause. */
  readonly doubt?: string;
  /** The delivery that has the change, if its component goes to several places. */
  readonly target?: Delivery;
  /** Where to report it, if the use is not of the new version. */
  readonly place?: Place;
}

export class Problems {
  private readonly certain: Problem[] = [];
  private readonly possible: Problem[] = [];
  private readonly reported = new Set<string>();

  constructor(private readonly application: Application) {}

  /** A change that is certain in one delivery is not reported as possible in another. */
  all(): Problem[] {
    const certain = new Set(this.certain.map(keyOf));
    return [...this.certain, ...this.possible.filter((problem) => !certain.has(keyOf(problem)))];
  }

  /** Whether a field of a use has been reported. */
  has(use: Use, path: Path): boolean {
    return this.reported.has(keyOf(locate(use, path)));
  }

  report(
    { kind, use, path, from = null, to, by, digits = [] }: Overwrite,
    { doubt, target, ...given }: Circumstances = {},
  ): void {
    const place = by?.place ?? given.place;
    const located = place ? { place, type: use.type } : locate(use, path);
    this.reported.add(keyOf(located));
    const field = `\`${formatPath(path)}\``;
    const values = `(current: ${show(from, digits[0])}${to === undefined ? "" : `, new: ${show(to, digits[1])}`})`;
    const overwriting =
      by &&
      `${by.kind === "trait" ? `trait \`${by.type}\`` : `step ${quote(by.name)}`} writes over what ${field} renders`;
    if (doubt !== undefined || kind === "uncertain") {
      const isLate = firstUnknown([from, to ?? null]) !== undefined;
      const why =
        doubt ?? overwriting ?? (isLate ? "a value arrives at run time" : "a trait wrote over what it renders");
      const message = `immutable field ${field} may change ${values}, since ${why}`;
      this.possible.push({
        rule: "possible-mutation",
        ...located,
        message,
        help: "make sure that the deployed value stays",
      });
    } else if (kind === "default") {
      const message = `immutable field ${field} has had its default so far, and now gets another value ${values}`;
      const help = `set it to ${show(from)} to keep what is deployed`;
      this.certain.push({ rule: "immutable-default", ...located, message, help });
    } else if (isForced(this.application)) {
      const message = `immutable field ${field} is ${kind} by force ${values}`;
      const help = `remove the annotation \`${FORCE_ANNOTATION}\` once this is applied`;
      this.certain.push({ rule: "forced-mutation", ...located, message, help });
    } else {
      const remedy = `${overwriting ? `${overwriting}; restore it` : `restore ${field}`}${target ? describeTarget(target) : ""}`;
      const help = `${remedy}, or force the change with the annotation \`${FORCE_ANNOTATION}: "true"\``;
      const message = `Forbidden: immutable field cannot be ${kind} ${values}`;
      this.certain.push({ rule: "immutable-field", ...located, message, help });
    }
  }

  /** For a gap that hides the new or the old values of a component. */
  reportHidden(place: Place, { name, type }: Use, paths: readonly Path[], doubt: string): void {
    const fields = listNames(new Set(paths.map(formatPath)), 5);
    const message = `the immutable values of component ${quote(name)} (${fields}) may change, since ${doubt}`;
    this.possible.push({
      rule: "possible-mutation",
      place,
      type,
      message,
      help: "make sure that the deployed values stay",
    });
  }
}
