// Job and CronJob.
import { quote } from "../../base/shape.js";
import { checkFrozen, checkNotLost, differences, frozen, liveOf } from "../changes.js";
import { attempt, type Field, Index, nameOf, type Rule, UNKNOWN } from "../field.js";
import { scheduleFlaw, timeZone } from "../formats/cron.js";
import { controllerName, dnsLabel, dnsSubdomain, qualifiedName } from "../formats/names.js";
import { isDroppedRestartPolicy } from "./core/containers.js";
import { podTemplate } from "./core/pod-spec.js";
import { differsInNodesAlone } from "./core/scheduling.js";
import { checkSelects, labelSelector } from "./metadata.js";
import {
  all,
  atLeastOne,
  atMostBytes,
  atMostItems,
  demand,
  each,
  exactlyOne,
  forbid,
  forbidden,
  gated,
  type KindRules,
  notNegative,
  oneOf,
  required,
  resolve,
  struct,
} from "./rule.js";

const isIndexed = (spec: Field): boolean => spec.at("completionMode").text === "Indexed";

const needsIndexes: Rule = (field) => {
  if (!isIndexed(field.parent))
    forbid(field, "unless `completionMode` is `Indexed`", field.parent.at("completionMode"));
};

function checkAtMost(field: Field, most: number, why: string, ...related: Field[]): void {
  field.check(() => field.number > most && field.refuse(`${field.label} can be at most ${most} ${why}`, { related }));
}

function indexedLimits(mode: Field): void {
  if (mode.text !== "Indexed") return;
  const spec = mode.parent;
  const [completions, parallelism, failed] = [
    spec.at("completions"),
    spec.at("parallelism"),
    spec.at("maxFailedIndexes"),
  ];
  // A Job that gives neither number has one completion. The template in a CronJob has no such default.
  if (spec.parent !== spec.root || parallelism.isSet) demand(completions, "in an indexed Job", mode);
  const isHuge = completions.number > 100_000 && spec.at("backoffLimitPerIndex").isSet;
  const [most, why] = isHuge ? [10_000, "with so many completions"] : [100_000, "in an indexed Job"];
  if (isHuge) demand(failed, why, completions);
  checkAtMost(parallelism, most, why, mode);
  checkAtMost(failed, Math.min(most, completionsOf(spec)), isHuge ? why : "with these completions", completions);
}

const completionsOf = (spec: Field): number => (spec.at("completions").isSet ? spec.at("completions").number : 1);

function exitCodes(values: Field): void {
  values.each((code) => {
    const before = values.at((code.key as number) - 1);
    if (before.isSet && before.number >= code.number)
      code.refuse("the exit codes have to rise, each given once", { related: [before] });
    if (code.number === 0 && values.parent.at("operator").text === "In") code.refuse("the exit code 0 is no failure");
  });
}

const failureRule = struct(
  {
    action: oneOf("FailJob", "FailIndex", "Ignore", "Count"),
    onExitCodes: struct(
      { operator: oneOf("In", "NotIn"), values: all(atMostItems(255), exitCodes) },
      required("operator", "values"),
    ),
    onPodConditions: all(
      atMostItems(20),
      each(struct({ type: qualifiedName, status: oneOf("True", "False", "Unknown") }, required("type"))),
    ),
  },
  required("action"),
  exactlyOne("onExitCodes", "onPodConditions"),
);

function failurePolicySuitsJob(policy: Field): void {
  const spec = policy.parent;
  const pod = spec.at("template", "spec");
  const containers = new Index([pod.at("containers"), pod.at("initContainers")], nameOf);
  policy.at("rules").each((rule) => resolve(rule.at("onExitCodes", "containerName"), containers, "container"));
  policy.at("rules").each((rule) => {
    const action = rule.at("action");
    if (action.text === "FailIndex") demand(spec.at("backoffLimitPerIndex"), "for the action `FailIndex`", action);
  });
  for (const [field, unfit, fit] of [
    [pod.at("restartPolicy"), "OnFailure", "Never"],
    [spec.at("podReplacementPolicy"), "TerminatingOrFailed", "Failed"],
  ] as const) {
    if (field.value === unfit)
      field.refuse(`${field.label} has to be \`${fit}\` in a Job with a \`podFailurePolicy\``, { related: [policy] });
  }
}

/** How many indexes a list such as `1,3-5` names, or `undefined` if they do not rise or pass the last index. */
function countIndexes(text: string, completions: number): number | undefined {
  let last = -1;
  let count = 0;
  for (const interval of text === "" ? [] : text.split(",")) {
    const [from, to] = /^\+?(\d+)(?:-\+?(\d+))?$/.exec(interval)?.slice(1).map(Number) ?? [];
    const end = Number.isNaN(to) ? from : to;
    if (!(from > last) || to <= from || end >= completions) return undefined;
    count += end - from + 1;
    last = end;
  }
  return count;
}

