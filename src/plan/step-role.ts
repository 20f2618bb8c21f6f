import type { Definition } from "../oam/definition.js";

/** What a step with a definition does to components, as far as the provider calls in its template tell. */
export type Role =
  | "deploy"
  | "environment"
  | "environment-terraform"
  | "environment-reference"
  | "all"
  | "remaining"
  | "may-apply"
  | "none";

export interface StepTraits {
  readonly role: Role;
  readonly hasOwnPolicies: boolean;
  /** It may set workflow variables, which inputs can read like outputs. */
  readonly setsVariables: boolean;
}

/** Each role needs the call, and the parameter that we read for it must be the one that the template passes on. */
const ROLES: readonly (readonly [Role, RegExp, RegExp?])[] = [
  ["deploy", /\.#Deploy\b/, /\bpolicies:\s*parameter\.policies\s*$/m],
  ["environment", /\.#ApplyEnvBindApp\b/, /\benv:\s*parameter\.env\s*$/m],
  ["environment-terraform", /\.#DeployCloudResource\b/, /\benv:\s*parameter\.env\s*$/m],
  ["environment-reference", /\.#ShareCloudResource\b/, /\benv:\s*parameter\.env\s*$/m],
  ["all", /\.#ApplyApplication(InParallel)?\b/],
  ["remaining", /\.#ApplyRemaining\s*&\s*\{\s*parameter\s*\}/],
  ["may-apply", /#(Apply(Component|Application|Remaining|Env)|Deploy|RenderComponent|Load)|#do:/],
];

const known = new WeakMap<Definition, StepTraits>();

/** KubeVela generates steps of these two types itself, so their meaning is fixed. */
const GENERATED_ROLES: ReadonlyMap<string, Role> = new Map([
  ["deploy", "deploy"],
  ["deploy2env", "environment"],
]);

export function stepTraits(type: string, definition: Definition | undefined): StepTraits {
  const fixed = GENERATED_ROLES.get(type);
  if (fixed || !definition) return { role: fixed ?? "may-apply", hasOwnPolicies: false, setsVariables: false };
  let traits = known.get(definition);
  if (!traits) {
    const template = (definition.template ?? "").replace(/^[ \t]*\/\/.*$/gm, "");
    traits = {
      role: ROLES.find(([, call, passes]) => call.test(template) && (passes?.test(template) ?? true))?.[0] ?? "none",
      hasOwnPolicies: template.includes("inlinePolicies"),
      setsVariables: /\.#DoVar\b|#do:\s*"var"/.test(template),
    };
    known.set(definition, traits);
  }
  return traits;
}
