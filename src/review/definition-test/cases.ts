// The format of a `*.test.yaml` file.
import type { Data, DataObject } from "../../base/data.js";
import { type ShapeFault, shapeFaults, unknownField } from "../../base/shape.js";
import type { DefinitionKind } from "../../oam/definition.js";
import { validate } from "./cases.schema.js";

export interface Expectation {
  readonly objects?: readonly DataObject[];
  readonly error?: string;
  readonly healthy?: boolean;
  readonly message?: string;
  readonly details?: Readonly<Record<string, string | number | boolean>>;
}

export interface TestCase {
  readonly name: string;
  readonly type: string;
  readonly kind?: DefinitionKind;
  readonly properties: DataObject;
  /** What a trait patches: an object, or a component's `type` and `properties`. */
  readonly workload?: DataObject;
  readonly context?: DataObject & { name?: string; appName?: string; namespace?: string };
  readonly live?: { readonly output?: DataObject; readonly outputs?: Readonly<Record<string, DataObject>> };
  readonly expect: Expectation;
}

const COMPONENT_FIELDS = ["type", "properties"];

/** Some objects have a `type` too, such as a Secret, but no component has a `kind`. */
export function isComponent(workload: DataObject): boolean {
  return workload.kind === undefined && typeof workload.type === "string";
}

/** Why `data` is not a list of cases, if so. */
export function caseFaults(data: Data): ShapeFault[] {
  if (!validate(data)) return shapeFaults(validate.errors, data);
  return (data as unknown as TestCase[]).flatMap(({ workload }, index) =>
    Object.keys(workload && isComponent(workload) ? workload : {})
      .filter((key) => !COMPONENT_FIELDS.includes(key))
      .map((key) => unknownField([index, "workload"], key, COMPONENT_FIELDS)),
  );
}
