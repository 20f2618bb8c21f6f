// Writes a decision as the AdmissionReview that the API server, and then kubectl, will pass on whole.
import type { Finding } from "../review/index.js";
import type { Subject } from "./request.js";

// Past 4,096 characters in all, the API server cuts each warning to 256 and drops the rest.
const WARNING_LENGTH = 256;
const WARNINGS_LENGTH = 4096;

export interface Answer {
  readonly refusals: readonly Finding[];
  readonly warnings: readonly string[];
  readonly annotations: Readonly<Record<string, string>> | undefined;
}

export function writeReply(subject: Subject, { refusals, warnings, annotations }: Answer): string {
  const response = {
    uid: subject.uid,
    allowed: refusals.length === 0,
    status: refusals.length === 0 ? undefined : refusal(subject, refusals),
    warnings: warnings.length === 0 ? undefined : fitWarnings(warnings),
    auditAnnotations: annotations,
  };
  return JSON.stringify({ apiVersion: subject.apiVersion, kind: "AdmissionReview", response });
}

/** The body of an HTTP error. The API server quotes its message, and applies `failurePolicy`. */
export function writeFailure(code: number, message: string): string {
  return JSON.stringify({ apiVersion: "v1", kind: "Status", status: "Failure", code, message });
}

/** The path, with the object if it is not the one under review, and the line if it is in a template. */
export function placeOf({ path, place, templateLine }: Finding): string {
  const object = place.object ? `${place.object.kind} ${JSON.stringify(place.object.name)} ` : "";
  return `${object}${path}${templateLine === undefined ? "" : `, line ${templateLine}`}`.trimEnd();
}

/** A finding as one warning, or as up to three if its rule or its help would be cut off. Each names the rule. */
export function warningsOf(finding: Finding): string[] {
  const { message, help, rule } = finding;
  const place = `${placeOf(finding) || "spec"}: `;
  const whole = `${place}${message}${help === undefined ? "" : `; ${help}`} [${rule}]`;
  if (whole.length <= WARNING_LENGTH) return [whole];
  return [
    ...withRule(place + message, rule),
    ...(help === undefined ? [] : [cutBefore(`${place}help: ${help}`, rule)]),
  ];
}

/** A text that is too long goes on in a second warning, since its end often says why it is no error. */
function withRule(text: string, rule: string): string[] {
  const code = ` [${rule}]`;
  if (text.length + code.length <= WARNING_LENGTH) return [text + code];
  const room = WARNING_LENGTH - code.length - " ...".length;
  const end = text.lastIndexOf(" ", room) > room / 2 ? text.lastIndexOf(" ", room) : room;
  return [`${text.slice(0, end)} ...${code}`, cutBefore(`... ${text.slice(end).trimStart()}`, rule)];
}

function cutBefore(text: string, rule: string): string {
  const code = ` [${rule}]`;
  return cut(text, WARNING_LENGTH - code.length) + code;
}

/** kubectl prints only the causes of an Invalid status, and other clients only its message, so both say it all. */
function refusal({ kind, name }: Subject, findings: readonly Finding[]): object {
  const causes = findings.map((finding) => {
    const { rule, message, help } = finding;
    return {
      reason: rule,
      field: oneLine(placeOf(finding)) || "spec",
      message: `${oneLine(message)} [${rule}]${help === undefined ? "" : `\n  help: ${oneLine(help)}`}`,
    };
  });
  const lines = causes.map(({ field, message }) => `\n* ${field}: ${message}`).join("");
  return {
    status: "Failure",
    code: 422,
    reason: "Invalid",
    message: `${kind} ${JSON.stringify(name)} is invalid:${lines}`,
    details: { group: "core.oam.dev", kind, name, causes },
  };
}

function fitWarnings(warnings: readonly string[]): string[] {
  const lines = [...new Set(warnings.map((warning) => cut(oneLine(warning), WARNING_LENGTH)))];
  let left = WARNINGS_LENGTH - WARNING_LENGTH;
  const overflow = lines.findIndex((line) => {
    left -= line.length;
    return left < 0;
  });
  if (overflow < 0) return lines;
  return [...lines.slice(0, overflow), `and ${lines.length - overflow} more; \`velagate validate\` shows them all`];
}

/** The API server drops a warning that holds a control character, and a terminal would obey it. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}\p{Cs}]+/gu, " ");
}

function cut(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 3).replace(/\p{Cs}$/u, "")}...`;
}
