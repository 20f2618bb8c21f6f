import { type Data, dataAt, type Path } from "../base/data.js";
import { quote, type ShapeFault } from "../base/shape.js";
import type { Problem, RuleCode } from "../diagnostics/problem.js";
import { hasTag } from "../diagnostics/rules/index.js";
import { dnsLabel, dnsSubdomain } from "../kubernetes/index.js";
import type { Application } from "../oam/application.js";
import { textAt } from "../oam/definition.js";
import type { RenderedObject } from "../render/objects.js";

export function envelopeProblems(faults: readonly ShapeFault[], rule: RuleCode = "invalid-application"): Problem[] {
  return faults.map(({ path, message, help, isUnknownField }) => ({
    rule,
    place: { path, atKey: isUnknownField },
    message,
    help,
  }));
}

function componentIndex(path: Path): Path[number] | undefined {
  return path[1] === "components" ? path[2] : undefined;
}

/** An unknown field may be a misspelt `properties` or `outputs`, so what seems absent near it is not reported again. */
export function holdsDespite(faults: readonly ShapeFault[]): (problem: Problem) => boolean {
  const touched = new Set(faults.filter(({ path }) => path[0] !== "metadata").map(({ path }) => componentIndex(path)));
  return ({ rule, place }) =>
    touched.size === 0 ||
    hasTag(rule, "aboutWhatIsWritten") ||
    !(touched.has(undefined) || touched.has(componentIndex(place.path)) || rule === "unknown-reference");
}

/** Names end up in labels too, which is why 63 characters is the limit of them all. */
function nameProblem(what: string, name: Data, path: Path, allowsDots: boolean): Problem[] {
  if (typeof name === "string" && name.length <= 63 && (allowsDots ? dnsSubdomain : dnsLabel).accepts(name)) return [];
  const message = `Kubernetes would refuse ${typeof name === "string" ? quote(name) : "anything but a string"} as ${what}`;
  const help = `use at most 63 lowercase letters, digits${allowsDots ? ", dots" : ""} and dashes, with a letter or digit at each end`;
  return [{ rule: "invalid-name", place: { path }, message, help }];
}

const LABEL_VALUE = /^[a-z\d]([\w.-]{0,61}[a-z\d])?$/i;

/** A component whose objects all have names of their own only has to be named as a label's value is. */
export function componentNameProblems({ spec }: Application, objects: () => RenderedObject[]): Problem[] {
  let isNamesake: Map<string | undefined, boolean> | undefined;
  return spec.components.flatMap(({ name }, index) => {
    const problems = nameProblem(
      "the name of a component's objects",
      name,
      ["spec", "components", index, "name"],
      true,
    );
    if (problems.length === 0 || !LABEL_VALUE.test(name)) return problems;
    isNamesake ??= objects().reduce((found, { component = "", object }) => {
      const isNamed = textAt(object, "metadata", "name")?.includes(component) === true;
      return found.set(component, isNamed || found.get(component) === true);
    }, new Map<string | undefined, boolean>());
    return isNamesake.get(name) === false ? [] : problems;
  });
}

/** What is wrong with the name and annotations of an Application that fits its envelope. */
export function metadataProblems(object: unknown, { name, annotations }: Application): Problem[] {
  const problems: Problem[] = [];
  for (const field of ["name", "namespace"]) {
    const value = dataAt(object as Data, ["metadata", field]);
    if (value) problems.push(...nameProblem(`a ${field}`, value, ["metadata", field], field === "name"));
    else if (field === "name" && name === "") {
      const [message, help] = ["the Application has no name", "add `metadata.name`"];
      problems.push({ rule: "invalid-name", place: { path: ["metadata"] }, message, help });
    }
  }
  if (annotations["app.oam.dev/autoUpdate"] === "true" && annotations["app.oam.dev/publishVersion"]) {
    problems.push({
      rule: "invalid-application",
      place: { path: ["metadata", "annotations"] },
      message: "the annotations `app.oam.dev/autoUpdate` and `app.oam.dev/publishVersion` exclude each other",
      help: "remove one of them",
    });
  }
  return problems;
}
