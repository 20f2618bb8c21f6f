// The status blocks of a component or trait, evaluated as KubeVela's controller does.
import { type Data, type DataObject, merged, setOwn, Unknown } from "../base/data.js";
import type { Dialect } from "../cue/dialect.js";
import { describe } from "../cue/eval/describe.js";
import { locateConflict, toConcrete, toData } from "../cue/eval/export.js";
import { isRegular } from "../cue/eval/label.js";
import { arcsOf, concrete } from "../cue/eval/lookup.js";
import { withDialect } from "../cue/eval/run.js";
import { Bottom } from "../cue/eval/value.js";
import { Presence, type Vertex } from "../cue/eval/vertex.js";
import { SourceError } from "../cue/syntax/source-error.js";
import type { Definition } from "../oam/definition.js";
import { type StatusBlock, statusBlockOf } from "../oam/status-blocks.js";
import { syntaxOf } from "../oam/syntax.js";
import { type TemplateHost, templateOf } from "../oam/template.js";
import { detailText } from "./detail-text.js";

/** What a block is given. `context` has the live objects under `output` and `outputs`. */
export interface StatusInput {
  readonly context: DataObject;
  /** As written, without the template's defaults. */
  readonly parameter: DataObject | undefined;
}

export interface Status {
  readonly healthy: boolean | Unknown;
  readonly message: string | Unknown;
  readonly details: Readonly<Record<string, string>>;
  /** Why a block gave no result. KubeVela only logs this. */
  readonly faults: Partial<Record<StatusBlock, string>>;
}

/** KubeVela drops a detail whose name has this many bytes. */
const LONG_DETAIL_NAME = 32;

/** One run of the three blocks. Each block sees the results of those before it under `context.status`. */
class StatusRun {
  readonly faults: Status["faults"] = {};
  readonly status: DataObject = {};

  constructor(
    private readonly definition: Definition,
    private readonly input: StatusInput,
    private readonly host: TemplateHost,
  ) {}

  details(): Record<string, string> {
    const root = this.evaluate("details");
    const shown: Record<string, string> = {};
    if (!root) return shown;
    const passedOn: DataObject = {};
    for (const arc of arcsOf(root)) {
      const name = arc.label as string;
      if (!isDetail(arc, name)) continue;
      const value = arc.doubt ?? toConcrete(arc);
      if (!(value instanceof Bottom)) setOwn(passedOn, name, value instanceof Unknown ? value : toData(arc, []));
      if (!name.startsWith("$")) setOwn(shown, name, detailText(value));
    }
    this.status.details = root.unknown ?? passedOn;
    return shown;
  }

  /** The value of `field`, or `fallback` if the block fails or gives a value of another type. */
  result<T extends boolean | string>(block: StatusBlock, field: string, fallback: T): T | Unknown {
    const root = this.evaluate(block);
    if (!root) return fallback;
    const arc = root.find(field);
    if (arc?.presence === Presence.Doubtful) return arc.doubt as Unknown;
    const value = arc?.presence === Presence.Regular ? concrete(arc) : root.unknown;
    if (value instanceof Unknown || typeof value === typeof fallback) return value as T | Unknown;
    const wanted = typeof fallback === "string" ? "a string" : "true or false";
    if (value === undefined) this.faults[block] = `it sets no \`${field}\``;
    else if (value instanceof Bottom) this.faults[block] = `\`${field}\` has no value: ${value.message}`;
    else this.faults[block] = `\`${field}\` is ${describe(value)}, and must be ${wanted}`;
    return fallback;
  }

  private evaluate(block: StatusBlock): Vertex | undefined {
    const text = statusBlockOf(this.definition, block);
    const root = text && this.instantiate(text, block === "healthPolicy");
    if (typeof root !== "string") return root;
    this.faults[block] = root;
    return undefined;
  }

  /** @returns The block's value, or why KubeVela gives up on all of it. */
  private instantiate(block: Definition, isHealthPolicy: boolean): Vertex | string {
    const syntax = syntaxOf(block);
    const provider =
      syntax instanceof SourceError ? undefined : syntax.imports.find(({ path }) => /^vela\//.test(path));
    if (provider) return `a status block cannot import "${provider.path}"`;
    const template = templateOf(block, this.host);
    if (template instanceof SourceError) return `it does not compile: ${template.message}`;
    const { context, parameter = null } = this.input;
    const status: Data = { ...this.status };
    const root = template.instantiate(parameter ?? {}, merged(context, { parameter, status }));
    const flaw = locateConflict(root) ?? (root.error && { path: [], error: root.error });
    if (!flaw || (isHealthPolicy && this.host.target?.has("strictHealthPolicy") === false)) return root;
    return flaw.path.length > 0 ? `\`${flaw.path.join(".")}\` fails: ${flaw.error.message}` : flaw.error.message;
  }
}

function isDetail(arc: Vertex, name: string): boolean {
  if (arc.presence > Presence.Doubtful || !isRegular(name) || name === "context" || name === "parameter") return false;
  if (Buffer.byteLength(name) >= LONG_DETAIL_NAME) return false;
  const attributes = arc.conjuncts.flatMap(({ field }) => field?.syntax?.attributes ?? []);
  return name.startsWith("$") || !attributes.some((each) => each.name === "local" || each.name === "private");
}

/**
 * Call it within a budget. Where the input has unknown parts, the results may be unknown too.
 * @param messageDialect The CUE that evaluates the message, if it is not that of the other blocks.
 */
export function evaluateStatus(
  definition: Definition,
  input: StatusInput,
  host: TemplateHost,
  messageDialect?: Dialect,
): Status {
  const run = new StatusRun(definition, input, host);
  const details = run.details();
  const healthy = statusBlockOf(definition, "healthPolicy")
    ? run.result<boolean>("healthPolicy", "isHealth", false)
    : true;
  run.status.healthy = healthy instanceof Unknown ? new Unknown(healthy.reason, true) : healthy;
  const readMessage = (): string | Unknown => run.result<string>("customStatus", "message", "");
  const message = messageDialect ? withDialect(messageDialect, readMessage) : readMessage();
  return { healthy, message, details, faults: run.faults };
}
