// What is known of each cluster that an Application deploys to.
import { type DataObject, dataAt, firstUnknown, getOwn, type Unknown } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import { customKindOf } from "../../kubernetes/custom/index.js";
import {
  type Cluster,
  type CustomKind,
  type Fault,
  isBuiltIn,
  NEWEST_MINOR,
  OLDEST_MINOR,
} from "../../kubernetes/index.js";
import { isCrd } from "../../oam/catalog-crd.js";
import type { LoadedResource } from "../../oam/catalog-entry.js";
import { LOCAL } from "../../plan/placement.js";
import type { RenderedObject } from "../../render/objects.js";
import type { Scope } from "../scope.js";

export interface Destination extends Cluster {
  /** It is not the hub, and the config does not state its version. */
  readonly isForeign: boolean;
}

function minorOf(version: string): number {
  return Number.parseInt(version.split(".")[1], 10) || 0;
}

export class Clusters {
  private readonly destinations = new Map<string, Destination>();
  private readonly kinds = new Map<string, CustomKind | undefined>();
  private readonly ownCrds: () => DataObject[];

  /** @param objects What the Application deploys. A CRD among them wins over that of the catalog. */
  constructor(
    private readonly scope: Scope,
    objects: () => readonly RenderedObject[] = () => [],
  ) {
    this.ownCrds = lazy(() => objects().flatMap(({ object }) => (isCrd(object) ? [object] : [])));
  }

  /** Clusters that are judged alike share one answer. */
  named(name: string | Unknown = LOCAL): Destination {
    const { settings, kubernetesVersion, budget } = this.scope;
    const clusters = settings.config?.clusters ?? {};
    const entry = (typeof name === "string" ? getOwn(clusters, name) : undefined) ?? clusters["*"];
    const stated = name === LOCAL ? kubernetesVersion : entry?.kubernetesVersion;
    let destination = this.destinations.get(stated ?? "");
    if (!destination) {
      const customKind = (apiVersion: string, kind: string): CustomKind | undefined =>
        this.customKind(apiVersion, kind);
      destination = { minor: minorOf(stated ?? kubernetesVersion), isForeign: !stated, budget, customKind };
      this.destinations.set(stated ?? "", destination);
    }
    return destination;
  }

  /** What about the cluster could make it take an object in spite of a fault, if anything. */
  uncertainty({ apiVersion, kind }: DataObject, fault: Fault, { isForeign, minor }: Destination): string | undefined {
    if (fault.versioned && isForeign) return "may run another version of Kubernetes";
    if (fault.versioned && (minor < OLDEST_MINOR || minor > NEWEST_MINOR)) {
      return `runs Kubernetes 1.${minor}, and the rules are known only for 1.${OLDEST_MINOR} to 1.${NEWEST_MINOR}`;
    }
    const isCustom = !isBuiltIn(String(apiVersion), String(kind)) && this.customKind(String(apiVersion), String(kind));
    if (!isForeign || !isCustom || fault.path[0] === "metadata") return undefined;
    return this.ownCrd(groupOf(String(apiVersion)), String(kind)) ? undefined : "may have another CRD for this kind";
  }

  private ownCrd(group: string, kind: string): DataObject | undefined {
    this.scope.budget.spend(this.ownCrds().length / 8);
    return this.ownCrds().findLast(
      (crd) => dataAt(crd, ["spec", "group"]) === group && dataAt(crd, ["spec", "names", "kind"]) === kind,
    );
  }

  private crd(group: string, kind: string): LoadedResource | undefined {
    const own = this.ownCrd(group, kind);
    if (!own) return this.scope.catalog.crd(group, kind);
    return firstUnknown(own.spec) ? undefined : { resource: own };
  }

  private customKind(apiVersion: string, kind: string): CustomKind | undefined {
    const key = `${apiVersion} ${kind}`;
    if (!this.kinds.has(key)) {
      const crd = this.crd(groupOf(apiVersion), kind);
      this.kinds.set(key, crd && customKindOf(crd, apiVersion.slice(apiVersion.indexOf("/") + 1)));
    }
    return this.kinds.get(key);
  }
}

/** The core group has no name. */
export function groupOf(apiVersion: string): string {
  return apiVersion.slice(0, Math.max(0, apiVersion.indexOf("/")));
}
