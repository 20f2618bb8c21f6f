// Runs the templates of one delivery, policy or step as KubeVela would, and collects what goes wrong.
import {
  type Data,
  type DataObject,
  dataAt,
  firstUnknown,
  isDataObject,
  merged,
  UNKNOWN_REST,
  Unknown,
} from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Vertex } from "../cue/eval/vertex.js";
import { SourceError } from "../cue/syntax/source-error.js";
import type { Problem } from "../diagnostics/problem.js";
import { type Definition, templateLineAt } from "../oam/definition.js";
import { isScopedPolicy } from "../oam/imports.js";
import type { MissingFunction } from "../oam/providers/index.js";
import { mentionsOf } from "../oam/providers/mentions.js";
import { isIdleStep, type Template, templateOf } from "../oam/template.js";
import type { Delivery, LandedInput, Use } from "../plan/delivery.js";
import { below } from "../plan/planner.js";
import { Assembly, checkTemplate, checkWholeTemplate, RenderFailure } from "../render/assembly.js";
import { type ContextFields, componentFields, contextOf, policyFields, scopedPolicyFields } from "../render/context.js";
import { outputPath, typeLabel } from "../render/objects.js";
import { terraformConfiguration } from "../render/terraform.js";
import { CallFault } from "../steps/arguments.js";
import { checkCalls } from "../steps/workload-calls.js";
import { ruleOfFault } from "./finding.js";
import { idlePatchProblems, objectProblems } from "./object-shape.js";
import { checkParameters } from "./parameters/index.js";
import { checkVariables } from "./parameters/terraform.js";
import type { Scope } from "./scope.js";
import { problemOf } from "./subject.js";
import { unusedParameters } from "./unused-parameters.js";

const NOT_RENDERED = new Unknown("a template that did not render");

/** KubeVela itself puts the fetched objects in the place of this type's parameters. */
const REF_OBJECTS = "ref-objects";

/** A trait that waits for the workload to be healthy sees its live status. */
function withStatus(data: Data): Data {
  return isDataObject(data) ? { ...data, status: new Unknown("the status of a live object", true) } : data;
}

function unknownInputs({ inputs, properties }: Use): LandedInput[] {
  return inputs.filter(({ path }) => path.length > 0 && firstUnknown(dataAt(properties, path) ?? null));
}

export interface Instance {
  readonly template: Template;
  readonly root: Vertex;
  /** Whether the properties fit its parameters. */
  readonly fits: boolean;
}

export class Trial {
  readonly problems: Problem[] = [];
  readonly assembly = new Assembly();
  /** Whether its objects are worth showing. */
  isRendered = true;
  private gap: Unknown | undefined;
  private readonly neverCalled: [Use, MissingFunction][] = [];
  private traits: readonly Use[] = [];

  constructor(private readonly scope: Scope) {
    scope.budget.release();
  }

  deliver(delivery: Delivery): this {
    const { component, traits } = delivery;
    this.traits = traits;
    const definition = this.scope.resolve(component);
    const fields = componentFields(component.name, component.properties, delivery);
    if (definition?.isTerraform) {
      this.problems.push(...checkVariables(component, this.scope.catalog.parameterSchema(definition)));
    } else {
      this.render(component, fields, (root) => {
        if (component.type === REF_OBJECTS) return this.assembly.obscure(new Unknown("the objects that it refers to"));
        checkTemplate(root, this.scope.target);
        this.assembly.addComponent(root);
        if (traits.length > 0) checkWholeTemplate(root);
      });
    }
    for (const [position, trait] of traits.entries()) {
      const isLate = this.scope.resolve(trait)?.spec.stage === "PostDispatch";
      const view = (data: Data): Data =>
        isLate && this.scope.target.has("liveStatusForTraits") ? withStatus(data) : data;
      const traitFields: ContextFields = merged(fields, {
        componentType: () => typeLabel(component.type),
        output: () => this.assembly.workload && view(this.assembly.workload.data),
        outputs: () => this.assembly.namedData(view),
      });
      this.render(trait, traitFields, (root) => {
        checkTemplate(root, this.scope.target);
        this.assembly.addTrait(root, position);
      });
    }
    if (definition?.isTerraform) {
      const data = terraformConfiguration(definition, component.properties ?? {}, delivery.namespace);
      this.assembly.outputs.unshift({ name: undefined, trait: undefined, part: NOT_RENDERED, data });
    }
    if (traits.length > 0) this.checkOutputNames(delivery);
    this.problems.push(...idlePatchProblems(this.assembly, traits));
    this.checkObjects((position) => (position === undefined ? component : traits[position]));
    return this;
  }

  applyPolicy(policy: Use): this {
    const definition = this.scope.resolve(policy);
    if (definition && isScopedPolicy(definition) && this.scope.target.has("scopedPolicies")) {
      this.instantiate(policy, scopedPolicyFields(this.scope.application, policy.name, policy.type));
      const message = "it rewrites the Application at run time, and the result was not checked";
      this.problems.push(problemOf(policy, "not-checked", policy.place, message));
      return this;
    }
    this.render(policy, policyFields(policy.name), (root) => {
      checkTemplate(root, this.scope.target);
      this.assembly.addComponent(root);
    });
    this.checkObjects(() => policy);
    return this;
  }

