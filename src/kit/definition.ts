// The four kinds of definition, and the `.cue` file that each becomes.
import { canBeMet, PLACEMENT_ANNOTATION, type Placement, readPlacement } from "../oam/placement.js";
import { type Callback, type Kind, STATUS_BLOCKS, statusBlockOf, templateOf } from "./blocks.js";
import { BUILD, type Buildable, type Built } from "./buildable.js";
import type { ContextOf } from "./context.js";
import { checkKeys, KitError } from "./error.js";
import { printFile } from "./printer.js";
import { expressionOf, given, watchingUse } from "./reference.js";
import { type AnySchema, type Infer, parametersOf, type SchemaFields } from "./schema.js";
import { ANY_SHAPE } from "./shape.js";
import { type Binding, type Member, struct, text } from "./syntax.js";
import type { Fields, Items, MayBeDropped, Operand, Ref, Reference, Untyped, Value } from "./types.js";

type Parameters = SchemaFields | AnySchema;
type NoParameters = Record<never, AnySchema>;
type Texts = Readonly<Record<string, string>>;
type Objects = Fields | Reference<object> | MayBeDropped<object>;

interface Options<P, K extends Kind, Result> {
  readonly description?: string;
  /** Three numbers, such as "1.0.0". An Application can pin it. */
  readonly version?: string;
  readonly labels?: Texts;
  readonly annotations?: Texts;
  readonly deprecated?: boolean;
  /** The clusters that `def apply` installs it on. */
  readonly placement?: Placement;
  /** Further fields of the resource's `spec`, as they are. */
  readonly attributes?: Fields;
  readonly parameters?: P;
  readonly template?: (scope: { readonly params: Ref<Infer<P>>; readonly context: Ref<ContextOf<K>> }) => Result;
}

/** The callbacks get the live objects, and `params` with the defaults of its schema. */
interface StatusOptions<P, Live> {
  readonly health?: (scope: StatusScope<P> & Live) => Operand<boolean>;
  readonly message?: (scope: StatusScope<P> & Live) => Operand<string>;
  readonly details?: (scope: StatusScope<P> & Live) => Fields;
}

interface StatusScope<P> {
  readonly outputs: Untyped;
  readonly params: Ref<Infer<P>>;
  readonly context: Ref<ContextOf<"status">>;
}

interface ComponentOptions<P>
  extends Options<P, "component", { readonly output: Objects; readonly outputs?: Objects }>,
    StatusOptions<P, { readonly output: Untyped }> {
  /** The kind of `output`. Without it, KubeVela finds the kind by rendering. */
  readonly workload?: { readonly apiVersion: string; readonly kind: string };
}

interface TraitResult {
  readonly patch?: Value;
  /** Patches for the component's other objects, by their names under `outputs`. */
  readonly patchOutputs?: Value;
  readonly outputs?: Objects;
  /** Any message in this list refuses the Application. */
  readonly errs?: Reference<readonly string[]> | readonly (Operand<string> | MayBeDropped<string> | Items<string>)[];
}

interface TraitOptions<P> extends Options<P, "trait", TraitResult>, StatusOptions<P, unknown> {
  /** Workloads such as "deployments.apps", or component types. */
  readonly appliesTo?: readonly string[];
  readonly conflictsWith?: readonly string[];
  readonly podDisruptive?: boolean;
  readonly stage?: "PreDispatch" | "DefaultDispatch" | "PostDispatch";
  readonly manageWorkload?: boolean;
  readonly controlPlaneOnly?: boolean;
  readonly revisionEnabled?: boolean;
  readonly workloadRefPath?: string;
}

interface PolicyOptions<P> extends Options<P, "policy", { readonly output?: Objects; readonly outputs?: Objects }> {
  readonly manageHealthCheck?: boolean;
}

/** The options that are attributes of the same name. */
const ATTRIBUTES: Readonly<Record<Kind, readonly string[]>> = {
  component: [],
  trait: [
    "conflictsWith",
    "podDisruptive",
    "stage",
    "manageWorkload",
    "controlPlaneOnly",
    "revisionEnabled",
    "workloadRefPath",
  ],
  policy: ["manageHealthCheck"],
  "workflow-step": [],
};