function canSucceed(rule: Field): void {
  const spec = rule.parent.parent.parent;
  const [indexes, completions] = [rule.at("succeededIndexes"), spec.at("completions")];
  const count = indexes.isSet ? countIndexes(indexes.text, completionsOf(spec)) : completionsOf(spec);
  if (count !== undefined) checkAtMost(rule.at("succeededCount"), count, "with these indexes", indexes, completions);
  else
    indexes.refuse(`expected rising indexes below \`completions\`, such as \`0,2-4\`, got ${quote(indexes.text)}`, {
      related: [completions],
    });
}

const successRule = struct(
  { succeededCount: notNegative, succeededIndexes: atMostBytes(64 * 1024) },
  atLeastOne("succeededCount", "succeededIndexes"),
  canSucceed,
);

function runsToAnEnd(template: Field): void {
  const policy = template.at("spec", "restartPolicy");
  if (policy.text === "Always") policy.refuse("the pods of a Job need `restartPolicy: Never` or `OnFailure`");
}

const JOB_MEMBERS = {
  parallelism: notNegative,
  completions: notNegative,
  activeDeadlineSeconds: notNegative,
  backoffLimit: notNegative,
  ttlSecondsAfterFinished: notNegative,
  backoffLimitPerIndex: all(notNegative, needsIndexes),
  maxFailedIndexes: all(
    notNegative,
    (field) => field.isSet && demand(field.parent.at("backoffLimitPerIndex"), `beside ${field.label}`, field),
  ),
  managedBy: controllerName(63),
  completionMode: all(oneOf("NonIndexed", "Indexed"), indexedLimits),
  podReplacementPolicy: oneOf("TerminatingOrFailed", "Failed"),
  podFailurePolicy: struct({ rules: all(atMostItems(20), each(failureRule)) }, failurePolicySuitsJob),
  successPolicy: struct({ rules: all(atMostItems(20), each(successRule)) }, required("rules"), needsIndexes),
  template: all(podTemplate, runsToAnEnd),
};

const NAME_LABELS = ["job-name", "batch.kubernetes.io/job-name"];
const UID_LABELS = ["controller-uid", "batch.kubernetes.io/controller-uid"];

/** The API server labels the pods with the Job's name and its UID, and selects them by those labels. */
function generatedLabelsStand(spec: Field): void {
  const labels = spec.at("template", "metadata", "labels");
  const name = spec.root.at("metadata", "name");
  const uid = spec.inspection.live ? UNKNOWN : "a UID that nobody can know";
  const generated = (key: string): Field =>
    labels.at(key).holding(NAME_LABELS.includes(key) ? name.value : UID_LABELS.includes(key) ? uid : undefined);
  name.check(() => checkLength(name, 63, "Job"));
  labels.each((label) => {
    const own = generated(label.key as string);
    if (own.isSet && own.text !== label.text)
      label.refuse(`Kubernetes sets the label ${label.label} of a Job's pods itself`);
  });
  checkSelects(spec.at("selector"), generated, (condition) =>
    condition.refuse("Kubernetes makes the selector of a Job itself", {
      help: "remove it, or set `manualSelector: true`",
    }),
  );
}

function selectsOwnPods(spec: Field): void {
  const [selector, manual] = [spec.at("selector"), spec.at("manualSelector")];
  if (manual.isTrue) {
    const keepsGenerated = spec.inspection.live && !liveOf(manual).isTrue;
    if (!keepsGenerated) demand(selector, "when `manualSelector` is true", manual);
    checkSelects(selector, (key) => spec.at("template", "metadata", "labels", key));
  } else generatedLabelsStand(spec);
}

function checkLength(name: Field, most: number, kind: string): void {
  const { text } = name;
  if (text.length > most)
    name.refuse(`${quote(text)} has ${text.length} characters, but the name of a ${kind} may have at most ${most}`);
}

/** The pods of an indexed Job have host names such as `NAME-3`. */
function namesItsPods(spec: Field): void {
  const name = spec.root.at("metadata", "name");
  if (!isIndexed(spec) || completionsOf(spec) < 1 || !dnsSubdomain.accepts(name.text)) return;
  const last = `${name.text}-${completionsOf(spec) - 1}`;
  if (!dnsLabel.accepts(last))
    name.refuse(`${quote(last)}, the last pod of this indexed Job, would have no valid host name`);
}

