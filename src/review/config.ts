import { formatPath, getOwn, type Path } from "../base/data.js";
import { didYouMean } from "../base/nearest.js";
import { shapeFaults } from "../base/shape.js";
import type { RuleCode } from "../diagnostics/problem.js";
import { namesOf, RULES } from "../diagnostics/rules/index.js";
import type { Severity } from "../diagnostics/rules/rule.js";
import { checkSize } from "../oam/application.js";
import { withoutVersion } from "../oam/definition.js";
import { releaseOf } from "../oam/releases.js";
import { validate } from "./config.schema.js";

/** What the webhook does with an error: refuse, admit with a warning, or admit and only record it. */
export type Mode = "enforce" | "warn" | "audit";

export interface Settings {
  readonly mode?: Mode;
  /** Whether Applications may use the types that these settings cover, and if not, what to tell the user. */
  readonly allowed?: boolean;
  readonly reason?: string;
  /** `false` is what some YAML readers make of `off`. */
  readonly rules?: Readonly<Partial<Record<RuleCode, Severity | "off" | false>>>;
}

export interface SettingsByType extends Settings {
  /** By `type@version`, `type` or `*`. */
  readonly types?: Readonly<Record<string, Settings>>;
}

export interface Subjects {
  readonly users?: readonly string[];
  readonly groups?: readonly string[];
}

/** The one config file. Plain data, so it can cross threads; `{}` is the default. */
export interface Config extends SettingsByType {
  readonly namespaces?: Readonly<Record<string, SettingsByType>>;
  /** Whose requests the webhook always admits. */
  readonly exempt?: Subjects;
  /** Who may use the force annotation. If absent, anyone. */
  readonly force?: Subjects;
  /** What is known of the clusters that topologies deploy to, by name or `*`. */
  readonly clusters?: Readonly<Record<string, { readonly kubernetesVersion?: string }>>;
  /** The release to judge by, as for `--kubevela`. */
  readonly kubevela?: string;
  /** Paths, as for `-d`. */
  readonly definitions?: readonly string[];
  readonly builtins?: { readonly repository?: string; readonly version?: string };
  /** Addons whose definitions are pulled like the built-in ones. */
  readonly addons?: readonly { readonly name: string; readonly repository?: string; readonly version?: string }[];
  /** Inputs to leave out, as patterns in the form of `.gitignore`. */
  readonly exclude?: readonly string[];
}

/** The message begins with the path. */
export class ConfigError extends Error {
  constructor(
    readonly path: Path,
    message: string,
    help?: string,
  ) {
    super(`${path.length > 0 ? `${formatPath(path)}: ` : ""}${message}${help ? ` (${help})` : ""}`);
  }
}

function checkRuleCodes(settings: SettingsByType, path: Path): void {
  for (const code of Object.keys(settings.rules ?? {})) {
    if (Object.hasOwn(RULES, code)) continue;
    throw new ConfigError([...path, "rules", code], `unknown rule \`${code}\``, didYouMean(code, Object.keys(RULES)));
  }
  for (const [type, inner] of Object.entries(settings.types ?? {})) checkRuleCodes(inner, [...path, "types", type]);
}

/** Checks what a config file holds. An empty file is the default. @throws ConfigError */
export function parseConfig(data: unknown): Config {
  checkSize(data);
  // A section whose lines are all commented out reads as null.
  const pruned: unknown = JSON.parse(JSON.stringify(data ?? {}, (_, value) => value ?? undefined));
  if (!validate(pruned)) {
    const [{ path, message, help }] = shapeFaults(validate.errors, pruned);
    throw new ConfigError(path, message, help);
  }
  const config = pruned as Config;
  if (config.kubevela !== undefined && !releaseOf(config.kubevela))
    throw new ConfigError(["kubevela"], "this is no version", "write it as in 1.10 or 1.10.9");
  checkRuleCodes(config, []);
  for (const [name, inner] of Object.entries(config.namespaces ?? {})) checkRuleCodes(inner, ["namespaces", name]);
  return config;
}

/** The settings that apply, the most specific first. */
function settingsFor(config: Config, namespace: string, type: string | undefined): Settings[] {
  const typeKeys = type === undefined ? ["*"] : [type, withoutVersion(type), "*"];
  return [getOwn(config.namespaces ?? {}, namespace) ?? {}, config].flatMap((level) => [
    ...typeKeys.flatMap((key) => getOwn(level.types ?? {}, key) ?? []),
    level,
  ]);
}

export function modeFor(config: Config, namespace: string, type?: string): Mode {
  return settingsFor(config, namespace, type).find(({ mode }) => mode)?.mode ?? "enforce";
}

/** A quick look that spares most reviews the search for forbidden types. */
export function mayForbidTypes(config: Config, namespace: string): boolean {
  return [getOwn(config.namespaces ?? {}, namespace), config].some((level) => level?.types || level?.allowed === false);
}

/** The settings that forbid a type, if any do. */
export function denialFor(config: Config, namespace: string, type: string): Settings | undefined {
  const deciding = settingsFor(config, namespace, type).find(({ allowed }) => allowed !== undefined);
  return deciding?.allowed === false ? deciding : undefined;
}

export function severityFor(config: Config, rule: RuleCode, namespace: string, type?: string): Severity | "off" {
  for (const { rules } of settingsFor(config, namespace, type)) {
    const name = rules && namesOf(rule).find((each) => rules[each] !== undefined);
    if (name) return rules[name] || "off";
  }
  return RULES[rule].severity;
}
