// Keeps a Secret's data out of the findings that quote a property. Those about objects never hold it.
import { type Data, dataAt, isDataObject } from "../base/data.js";
import type { Problem } from "../diagnostics/problem.js";
import { hasTag } from "../diagnostics/rules/index.js";
import { textAt } from "../oam/definition.js";
import type { Version } from "./version.js";

const HIDDEN = "(hidden)";
/** A shorter text may be part of a Secret's value by chance. */
const SHORTEST_PART = 6;
const QUOTED_OR_NUMBER = /"(?:[^"\\]|\\.)*"|(?<![\w[.])\d+(?:\.\d+)?\b/g;
/** Such as `trait "storage" of component "web": `. */
const SUBJECT = /^(?:trait "[^"]*" of )?(?:component|policy|step) "[^"]*": /;
/** Where a template does not render, only a property's name can tell where its value was to go. */
const TELLING_NAME = /^stringData$|passw(or)?d$|token$|(secret|api|private)_?key$|credentials?$/i;

function textsIn(data: Data | undefined): string[] {
  if (typeof data === "string" || typeof data === "number") return [String(data)];
  return Array.isArray(data) || isDataObject(data) ? Object.values(data).flatMap(textsIn) : [];
}

/** By the type of the definition that makes the Secret. */
function secretValues(versions: readonly (Version | undefined)[]): Map<string | undefined, string[]> {
  const values = new Map<string | undefined, string[]>();
  for (const { object, maker } of versions.flatMap((version) => version?.objects() ?? [])) {
    if (object.kind !== "Secret") continue;
    const encoded = textsIn(object.data);
    const own = [
      ...textsIn(object.stringData),
      ...encoded,
      ...encoded.map((text) => Buffer.from(text, "base64").toString()),
    ];
    values.set(maker.use.type, [...(values.get(maker.use.type) ?? []), ...own]);
  }
  return values;
}

function namedAsSecret({ place, type }: Problem, { scope, plan }: Version): string[] {
  const below = place.path.slice(place.path.indexOf("properties")).map(String);
  const isData = below.includes("data") && below.some((key) => /^secrets?$/i.test(key));
  if (place.object || !(isData || below.some((key) => TELLING_NAME.test(key)))) return [];
  const uses = [
    ...plan.deliveries.flatMap(({ component, traits }) => [component, ...traits]),
    ...plan.policies,
    ...plan.steps,
  ];
  const use = uses.find((each) => each.type === type);
  const makesSecrets = use && textAt(scope.resolve(use)?.spec, "schematic", "cue", "template")?.includes('"Secret"');
  return makesSecrets ? textsIn(dataAt(scope.application.spec as Data, place.path.slice(1))) : [];
}

function hide(text: string, secrets: readonly string[]): string {
  const subject = SUBJECT.exec(text)?.[0] ?? "";
  const escaped = secrets.map((secret) => JSON.stringify(secret).slice(1, -1));
  const rest = text.slice(subject.length).replace(QUOTED_OR_NUMBER, (token) => {
    // A long value is quoted only up to some length.
    const inner = token.replace(/^"|(\.\.\.|…)?"$/g, "");
    const isSecret = escaped.some((each) => each === inner || (inner.length >= SHORTEST_PART && each.includes(inner)));
    return isSecret && inner !== "" ? HIDDEN : token;
  });
  return subject + rest;
}

const quotesProperties = ({ rule, place }: Problem): boolean =>
  !place.isSecret && (hasTag(rule, "aboutUpdates") || hasTag(rule, "aboutAValue") || hasTag(rule, "stopsRendering"));

/** @param before The version before an update. */
export function withoutSecrets(problems: readonly Problem[], version: Version, before?: Version): readonly Problem[] {
  if (!problems.some(quotesProperties)) return problems;
  const values = secretValues([version, before]);
  return problems.map((problem) => {
    const secrets = quotesProperties(problem)
      ? [...(values.get(problem.type) ?? []), ...namedAsSecret(problem, version)]
      : [];
    if (secrets.length === 0) return problem;
    const [message, help] = [hide(problem.message, secrets), problem.help && hide(problem.help, secrets)];
    if (message === problem.message && help === problem.help) return problem;
    return { ...problem, message, help, place: { ...problem.place, isSecret: true } };
  });
}
