// KubeVela's `vela/...` packages as a template imports them. Their functions describe a call, and never make it.
import { getOwn, merged } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import { didYouMean, listNames } from "../../base/nearest.js";
import { compile, type Package } from "../../cue/eval/compile.js";
import { constant, dataExpression, type Expression, Op } from "../../cue/eval/expression.js";
import { labelOf, nameOf } from "../../cue/eval/label.js";
import { Bottom, Fault } from "../../cue/eval/value.js";
import { parse } from "../../cue/syntax/parser.js";
import type { Definition } from "../definition.js";
import { cueOf, declarationsOf, type Fields, isFields, type Signature, unknownOfType } from "./signature.js";
import { type PackageEntry, type Packages, STEP_PACKAGES } from "./step-functions.js";
import { HELM_PACKAGE, SCOPED_POLICY_PACKAGES, WORKLOAD_PACKAGES } from "./workload-functions.js";

export interface ProviderFunction extends Signature {
  /** Such as `kube`. */
  readonly packageName: string;
  /** Such as `Apply`. */
  readonly name: string;
  readonly isBare: boolean;
}

/** As a template writes it, such as `kube.#Apply`. */
export function titleOf({ packageName, name }: Pick<ProviderFunction, "packageName" | "name">): string {
  return `${packageName}.#${name}`;
}

/** What CUE makes of a member that a package lacks. It fails only what needs its value. */
export class MissingFunction extends Bottom {
  constructor(
    message: string,
    readonly help: () => string,
  ) {
    super(Fault.Incomplete, message);
  }
}

/** The field in which a call holds the number of its function. */
export const FUNCTION_LABEL = labelOf("#function", false);

const numbered: ProviderFunction[] = [];
const calls = new WeakSet<Expression>();

export function functionNumbered(number: unknown): ProviderFunction | undefined {
  return typeof number === "number" ? numbered[number] : undefined;
}

/** Whether the expression is the name of a provider function. */
export function isFunctionName(expression: Expression): boolean {
  return calls.has(expression);
}

function bareDeclarations({ takes, gives }: Signature): string[] {
  const args: Fields = isFields(takes) ? takes : {};
  const results = Object.keys(isFields(gives) ? gives : {}).map((key) => key.replace(/\?$/, ""));
  const added = results.filter((key) => key !== "*" && !(key in args) && !(`${key}?` in args));
  return [...declarationsOf(args), ...added.map((key) => `"${key}"?: _`)];
}

/** A reference to a definition, so that it closes what it is unified with. */
function definitionOf(body: string, results?: Expression): Expression {
  const label = labelOf("#it", false);
  const file = parse(`${results ? 'import "results"\n' : ""}#it: ${body}`);
  const target = compile(file, { importPackage: () => results && { member: () => results } });
  return { op: Op.Selector, offset: 0, target, isInDefinition: false, closes: true, label, path: [label] };
}

/** @param isAnswered Whether the results are there from the start. A step gets them one call at a time. */
function callExpression(called: ProviderFunction, isAnswered: boolean): Expression {
  const { takes, gives = "any", isBare, isStrict } = called;
  const wrapped = [
    ...(takes ? [`$params: ${cueOf(takes)}`] : []),
    isAnswered ? "$returns: results.all" : "$returns?: _",
  ];
  const declarations = [`#function: ${numbered.push(called) - 1}`, ...(isBare ? bareDeclarations(called) : wrapped)];
  const results = isAnswered ? dataExpression(unknownOfType(gives, `vela/${titleOf(called)}`)) : undefined;
  const expression = definitionOf(`{${[...declarations, ...(isStrict ? [] : ["..."])].join("\n")}}`, results);
  calls.add(expression);
  return expression;
}

export class ProviderPackage implements Package {
  private readonly functions = lazy(() => this.entry.functions());
  /** Bounded, since only members that exist are kept. */
  private readonly members = new Map<string, Expression>();

  constructor(
    readonly name: string,
    readonly entry: PackageEntry,
    private readonly isAnswered: boolean,
  ) {}

  /** @param member As written, such as `#Apply`. */
  find(member: string): ProviderFunction | undefined {
    const name = member.slice(1);
    const signature = member.startsWith("#") ? getOwn(this.functions(), name) : undefined;
    return signature && merged(signature, { packageName: this.name, name, isBare: this.entry.isBare === true });
  }

  /** Why a member cannot be used, if the package lacks it. */
  lacks(member: string): MissingFunction | undefined {
    if (this.entry.shapes?.includes(member) || this.find(member)) return undefined;
    return new MissingFunction(`\`vela/${this.name}\` has no function \`${member}\``, () => {
      const names = Object.keys(this.functions()).map((name) => `#${name}`);
      return didYouMean(member, names) ?? `its functions are ${listNames(names, 12)}`;
    });
  }

  member(label: string): Expression {
    const name = nameOf(label);
    let member = this.members.get(name);
    if (!member) {
      const missing = this.lacks(name);
      if (missing) return constant(missing);
      const called = this.find(name);
      member = called ? callExpression(called, this.isAnswered) : definitionOf("{...}");
      this.members.set(name, member);
    }
    return member;
  }
}

function packagesOf(entries: Packages, isAnswered: boolean): () => ReadonlyMap<string, ProviderPackage> {
  const made = ([name, entry]: [string, PackageEntry]): [string, ProviderPackage] => [
    `vela/${name}`,
    new ProviderPackage(name, entry, isAnswered),
  ];
  return lazy(() => new Map(Object.entries(entries).map(made)));
}

const forSteps = packagesOf({ ...STEP_PACKAGES, helm: HELM_PACKAGE }, false);
const forWorkloads = packagesOf(WORKLOAD_PACKAGES, true);
const forScopedPolicies = packagesOf(SCOPED_POLICY_PACKAGES, true);

export function isScopedPolicy({ kind, spec }: Definition): boolean {
  return kind === "policy" && typeof spec.scope === "string" && spec.scope !== "";
}

/** The package that an import path gives this kind of definition, in any release. */
export function providerPackage(definition: Definition, path: string): ProviderPackage | undefined {
  if (!path.startsWith("vela/")) return undefined;
  if (definition.kind === "workflow-step") return forSteps().get(path);
  return (isScopedPolicy(definition) ? forScopedPolicies : forWorkloads)().get(path);
}
