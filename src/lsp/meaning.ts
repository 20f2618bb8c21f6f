// What a node of an outline stands for: which component, trait, policy or step it is part of, and what it may hold.
import { getOwn, type Path } from "../base/data.js";
import type { Catalog } from "../oam/catalog.js";
import type { Definition } from "../oam/definition.js";
import type { Use } from "../plan/delivery.js";
import type { Shape } from "../plan/go-shape.js";
import { POLICY_SHAPES } from "../plan/policy-shapes.js";
import type { Schema } from "../schema/schema.js";
import { childOf, type Node, type Outline, readOutline, select, textOf } from "./outline.js";
import { envelopes, fieldOf, itemOf, schemaOfDefinition, schemaOfGoShape } from "./schemas.js";

export type UseKind = Use["kind"];

/** A component, trait, policy or step, as far as it is written. */
export interface WrittenUse {
  readonly kind: UseKind;
  readonly type: string | undefined;
  /** An override changes what is written elsewhere, so nothing is required of it. */
  readonly isPatch: boolean;
}

export interface Meaning {
  /** The innermost one that it is part of. */
  readonly use?: WrittenUse;
  /** The way from that use, or else from the root, such as `.properties.env[].name`. */
  readonly route: string;
  readonly schema: Schema | undefined;
  readonly isRequired?: boolean;
  readonly isImmutable?: boolean;
  /** The way from `properties`, for what is at or below it. */
  readonly parameterPath?: Path;
}

/** Names a place by the kind of use that it is in, that use's type if it matters, and the route from there. */
export function addressesOf({ use, route }: Meaning): string[] {
  return use ? [`${use.kind}${route}`, `${use.kind}(${use.type})${route}`] : [route];
}

export const STEP_ROUTES = [".spec.workflow.steps[]", ".spec.workflowSpec.steps[]", ".steps[]"];
const PATCHES = [
  "policy(override).properties.components[]",
  "policy(env-binding).properties.envs[].patch.components[]",
];
const INLINE_POLICY = "workflow-step(deploy).properties.inlinePolicies[]";

const USES = new Map<string, UseKind>([
  ...[".spec.components[]", ...PATCHES].map((address) => [address, "component"] as const),
  ["component.traits[]", "trait"],
  [".spec.policies[]", "policy"],
  [INLINE_POLICY, "policy"],
  ...[...STEP_ROUTES, "workflow-step.subSteps[]"].map((address) => [address, "workflow-step"] as const),
]);

/** The steps that work without a definition. */
const STEP_SHAPES: Readonly<Record<string, Shape>> = {
  "apply-component": { fields: { component: "string", cluster: "string", namespace: "string" } },
  suspend: { fields: { duration: "string", message: "string" } },
};

/** No parameter lies deeper, and the routes of text nested without end would fill the memory. */
const MAX_DEPTH = 64;

/** An Application, Policy, Workflow or WorkflowRun that is being edited. */
export class Draft {
  readonly namespace: string;

  private constructor(
    readonly outline: Outline,
    private readonly kind: string,
    readonly catalog: Catalog,
    defaultNamespace: string,
  ) {
    this.namespace = select(outline.root, "metadata.namespace")[0]?.value?.text || defaultNamespace;
  }

  /** The document around the cursor, unless it is other YAML. */
  static at(text: string, cursor: number, catalog: Catalog, namespace: string): Draft | undefined {
    const outline = readOutline(text, cursor);
    const [apiVersion, stated] = [textOf(outline.root, "apiVersion"), textOf(outline.root, "kind")];
    const isTypingKind = stated === undefined || outline.focus?.node === childOf(outline.root, "kind");
    const kind = isTypingKind && apiVersion?.endsWith("v1beta1") ? "Application" : (stated ?? "");
    const isOurs = apiVersion === undefined ? kind === "Application" : apiVersion.startsWith("core.oam.dev");
    return isOurs && getOwn(envelopes(), kind) ? new Draft(outline, kind, catalog, namespace) : undefined;
  }

  definitionOf(kind: UseKind, type: string | undefined): Definition | undefined {
    return type === undefined ? undefined : this.catalog.resolve(kind, type, this.namespace, true);
  }

  /** What `properties` takes for a type. */
  propertiesOf(kind: UseKind, type: string = ""): Schema | undefined {
    const definition = this.definitionOf(kind, type);
    const declared = definition && schemaOfDefinition(definition, this.catalog);
    const isBareStep = kind === "workflow-step" && !definition;
    const shape = kind === "policy" ? POLICY_SHAPES.get(type) : isBareStep ? getOwn(STEP_SHAPES, type) : undefined;
    return shape ? schemaOfGoShape(shape, declared) : declared;
  }

  meaningOf(node: Node): Meaning {
    const line: Node[] = [];
    for (let each = node; each.parent; each = each.parent) line.push(each);
    if (line.length > MAX_DEPTH) return { route: "", schema: undefined };
    const type = textOf(this.outline.root, "type");
    const use = this.kind === "Policy" ? { kind: "policy" as const, type, isPatch: false } : undefined;
    const top: Meaning = { use, route: "", schema: envelopes()[this.kind] };
    return line.reduceRight((outer, each) => this.within(outer, each), top);
  }

  private within(outer: Meaning, node: Node): Meaning {
    const { use, route, schema, isImmutable, parameterPath } = outer;
    const key = node.key?.text;
    if (use && route === "" && key === "properties") {
      const declared = this.propertiesOf(use.kind, use.type);
      const own = fieldOf(schema, key)?.schema;
      return { use, route: ".properties", schema: declared ? { ...own, ...declared } : own, parameterPath: [] };
    }
    const field = key === undefined ? undefined : fieldOf(schema, key);
    const inner = key === undefined ? itemOf(schema) : field?.schema;
    const meaning: Meaning = {
      use,
      route: route + (key === undefined ? "[]" : `.${key}`),
      schema: inner,
      isRequired: field?.isRequired && !use?.isPatch,
      isImmutable: isImmutable || inner?.["x-immutable"],
      parameterPath: parameterPath && [...parameterPath, key ?? 0],
    };
    const address = addressesOf(meaning).find((each) => USES.has(each));
    return address === undefined ? meaning : this.useAt(address, meaning, node);
  }

  private useAt(address: string, { use: outer, schema }: Meaning, node: Node): Meaning {
    const kind = USES.get(address) as UseKind;
    const isPatch = PATCHES.includes(address) || (kind === "trait" && outer?.isPatch === true);
    const type = textOf(node, "type") ?? (PATCHES.includes(address) ? this.patchedType(node) : undefined);
    const policy = (): Schema | undefined => envelopes().Application.properties?.spec.properties?.policies.items;
    return { use: { kind, type, isPatch }, route: "", schema: address === INLINE_POLICY ? policy() : schema };
  }

  /** The type of the components that an override picks by name, if they all have the same. */
  private patchedType(patch: Node): string | undefined {
    const pattern = textOf(patch, "name") ?? "*";
    const [head, tail] = [pattern.split("*")[0], pattern.slice(pattern.lastIndexOf("*") + 1)];
    const isPicked = (name: string = ""): boolean =>
      pattern.includes("*") ? name.startsWith(head) && name.endsWith(tail) : name === pattern;
    const picked = select(this.outline.root, ".spec.components[]").filter((each) => isPicked(textOf(each, "name")));
    const types = new Set(picked.map((each) => textOf(each, "type")));
    return types.size === 1 ? [...types][0] : undefined;
  }
}
