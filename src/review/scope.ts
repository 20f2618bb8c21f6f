import type { DataObject } from "../base/data.js";
import { Budget } from "../base/limits.js";
import type { Application } from "../oam/application.js";
import type { Catalog } from "../oam/catalog.js";
import type { Definition } from "../oam/definition.js";
import { releaseOf, Target } from "../oam/releases.js";
import type { Use } from "../plan/delivery.js";
import type { ContextScope } from "../render/context.js";
import type { ReviewSettings } from "./settings.js";

/** What every check of one Application shares. */
export interface Scope {
  readonly application: Application;
  readonly catalog: Catalog;
  resolve(use: Pick<Use, "kind" | "type">): Definition | undefined;
  readonly budget: Budget;
  /** The release of KubeVela to judge by. */
  readonly target: Target;
  readonly settings: ReviewSettings;
  /** Such as "1.36". */
  readonly kubernetesVersion: string;
  readonly contextOverride?: ContextScope["contextOverride"];
}

export function createScope(
  application: Application,
  options: ReviewSettings & { catalog: Catalog; target?: Target },
): Scope {
  const { catalog, steps, kubernetesVersion = "1.36", target = new Target(releaseOf(options.kubevela)) } = options;
  const autoUpdate = application.annotations["app.oam.dev/autoUpdate"] === "true";
  const resolved = new Map<Use["kind"], Map<string, Definition | undefined>>();
  const resolve: Scope["resolve"] = ({ kind, type }) => {
    if (!resolved.has(kind)) resolved.set(kind, new Map());
    const ofKind = resolved.get(kind) as Map<string, Definition | undefined>;
    const known = ofKind.get(type);
    if (known || ofKind.has(type)) return known;
    ofKind.set(type, catalog.resolve(kind, type, application.namespace, autoUpdate));
    return ofKind.get(type);
  };
  const { context } = options;
  const [budget, contextOverride] = [new Budget(steps), context && ((): DataObject => context)];
  return { application, catalog, resolve, budget, target, settings: options, kubernetesVersion, contextOverride };
}