  private templateFor(use: Use): Template | undefined {
    const definition = this.scope.resolve(use);
    if (!definition) return undefined;
    const template = definition.fault ?? templateOf(definition, this.scope);
    if (typeof template !== "string" && !(template instanceof SourceError)) return template;
    const reason =
      typeof template === "string" ? template : `${template.message} (${templateLineAt(definition, template.offset)})`;
    const isIdle = isIdleStep(definition, template);
    const message = `the definition \`${use.type}\` is broken${isIdle ? ", so the step does nothing" : ""}: ${reason}`;
    const rule = isIdle ? "suspect-definition" : ruleOfFault(reason);
    this.problems.push(problemOf(use, rule, below(use.place, "type"), message, "`velagate def vet` lists its faults"));
    return undefined;
  }

  /** Evaluates the top of a template, and judges its parameters. */
  instantiate(use: Use, fields: ContextFields): Instance | undefined {
    const template = this.templateFor(use);
    if (!template) return undefined;
    const root = template.instantiate(use.properties ?? {}, contextOf(template, this.scope, fields));
    const { problems, fits } = checkParameters(use, template, root);
    this.problems.push(...problems);
    for (const { place } of unknownInputs(use)) {
      const message = "this value arrives at run time, so it and what depends on it were not checked";
      this.problems.push(problemOf(use, "not-checked", place, message));
    }
    return { template, root, fits };
  }

  /** Says that the objects of a use hold something unknown, unless an input has been noted as the cause. */
  noteUnknown(use: Use, { reason }: Unknown): void {
    if (unknownInputs(use).length > 0) return;
    const message = `its objects depend on ${reason}, which is known only at run time, so that part was not checked`;
    this.problems.push(problemOf(use, "not-checked", use.place, message));
  }

  /** @throws RenderFailure if a provider call would fail. */
  private checkProviderCalls(use: Use, root: Vertex): void {
    const found = mentionsOf(this.scope.resolve(use) as Definition).length > 0 ? checkCalls(root) : undefined;
    if (found instanceof CallFault) throw new RenderFailure([found.message], found.help);
    if (found) this.neverCalled.push([use, found]);
  }

  /** A function that does not exist fails only what needs its result. */
  private reportNeverCalled(): void {
    const { problems } = this;
    for (const [use, missing] of this.neverCalled) {
      const help = `in the definition: ${missing.help()}`;
      const at = problems.findIndex(
        ({ rule, message }) => rule === "render-failed" && message.includes(missing.message),
      );
      const message = `a call in \`${use.type}\` is never made: ${missing.message}`;
      if (at >= 0) problems[at] = { ...problems[at], help };
      else problems.push(problemOf(use, "suspect-definition", below(use.place, "type"), message, help));
    }
  }

  private render(use: Use, fields: ContextFields, build: (root: Vertex) => void): void {
    try {
      const instance = this.instantiate(use, fields);
      if (instance?.fits) {
        this.checkProviderCalls(use, instance.root);
        build(instance.root);
        this.noteGap(use);
        if (use.kind === "component" && use.type === REF_OBJECTS) return;
        const again = (properties: DataObject): Vertex =>
          instance.template.instantiate(properties, contextOf(instance.template, this.scope, fields));
        this.problems.push(...unusedParameters(use, instance.root, this.traits, this.scope, again));
        return;
      }
    } catch (failure) {
      if (!(failure instanceof RenderFailure)) throw failure;
      for (const message of failure.messages) {
        this.problems.push(problemOf(use, "render-failed", use.originOf([]), message, failure.help));
      }
    }
    this.isRendered = false;
    this.assembly.obscure(NOT_RENDERED);
  }

  /** Says once that the objects hold something unknown, where it first appears. */
  private noteGap(use: Use): void {
    if (this.gap || !this.isRendered) return;
    for (const { data } of this.assembly.outputs) this.gap ??= firstUnknown(data);
    if (this.gap) this.noteUnknown(use, this.gap);
  }

  private checkOutputNames({ component, traits }: Delivery): void {
    const makers = new Map<string, Use>();
    for (const { name, trait } of this.assembly.outputs) {
      if (name === undefined || name === UNKNOWN_REST) continue;
      const [first, maker] = [makers.get(name), trait === undefined ? component : traits[trait]];
      makers.set(name, first ?? maker);
      if (!first) continue;
      const message = `it has an output named ${quote(name)}, as \`${first.type}\` does, so \`${outputPath(name)}\` cannot tell them apart`;
      const help = "KubeVela's own webhook refuses this; remove one of them, or rename the output in its definition";
      this.problems.push(problemOf(maker, "duplicate-output", below(maker.place, "type"), message, help));
    }
  }

  private checkObjects(makerOf: (trait: number | undefined) => Use): void {
    for (const problem of objectProblems(this.assembly.outputs, ({ trait }) => makerOf(trait))) {
      this.problems.push(problem);
      if (problem.rule === "render-failed") this.isRendered = false;
    }
    this.reportNeverCalled();
  }
}
