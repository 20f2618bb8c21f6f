// The forms of names, keys and paths.
import { quote } from "../../base/shape.js";
import type { Field, Rule } from "../field.js";

interface NameForm {
  /** Completes "is not a valid". */
  readonly noun: string;
  readonly longest: number;
  readonly pattern: { test(text: string): boolean };
  readonly help: string;
}

export type NameRule = Rule & { accepts(text: string): boolean };

/** The name as Kubernetes would like it: `My_App` becomes `my-app`. */
function tamed(text: string): string {
  const dashed = text.replace(/([a-z\d])([A-Z])/g, "$1-$2").toLowerCase();
  return dashed.replace(/[^a-z\d]+/g, "-").replace(/^-|-$/g, "");
}

function nameRule({ noun, longest, pattern, help }: NameForm): NameRule {
  // The length comes first, so that no pattern sees long text.
  const accepts = (text: string): boolean => text.length <= longest && pattern.test(text);
  const rule = (field: Field): void => {
    const { text } = field;
    if (accepts(text)) return;
    if (text.length > longest) {
      field.refuse(`${quote(text)} has ${text.length} characters, but a ${noun} may have at most ${longest}`);
      return;
    }
    const example = tamed(text);
    const advice = example !== "" && accepts(example) ? `${help}, as in \`${example}\`` : help;
    field.refuse(`${quote(text)} is not a valid ${noun}`, { help: advice });
  };
  return Object.assign(rule, { accepts });
}

const LABEL = /^[a-z\d](?:[-a-z\d]*[a-z\d])?$/;
const SUBDOMAIN = /^[a-z\d](?:[-a-z\d]*[a-z\d])?(?:\.[a-z\d](?:[-a-z\d]*[a-z\d])?)*$/;
const LABEL_VALUE = /^(?:[A-Za-z\d](?:[-\w.]*[A-Za-z\d])?)?$/;
const ENDS = "with a letter or digit at each end";

export const dnsLabel = nameRule({
  noun: "name",
  longest: 63,
  pattern: LABEL,
  help: `use lower-case letters, digits and \`-\`, ${ENDS}`,
});

/** The stricter label of RFC 1035. */
export const letterFirstLabel = nameRule({
  noun: "name",
  longest: 63,
  pattern: /^[a-z](?:[-a-z\d]*[a-z\d])?$/,
  help: "start with a lower-case letter, go on with those, digits and `-`, and do not end with `-`",
});

const SUBDOMAIN_HELP = `use lower-case letters, digits, \`-\` and \`.\`, ${ENDS}`;

export const dnsSubdomain = nameRule({ noun: "name", longest: 253, pattern: SUBDOMAIN, help: SUBDOMAIN_HELP });

export const hostName = nameRule({ noun: "host name", longest: 253, pattern: SUBDOMAIN, help: SUBDOMAIN_HELP });

export const wildcardHost = nameRule({
  noun: "host name",
  longest: 253,
  pattern: { test: (text) => SUBDOMAIN.test(text.replace(/^\*\./, "")) },
  help: "give lower-case letters, digits, `-` and `.` alone, without a scheme, port or path. It may start with `*.`",
});

export const searchDomain = nameRule({
  noun: "search domain",
  longest: 253,
  pattern: { test: (text) => text.split(".").every((part) => /^_?[a-z\d](?:[-_a-z\d]*[a-z\d])?$/.test(part)) },
  help: `use lower-case letters, digits, \`-\`, \`_\` and \`.\`, ${ENDS}`,
});

export const labelValue = nameRule({
  noun: "label value",
  longest: 63,
  pattern: LABEL_VALUE,
  help: `use letters, digits, \`-\`, \`_\` and \`.\`, ${ENDS}`,
});

/** A label value that is not empty, perhaps after a subdomain and a slash. */
const QUALIFIED_NAME = new RegExp(
  `^(?:(?=[^/]{1,253}/)${SUBDOMAIN.source.slice(1, -1)}/)?[A-Za-z\\d](?:[-\\w.]{0,61}[A-Za-z\\d])?$`,
);

