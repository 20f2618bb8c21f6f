// Requests and limits, of a container and of a whole pod.
import { didYouMeanValue } from "../../../base/nearest.js";
import { quote } from "../../../base/shape.js";
import type { Field, Rule } from "../../field.js";
import { qualifiedName } from "../../formats/names.js";
import { Quantity } from "../../formats/quantity.js";
import { all, each, eachKey, struct } from "../rule.js";

const COMPUTE = ["cpu", "memory", "ephemeral-storage"];

/** The objects that a quota can count by a name without a prefix. */
export const COUNTED = [
  "pods",
  "services",
  "services.nodeports",
  "services.loadbalancers",
  "secrets",
  "configmaps",
  "persistentvolumeclaims",
  "replicationcontrollers",
  "resourcequotas",
];

const isHugePages = (name: string): boolean => name.startsWith("hugepages-");

/** A resource that Kubernetes does not know by itself, such as `nvidia.com/gpu`. */
const isExtended = (name: string): boolean => name.includes("/") && !name.includes("kubernetes.io/");

/** Whether a request may be below its limit. */
export const mayOvercommit = (name: string): boolean => !isExtended(name) && !isHugePages(name);

/** A name is one of `standard`, matches `hugePages`, or has a prefix. */
export function resourceName(standard: readonly string[], hugePages: RegExp): Rule {
  return (field) => {
    const { text } = field;
    if (standard.includes(text)) return;
    if (text.includes("/") || hugePages.test(text)) return qualifiedName(field);
    const help = didYouMeanValue(text, standard) ?? "any other resource has a prefix, as `nvidia.com/gpu` has";
    field.refuse(`${quote(text)} is not a resource that can be named here`, { help });
  };
}

export const containerResourceName: Rule = all(resourceName(COMPUTE, /^hugepages-/), (field) => {
  if (isExtended(field.text) && field.text.startsWith("requests.")) field.refuse("only a quota can name `requests.`");
});

/** For an entry of a map of resources. */
export const resourceAmount: Rule = (entry) => {
  const { text, milli } = entry.quantity as Quantity;
  const name = entry.key as string;
  const isCount = (isExtended(name) && !name.startsWith("requests.")) || COUNTED.includes(name);
  if (milli < 0) entry.refuse(`expected 0 or more, got ${text}`);
  else if (isCount && milli % 1000 !== 0) entry.refuse(`expected a whole number of ${entry.label}, got ${text}`);
};

export const positiveQuantity: Rule = (field) => {
  const { quantity } = field;
  if (quantity && quantity.milli <= 0) field.refuse(`expected more than 0, got ${quantity.text}`);
};

export const notNegativeQuantity: Rule = (field) => {
  const { quantity } = field;
  if (quantity && quantity.milli < 0) field.refuse(`expected 0 or more, got ${quantity.text}`);
};

function wholePages(entry: Field): void {
  if (!isHugePages(entry.key as string)) return;
  const { text, milli } = entry.quantity as Quantity;
  const page = Quantity.parse((entry.key as string).slice("hugepages-".length));
  if (!page || page.milli <= 0 || page.milli % 1000 !== 0) entry.asKey.refuse(`${entry.label} names no page size`);
  else if (Math.ceil(milli / 1000) % (page.milli / 1000) !== 0) entry.refuse(`${text} is no multiple of ${page.text}`);
}

function requestFitsLimit(request: Field): void {
  const name = request.key as string;
  const limit = request.parent.parent.at("limits", name);
  const [asked, most] = [request.quantity as Quantity, limit.quantity];
  if (mayOvercommit(name)) {
    if (!most || asked.milli <= most.milli) return;
    const help =
      most.text.endsWith("m") && name !== "cpu" ? "`m` means thousandths; megabytes are `M` or `Mi`" : undefined;
    request.refuse(`the ${name} request ${asked.text} is above its limit ${most.text}`, { help, related: [limit] });
  } else if (asked.milli !== most?.milli) {
    request.refuse(`a request for ${request.label} needs a limit of the same amount`, { related: [limit] });
  }
}

function hugePagesNeedCompute(...lists: Field[]): void {
  for (const list of lists) {
    const pages = list.parts.find((entry) => entry.isSurelySet && isHugePages(entry.key as string));
    if (!pages) continue;
    if (lists.some((each) => each.at("cpu").isSet || each.at("memory").isSet)) return;
    pages.refuse("huge pages need `cpu` or `memory` beside them");
    return;
  }
}

const amounts = all(each(resourceAmount), each(wholePages));
const containerAmounts = all(eachKey(containerResourceName), amounts);

/** What a runtime adds to each pod. */
export const overhead: Rule = all(containerAmounts, (list) => hugePagesNeedCompute(list));

const requestsFitLimits: Rule = (resources) => resources.at("requests").each(requestFitsLimit);

export const containerResources: Rule = struct(
  { limits: containerAmounts, requests: containerAmounts },
  requestsFitLimits,
  (resources) => resources.parts.length > 0 && hugePagesNeedCompute(resources.at("limits"), resources.at("requests")),
);

/** The most that the pod's containers ask for at one time, in thousandths. Sidecars stay, other init containers end. */
function totalOf(spec: Field, list: string, name: string): number {
  spec.inspection.budget.spend(spec.at("containers").parts.length + spec.at("initContainers").parts.length);
  const amountOf = (container: Field): number => container.at("resources", list, name).quantity?.milli ?? 0;
  let running = 0;
  let peak = 0;
  for (const container of spec.at("initContainers").parts) {
    peak = Math.max(peak, running + amountOf(container));
    if (container.at("restartPolicy").text === "Always") running += amountOf(container);
  }
  for (const container of spec.at("containers").parts) running += amountOf(container);
  return Math.max(peak, running);
}

function coversContainers(entry: Field, list: string): void {
  const { text, milli } = entry.quantity as Quantity;
  if (totalOf(entry.parent.parent.parent, list, entry.key as string) <= milli) return;
  entry.refuse(`the ${list} of the containers for ${entry.label} add up to more than the pod's ${text}`);
}

function limitCoversContainers(limit: Field): void {
  const name = limit.key as string;
  const { text, milli } = limit.quantity as Quantity;
  const spec = limit.parent.parent.parent;
  if (isHugePages(name)) {
    coversContainers(limit, "limits");
    return;
  }
  // A Pod's request defaults to what its containers ask for.
  if (spec.parent === spec.root && !limit.parent.parent.at("requests", name).isSet) coversContainers(limit, "requests");
  spec.at("containers").each((container) => {
    const own = container.at("resources", "limits", name);
    if (own.quantity && own.quantity.milli > milli)
      own.refuse(`the limit is above the pod's ${text}`, { related: [limit] });
  });
}

const podResourceName: Rule = (field) => {
  if (field.text === "cpu" || field.text === "memory" || isHugePages(field.text)) return;
  field.refuse("a whole pod can only have `cpu`, `memory` and huge pages");
};

const podAmounts = all(eachKey(podResourceName), amounts);

export const podResources: Rule = struct(
  {
    // A new object is refused even for an empty list.
    claims: (claims) =>
      (claims.isSet || !claims.inspection.live) && claims.refuse("`claims` cannot be set for a whole pod"),
    limits: all(podAmounts, each(limitCoversContainers)),
    requests: all(
      podAmounts,
      each((request) => coversContainers(request, "requests")),
    ),
  },
  requestsFitLimits,
  // A Pod may take the missing request from its containers.
  (resources) =>
    resources.parent.parent === resources.root ||
    hugePagesNeedCompute(resources.at("limits"), resources.at("requests")),
);
