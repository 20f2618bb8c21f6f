// What a review of a WorkflowRun adds to that of an Application's workflow.
import { type Data, dataAt } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Problem } from "../diagnostics/problem.js";
import { dnsLabel, dnsSubdomain } from "../kubernetes/formats/names.js";
import type { Application } from "../oam/application.js";
import { pathInRun } from "../oam/workflow-run.js";

/** The controller keeps a run's variables in a ConfigMap of this name. */
function storeName(runName: string): string {
  return `workflow-${runName}-context`;
}

function nameProblem(field: string, value: Data, help: string): Problem {
  const text = typeof value === "string" ? quote(value) : "anything but a string";
  const message = `Kubernetes would refuse ${text} as the ${field} of a WorkflowRun`;
  return { rule: "invalid-name", place: { path: ["metadata", field] }, message, help };
}

/** What is wrong with a WorkflowRun that fits its envelope, outside its steps. */
export function runProblems(object: unknown, run: Application): Problem[] {
  const problems: Problem[] = [];
  const [name, namespace] = ["name", "namespace"].map((field) => dataAt(object as Data, ["metadata", field]));
  const ends = "with a letter or digit at each end";
  if (name && !(typeof name === "string" && dnsSubdomain.accepts(name) && dnsSubdomain.accepts(storeName(name)))) {
    problems.push(nameProblem("name", name, `use at most 236 lowercase letters, digits, dots and dashes, ${ends}`));
  } else if (run.name === "") {
    const [message, help] = ["the WorkflowRun has no name", "add `metadata.name`"];
    problems.push({ rule: "invalid-name", place: { path: ["metadata"] }, message, help });
  }
  if (namespace && !(typeof namespace === "string" && dnsLabel.accepts(namespace)))
    problems.push(nameProblem("namespace", namespace, `use at most 63 lowercase letters, digits and dashes, ${ends}`));
  if (["workflowSpec", "workflowRef"].every((field) => dataAt(object as Data, ["spec", field]))) {
    problems.push({
      rule: "ignored-setting",
      place: { path: ["spec", "workflowRef"], atKey: true },
      message: "`workflowRef` does nothing beside `workflowSpec`",
      help: "remove one of them",
    });
  }
  return problems;
}

/** Moves the problems of a run's workflow to where a WorkflowRun writes it. */
export function placedInRun(problems: readonly Problem[]): Problem[] {
  return problems.map((problem) => {
    const { place } = problem;
    return place.object ? problem : { ...problem, place: { ...place, path: pathInRun(place.path) } };
  });
}