function fillJobDefaults(job: Field): void {
  const spec = job.at("spec");
  const fill = (key: string, value: (spec: Field) => number | string | undefined): void => {
    if (spec.at(key).value === undefined) spec.set(key, attempt(value, spec));
  };
  fill("completions", () => (spec.at("parallelism").isSet ? undefined : 1));
  fill("parallelism", () => 1);
  fill("completionMode", () => "NonIndexed");
  fill("podReplacementPolicy", () => (spec.at("podFailurePolicy").isSet ? "Failed" : "TerminatingOrFailed"));
}

const PLACEMENT = ["nodeSelector", "tolerations", "schedulingGates", "nodeAffinity", "labels", "annotations"];

/** The live Job has the labels with its name, whether or not they were written. */
function onlyNamesJob(labels: Field, live: Field): boolean {
  const isGenerated = (label: Field): boolean => {
    const key = label.key as string;
    const isName = NAME_LABELS.includes(key) && label.text === labels.root.at("metadata", "name").text;
    return (isName || UID_LABELS.includes(key)) && !live.root.at("spec", "manualSelector").isTrue;
  };
  return differences(labels.holding(labels.value ?? {}), live.holding(live.value ?? {}), isGenerated).length === 0;
}

function templateStays(mayResize: boolean): Rule {
  return (template) => {
    const isSuspended = liveOf(template.parent.at("suspend")).isTrue;
    const mayChange = (next: Field, live: Field): boolean => {
      const { key, parent } = next;
      if (key === "serviceAccount" || isDroppedRestartPolicy(next)) return true;
      if (key === "labels" && parent.parent === template && onlyNamesJob(next, live)) return true;
      if (!isSuspended) return false;
      if (key === "affinity") return differsInNodesAlone(next, live);
      if (key === "resources") return mayResize && typeof parent.key === "number";
      return PLACEMENT.includes(key as string);
    };
    checkFrozen(template, { why: "the pod template of a Job cannot change", mayChange });
  };
}

const fixedTemplate = gated("MutablePodResourcesForSuspendedJobs", templateStays(false), templateStays(true));

/** An indexed Job can be scaled, by changing both numbers together. */
function completionsStay(job: Field): void {
  const spec = job.at("spec");
  const completions = spec.at("completions");
  if (!isIndexed(spec)) checkFrozen(completions);
  else if (completions.isSet && completions.number !== spec.at("parallelism").number) {
    checkFrozen(completions, { why: "it can only change together with `parallelism`, to the same number" });
  }
}

export const job: KindRules = {
  prepare: fillJobDefaults,
  check: struct({ spec: struct({ ...JOB_MEMBERS, selector: labelSelector }, selectsOwnPods, namesItsPods) }),
  checkChange: all(
    (object) => fixedTemplate(object.at("spec", "template")),
    completionsStay,
    (object) => object.at("spec", "manualSelector").isTrue && checkFrozen(object.at("spec", "selector")),
    frozen(
      "spec.completionMode",
      "spec.podFailurePolicy",
      "spec.backoffLimitPerIndex",
      "spec.managedBy",
      "spec.successPolicy",
    ),
  ),
  checkReplacement: (object) =>
    object.at("spec", "manualSelector").isTrue || checkNotLost(object.at("spec", "selector")),
};

function schedule(field: Field): void {
  const { text } = field;
  const zone = field.parent.at("timeZone");
  if (text.includes("TZ") && (field.inspection.isSince(29) || zone.isSet)) {
    field.refuse("a schedule cannot name a time zone", { help: "set `timeZone` instead", related: [zone] });
    return;
  }
  const flaw = scheduleFlaw(text.replace(/^(?:CRON_)?TZ=\S* +/, ""));
  const help = "give the minute, hour, day of the month, month and day of the week, as in `30 2 * * 1-5`";
  if (flaw) field.refuse(`${quote(text)} is not a schedule: ${flaw}`, { help });
}

const jobTemplate = struct({
  spec: struct({
    ...JOB_MEMBERS,
    selector: forbidden("in a CronJob, which makes it itself"),
    manualSelector: (flag) => flag.isTrue && forbid(flag, "in a CronJob"),
  }),
});

export const cronJob: KindRules = {
  check: struct(
    {
      spec: struct(
        {
          schedule,
          timeZone,
          jobTemplate,
          concurrencyPolicy: oneOf("Allow", "Forbid", "Replace"),
          startingDeadlineSeconds: notNegative,
          successfulJobsHistoryLimit: notNegative,
          failedJobsHistoryLimit: notNegative,
        },
        required("schedule"),
      ),
    },
    // The name of each Job adds eleven characters.
    (object) => checkLength(object.at("metadata", "name"), 52, "CronJob"),
  ),
};