const COMMON = [
  "description",
  "version",
  "labels",
  "annotations",
  "deprecated",
  "placement",
  "attributes",
  "parameters",
  "template",
];
const STATUS = Object.keys(STATUS_BLOCKS) as (keyof typeof STATUS_BLOCKS)[];
const OWN: Partial<Record<Kind, readonly string[]>> = {
  component: ["workload", ...STATUS],
  trait: ["appliesTo", ...STATUS],
};

type AnyOptions = Omit<Options<Parameters, Kind, unknown>, "template"> &
  Partial<Record<"template" | keyof typeof STATUS_BLOCKS, Callback> & Record<"workload" | "appliesTo", unknown>>;

function attributesOf(kind: Kind, options: AnyOptions, status: Record<string, unknown>): Record<string, unknown> {
  const { workload, appliesTo, version, attributes } = options;
  return {
    version,
    workload: workload
      ? { definition: workload }
      : kind === "component"
        ? { type: "autodetects.core.oam.dev" }
        : undefined,
    appliesToWorkloads: appliesTo,
    ...Object.fromEntries(Object.entries(options).filter(([key]) => ATTRIBUTES[kind].includes(key))),
    ...attributes,
    status: Object.keys(status).length > 0 ? status : attributes?.status,
  };
}

const unlessEmpty = (record: object): object | undefined =>
  Object.values(record).some((value) => value !== undefined) ? record : undefined;

/** A definition, whose callbacks have run. */
export interface Definition {
  readonly name: string;
  /** The whole `.cue` file. */
  toCue(): string;
}

function define(kind: Kind, name: string, options: AnyOptions): Definition & Buildable {
  if (typeof name !== "string" || typeof options !== "object")
    throw new KitError(`a ${kind} takes a name and its options`);
  checkKeys(`a ${kind}`, options, [...COMMON, ...(OWN[kind] ?? []), ...ATTRIBUTES[kind]]);
  const parameters = parametersOf(options.parameters);
  const status: Record<string, unknown> = {};
  const [[template, context], unused] = watchingUse((): [Member[], Binding] => {
    for (const key of STATUS) {
      const callback = options[key];
      const term = callback && statusBlockOf(key, kind, parameters, callback);
      if (term) status[STATUS_BLOCKS[key].block] = given({ term, shape: ANY_SHAPE, title: key });
    }
    return templateOf(kind, parameters, options.template);
  });
  const lost = unused.find(({ term }) => term.type === "provider");
  if (lost)
    throw new KitError(`the call of \`${lost.title}\` would never be made; return it as a field of the template`);
  const warnings = [...new Set(unused.map(({ title }) => title))].map(
    (title) =>
      `\`${title}\` is never used; JavaScript's own \`if\`, \`?:\`, \`&&\` and \`===\` cannot see its value, but \`when\` and \`eq\` can`,
  );

  function build(ofModule?: Placement): Built {
    const placement = readPlacement(options.placement) ?? ofModule;
    if (placement && !canBeMet(placement)) throw new KitError(`no cluster can meet the placement of \`${name}\``);
    const header = {
      type: kind,
      description: options.description,
      labels: unlessEmpty({ ...options.labels, deprecated: options.deprecated ? "true" : options.labels?.deprecated }),
      annotations: unlessEmpty({
        ...options.annotations,
        [PLACEMENT_ANNOTATION]: placement && JSON.stringify(placement),
      }),
      attributes: unlessEmpty(attributesOf(kind, options, status)),
    };
    const members: Member[] = [
      { type: "field", label: name === "template" ? text(name) : name, value: expressionOf(header, name) },
      { type: "field", label: "template", value: struct(template) },
    ];
    return { name, cue: printFile(members, [context]), warnings };
  }

  const { cue } = build();
  return { name, toCue: () => cue, [BUILD]: build };
}

export function component<P extends Parameters = NoParameters>(name: string, options: ComponentOptions<P>): Definition {
  return define("component", name, options);
}

export function trait<P extends Parameters = NoParameters>(name: string, options: TraitOptions<P>): Definition {
  return define("trait", name, options);
}

export function policy<P extends Parameters = NoParameters>(name: string, options: PolicyOptions<P>): Definition {
  return define("policy", name, options);
}

/** Its template returns provider calls, which are made in order, and any values that the step's outputs may read. */
export function step<P extends Parameters = NoParameters>(
  name: string,
  options: Options<P, "workflow-step", Fields>,
): Definition {
  return define("workflow-step", name, options);
}
