// Runs one case of `velagate def test`. It does no I/O and calls no provider.
import { type Data, type DataObject, getOwn, isDataObject, setOwn } from "../../base/data.js";
import { didYouMean, listNames } from "../../base/nearest.js";
import { quote } from "../../base/shape.js";
import { withBudget } from "../../cue/eval/run.js";
import { type Application, readApplication } from "../../oam/application.js";
import type { Catalog } from "../../oam/catalog.js";
import { DEFINITION_KINDS, type Definition, type DefinitionKind } from "../../oam/definition.js";
import { onRelease } from "../../oam/releases.js";
import { evaluateStatus, type Status } from "../../render/health.js";
import { statusInputOf } from "../../render/status-input.js";
import { type Finding, limitProblem } from "../finding.js";
import { reviewApplication } from "../index.js";
import { createScope } from "../scope.js";
import type { ReviewSettings } from "../settings.js";
import type { Expectation, TestCase } from "./cases.js";
import { applicationFor, DEFAULT_NAME, withGivenWorkload } from "./stage.js";
import { differences, narrowed, nearestObject } from "./subset.js";

/** One way in which a case fails. For an object, it has the two sides of a diff. */
export interface Mismatch {
  readonly message: string;
  readonly expected?: Data;
  readonly actual?: Data;
}

export interface CaseOutcome {
  readonly mismatches: readonly Mismatch[];
  /** A type resolved to nothing, so pulling more definitions may help. */
  readonly lacksDefinitions: boolean;
}

type TestOptions = ReviewSettings & { readonly catalog: Catalog };

/** @returns The tested definition, or why the type does not name exactly one. */
function findTested({ type, kind, context }: TestCase, catalog: Catalog): Definition | CaseOutcome {
  const resolve = (each: DefinitionKind): Definition | [] =>
    catalog.resolve(each, type, context?.namespace ?? "default") ?? [];
  const found = [...new Set((kind ? [kind] : DEFINITION_KINDS).flatMap(resolve))];
  if (found.length === 1) return found[0];
  const near =
    found.length === 0 &&
    didYouMean(
      type,
      catalog.definitions().map(({ name }) => name),
    );
  const message =
    found.length === 0
      ? `there is no ${kind ?? "definition"} called ${quote(type)}; ${near || "put it in the test's folder, or give it with -d"}`
      : `${quote(type)} may mean ${listNames(found.map((each) => each.kind))}; pick one with \`kind\``;
  return { mismatches: [{ message }], lacksDefinitions: found.length === 0 };
}

function errorMismatches(wanted: string | undefined, errors: readonly Finding[]): Mismatch[] {
  if (wanted === undefined) return errors.map(({ message }) => ({ message: `expected no error, got: ${message}` }));
  if (errors.some(({ message }) => message.includes(wanted))) return [];
  const actual = errors.map(({ message }) => message).join("; ");
  return [{ message: `expected an error with ${JSON.stringify(wanted)}, got${actual ? `: ${actual}` : " none"}` }];
}

function objectMismatches(wanted: readonly DataObject[], objects: readonly DataObject[]): Mismatch[] {
  return wanted.flatMap((expected, at): Mismatch[] => {
    const nearest = nearestObject(expected, objects);
    if (nearest && differences(expected, nearest) === 0) return [];
    if (nearest) {
      return [
        {
          message: `objects[${at}] differs from the rendered ${nearest.kind}`,
          expected,
          actual: narrowed(expected, nearest),
        },
      ];
    }
    const kinds = listNames(new Set(objects.map(({ kind }) => String(kind)))) || "no objects";
    return [{ message: `objects[${at}]: expected ${JSON.stringify(expected)}, got ${kinds}` }];
  });
}

/** Maps are merged by key, and all else is replaced. */
function overlaid(base: DataObject, live: DataObject = {}): DataObject {
  const merged = { ...base };
  for (const [key, value] of Object.entries(live)) {
    const old = getOwn(base, key);
    setOwn(merged, key, isDataObject(old) && isDataObject(value) ? overlaid(old, value) : value);
  }
  return merged;
}

function statusOf(
  test: TestCase,
  definition: Definition,
  application: Application,
  objects: readonly DataObject[],
  options: TestOptions,
): Status {
  const { type, properties, live = {}, context = {} } = test;
  const use = {
    kind: definition.kind === "trait" ? "trait" : "component",
    type,
    properties,
    name: context.name ?? DEFAULT_NAME,
  } as const;
  const input = statusInputOf(application, use, objects, (object, output) =>
    overlaid(object, output === undefined ? live.output : getOwn(live.outputs ?? {}, output)),
  );
  input.context.appRevision = context.appRevision ?? input.context.appRevision;
  const scope = createScope(application, options);
  return withBudget(scope.budget, () => onRelease(scope.target, () => evaluateStatus(definition, input, scope)));
}

function statusMismatches({ healthy, message, details = {} }: Expectation, status: Status): Mismatch[] {
  const compare = (
    name: string,
    expected: Data | undefined,
    actual: Data | undefined,
    block: keyof Status["faults"],
  ): Mismatch[] => {
    if (expected === undefined || expected === actual) return [];
    const hidden = Object.entries(status.faults).filter(([each]) => each === block || each === "details");
    const causes = hidden.map(([each, fault]) => ` (\`${each}\` failed, since ${fault})`).join("");
    return [
      { message: `${name}: expected ${JSON.stringify(expected)}, got ${JSON.stringify(actual) ?? "nothing"}${causes}` },
    ];
  };
  return [
    ...compare("healthy", healthy, status.healthy, "healthPolicy"),
    ...compare("message", message, status.message, "customStatus"),
    ...Object.entries(details).flatMap(([key, value]) =>
      compare(`details.${key}`, String(value), getOwn(status.details, key), "details"),
    ),
  ];
}

export function runCase(test: TestCase, settings: TestOptions): CaseOutcome {
  const definition = findTested(test, settings.catalog);
  if ("mismatches" in definition) return definition;
  const options = { ...settings, catalog: withGivenWorkload(settings.catalog), context: test.context };
  const written = applicationFor(test, definition.kind);
  const review = reviewApplication(written, options);
  const { expect } = test;
  const mismatches = errorMismatches(
    expect.error,
    review.findings.filter(({ severity }) => severity === "error"),
  );
  const { application } = readApplication(written, "default");
  try {
    // What is wrong with the objects of a failed case would only repeat its error.
    if (mismatches.length === 0 && application) {
      const objects = review.objects().map(({ object }) => object);
      mismatches.push(...objectMismatches(expect.objects ?? [], objects));
      if (expect.healthy !== undefined || expect.message !== undefined || expect.details) {
        mismatches.push(...statusMismatches(expect, statusOf(test, definition, application, objects, options)));
      }
    }
  } catch (error) {
    mismatches.push({ message: limitProblem(error).message });
  }
  return { mismatches, lacksDefinitions: review.absent.some(({ kind }) => kind.endsWith("Definition")) };
}
