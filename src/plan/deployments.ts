// Plays a step whose template applies components, by the role and the arguments that its call has.
import { type Data, type DataObject, dataAt, firstUnknown, Unknown } from "../base/data.js";
import { lazy } from "../base/lazy.js";
import type { Place } from "../diagnostics/problem.js";
import type { Definition } from "../oam/definition.js";
import { typesOf } from "../oam/parameters/index.js";
import type { Argument } from "./call-arguments.js";
import { partsWithoutInputs } from "./component-inputs.js";
import type { Components } from "./components.js";
import { Deployer } from "./deployer.js";
import type { Hidden } from "./gaps.js";
import { decode, type Shape, STRINGS } from "./go-shape.js";
import { below, type Planner } from "./planner.js";
import type { Policies } from "./policies.js";
import type { StepTraits } from "./step-role.js";
import type { Step } from "./workflow.js";

export type DeploySpec = { policies?: string[] };

export const DEPLOY: Shape = {
  fields: { auto: "boolean", policies: STRINGS, parallelism: "integer", ignoreTerraformComponent: "boolean" },
};

export interface DefinedStep {
  readonly step: Step;
  readonly definition: Definition | undefined;
  readonly traits: StepTraits;
  /** Its properties after its inputs. */
  readonly given: DataObject | undefined;
  /** A fault in its properties, which is reported already, may hide policies that it was meant to list. */
  readonly isMisread: boolean;
}

const COMPUTED = new Unknown("what a step's template computes", true);

const isLate = (value: Data | undefined): boolean => value !== undefined && firstUnknown(value) !== undefined;

export class Deployments {
  private readonly deployer = lazy(() => new Deployer(this.planner, this.components, this.policies));
  private hasDeployed = false;

  constructor(
    private readonly planner: Planner,
    private readonly components: Components,
    private readonly policies: Policies,
  ) {}

  run(defined: DefinedStep): void {
    const { role } = defined.traits;
    if (role === "all") this.applyAll(defined);
    else if (role === "may-apply") this.applyInOwnWay(defined);
    else {
      this.hasDeployed = true;
      if (role === "deploy") this.deploy(defined);
      else this.deployEnvironment(defined);
    }
  }

  finish(): void {
    if (this.hasDeployed) this.deployer().finish();
  }

  /** The value that the step's call gets, or `undefined` if it gets none. */
  private valueIn({ definition, given }: DefinedStep, argument: Argument | undefined): Data | undefined {
    if (argument === undefined) return undefined;
    if (argument === "computed") return COMPUTED;
    if ("literal" in argument) return argument.literal;
    const written = dataAt(given, argument.parameter);
    if (written !== undefined || !definition) return written;
    let shape = typesOf(definition, this.planner.scope.catalog)?.parameter();
    for (const key of argument.parameter) {
      const member = shape?.struct().members.get(key);
      shape = member?.isOptional ? undefined : member?.shape;
    }
    return shape?.default && (shape.default.data ?? COMPUTED);
  }

  /** A gap in which any policy may be read, and so any override applied. */
  private open(because: string, { definition }: DefinedStep): Hidden {
    return { because, hides: "properties", causes: [definition?.template ?? "", this.policies.readByDeploy()] };
  }

  private deploy(defined: DefinedStep): void {
    const { step, traits, definition } = defined;
    const { policies: argument, inlinePolicies, ignoreTerraformComponent } = traits.arguments;
    const policies = this.valueIn(defined, argument) ?? null;
    const { value, faults } = decode<DeploySpec>({ policies }, DEPLOY);
    const inline = this.valueIn(defined, inlinePolicies) ?? [];
    let hidden: Hidden | undefined;
    if (defined.isMisread || faults.length > 0) hidden = this.open("has faulty properties", defined);
    else if (isLate(policies)) hidden = this.open("gets its policies at run time", defined);
    const listed = (value.policies ?? []).filter((name) => !hidden || this.policies.named(name));
    if (!Array.isArray(inline) || inline.length > 0) {
      hidden ??= {
        because: "adds policies of its own",
        hides: traits.hides,
        causes: [definition?.template ?? ""],
      };
    }
    const path = typeof argument === "object" && "parameter" in argument ? argument.parameter : undefined;
    const placeOf = (index: number): Place =>
      path && dataAt(step.spec.properties, path) ? below(step.item, "properties", ...path, index) : step.item;
    const ignoresTerraform = this.valueIn(defined, ignoreTerraformComponent);
    const includesTerraform = ignoresTerraform === false || isLate(ignoresTerraform);
    this.deployer().deploy({ step, policies: listed, placeOf, includesTerraform, hidden });
  }

  private deployEnvironment(defined: DefinedStep): void {
    const { step, traits } = defined;
    const env = this.valueIn(defined, traits.arguments.env);
    const policy = this.valueIn(defined, traits.arguments.policy) ?? "";
    if (typeof env !== "string" || typeof policy !== "string") {
      // The step's definition finds a missing or mistyped parameter.
      const because = isLate(env) || isLate(policy) ? "gets its environment at run time" : "names no environment";
      this.planner.gaps.inStep(step, this.open(because, defined));
      return;
    }
    const found = this.deployer().findEnvironment(step, policy, env);
    if (!found || traits.role === "environment-reference") return;
    this.deployer().deployEnvironment(step, found, traits.role === "environment-terraform");
  }

  private applyAll(defined: DefinedStep): void {
    const { planner, components } = this;
    const { step, traits } = defined;
    const exceptions = this.valueIn(defined, traits.arguments.exceptions);
    if (isLate(exceptions)) {
      planner.gaps.inStep(step, { because: "picks its components at run time", hides: "destination" });
      return;
    }
    const excepted = new Set(Array.isArray(exceptions) ? exceptions : []);
    for (const draft of components.byName.values()) {
      if (excepted.has(draft.name)) continue;
      components.deliver(step, partsWithoutInputs(planner, draft, step.spec.type), components.home);
    }
  }

  private applyInOwnWay(defined: DefinedStep): void {
    const { step, traits, definition, given } = defined;
    const names = traits.targets?.map((target) => this.valueIn(defined, target));
    const components = names?.every((name): name is string => typeof name === "string") ? new Set(names) : undefined;
    const because = definition ? "applies components in its own way" : "has no definition";
    const listsOverrides = definition
      ? this.policies.listedIn(given).some(({ override }) => override)
      : given?.policies !== undefined;
    const hidden =
      traits.hides === "properties" || listsOverrides
        ? this.open(because, defined)
        : { because, hides: traits.hides, causes: [definition?.template ?? ""] };
    this.planner.gaps.inStep(step, { ...hidden, components });
  }
}