const QUALIFIED = {
  longest: 253 + 1 + 63,
  pattern: QUALIFIED_NAME,
  help: `use at most 63 letters, digits, \`-\`, \`_\` and \`.\`, ${ENDS}, perhaps after a prefix such as \`example.com/\``,
};

export const qualifiedName = nameRule({ ...QUALIFIED, noun: "name" });
export const labelKey = nameRule({ ...QUALIFIED, noun: "label key" });

/** Unlike in a label key, the prefix may have capitals. */
export const anyCaseKey = nameRule({
  ...QUALIFIED,
  noun: "key",
  pattern: { test: (text) => QUALIFIED_NAME.test(text.toLowerCase()) },
});

export const portName = nameRule({
  noun: "port name",
  longest: 15,
  pattern: /^(?=.*[a-z])[a-z\d]+(?:-[a-z\d]+)*$/,
  help: "use lower-case letters, digits and single `-` between them, with at least one letter",
});

export const configKey = nameRule({
  noun: "key",
  longest: 253,
  pattern: /^(?!\.\.|\.$)[-.\w]+$/,
  help: "use letters, digits, `-`, `_` and `.`, and do not start with `..`",
});

const ENDLESS = Number.POSITIVE_INFINITY;

export const pathSegment = nameRule({
  noun: "name",
  longest: ENDLESS,
  pattern: /^(?!\.\.?$)[^/%]*$/,
  help: "leave out `/` and `%`, and do not use `.` or `..`",
});

export const envName = nameRule({
  noun: "variable name",
  longest: ENDLESS,
  pattern: /^[ -<>-~]+$/,
  help: "use printable ASCII characters other than `=`",
});

export const strictEnvName = nameRule({
  noun: "variable name",
  longest: ENDLESS,
  pattern: /^(?!\.\.|\.$)[-._a-zA-Z][-.\w]*$/,
  help: "use letters, digits, `_`, `-` and `.`, and do not start with a digit",
});

export const headerName = nameRule({
  noun: "header name",
  longest: ENDLESS,
  pattern: /^[-A-Za-z\d]+$/,
  help: "use letters, digits and `-`",
});

export const sysctlName = nameRule({
  noun: "sysctl name",
  longest: 253,
  pattern: { test: (text) => text.split(/[./]/).every((part) => /^[a-z\d](?:[-_a-z\d]*[a-z\d])?$/.test(part)) },
  help: "write it as `net.core.somaxconn`",
});

export const driverName = nameRule({
  noun: "driver name",
  longest: 63,
  pattern: { test: (text) => SUBDOMAIN.test(text.toLowerCase()) },
  help: `use letters, digits, \`-\` and \`.\`, ${ENDS}`,
});

export function controllerName(longest: number): Rule {
  const test = (text: string): boolean =>
    /^[^/]+\/[-\w/.~%!$&'()*+,;=:]+$/.test(text) && dnsSubdomain.accepts(text.slice(0, text.indexOf("/")));
  const help = "write a domain and a path, such as `example.com/controller`";
  return nameRule({ noun: "controller name", longest, pattern: { test }, help });
}

export const noBacksteps: Rule = (field) => {
  if (field.text.split("/").includes("..")) field.refuse(`the path ${quote(field.text)} cannot contain \`..\``);
};

export const relativePath: Rule = (field) => {
  if (!field.text.startsWith("/")) noBacksteps(field);
  else field.refuse(`the path ${quote(field.text)} has to be relative`, { help: "remove the `/` at its start" });
};

export const absolutePath: Rule = (field) => {
  if (!field.text.startsWith("/")) field.refuse(`the path ${quote(field.text)} has to start with \`/\``);
};

/** A file in a volume that the kubelet fills. Names that start with `..` are the kubelet's own. */
export const volumeFilePath: Rule = (field) => {
  if (field.text.startsWith("..")) field.refuse(`the path ${quote(field.text)} cannot start with \`..\``);
  else relativePath(field);
};
