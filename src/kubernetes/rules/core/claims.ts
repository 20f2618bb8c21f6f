// PersistentVolumeClaim and PersistentVolume.
import { posix } from "node:path";
import {
  checkFrozen,
  checkNotChosenLate,
  checkNotLost,
  differences,
  frozen,
  liveOf,
  refuseChange,
} from "../../changes.js";
import { attempt, type Field, type Rule, UNKNOWN } from "../../field.js";
import { dnsLabel, dnsSubdomain, driverName, noBacksteps } from "../../formats/names.js";
import { labelSelector } from "../metadata.js";
import {
  all,
  demand,
  each,
  eachKey,
  exactlyOne,
  gated,
  type KindRules,
  oneOf,
  required,
  since,
  struct,
  unlessEmpty,
} from "../rule.js";
import { positiveQuantity } from "./resources.js";
import { nodeSelector } from "./scheduling.js";
import { sharedSources } from "./volume-sources.js";

const accessModes = all(each(oneOf("ReadWriteOnce", "ReadOnlyMany", "ReadWriteMany", "ReadWriteOncePod")), (modes) => {
  const single = modes.parts.find((mode) => mode.value === "ReadWriteOncePod");
  const other = single && modes.parts.find((mode) => mode.isSurelySet && mode.value !== single.value);
  if (other) single.refuse("`ReadWriteOncePod` cannot be combined with another access mode", { related: [other] });
});

const volumeMode = oneOf("Filesystem", "Block");

const dataSource = struct({ apiGroup: since(29, unlessEmpty(dnsSubdomain)) }, required("kind", "name"), (source) => {
  const kind = source.at("kind");
  if (!kind.isSet || kind.text === "PersistentVolumeClaim" || source.at("apiGroup").text !== "") return;
  kind.refuse("a source other than a PersistentVolumeClaim needs an `apiGroup`", { related: [source.at("apiGroup")] });
});

function sourcesAgree(reference: Field): void {
  const source = reference.parent.at("dataSource");
  const [changed] = source.isSet ? differences(reference, source, (field) => field.key === "namespace") : [];
  changed?.refuse("`dataSourceRef` and `dataSource` have to name the same object", { related: [source] });
}

export const claimSpec: Rule = struct(
  {
    accessModes,
    volumeMode,
    selector: labelSelector,
    storageClassName: unlessEmpty(dnsSubdomain),
    volumeAttributesClassName: unlessEmpty(dnsSubdomain),
    dataSource,
    // Whether a source in another namespace is kept depends on a feature gate.
    dataSourceRef: (reference) =>
      reference.at("namespace").text === "" &&
      reference.value !== reference.parent.at("dataSource").value &&
      all(dataSource, sourcesAgree)(reference),
  },
  required("accessModes"),
  (spec) => {
    const storage = spec.at("resources", "requests", "storage");
    demand(storage, "under `resources.requests`");
    positiveQuantity(storage);
  },
);

/** A claim drops a `dataSource` of a kind that is newer than that field, and copies either source field to the other. */
function settleDataSource(claim: Field): void {
  const spec = claim.at("spec");
  const [source, reference] = [spec.at("dataSource"), spec.at("dataSourceRef")];
  const isKept = (): boolean =>
    ["/PersistentVolumeClaim", "snapshot.storage.k8s.io/VolumeSnapshot"].includes(
      `${source.at("apiGroup").text}/${source.at("kind").text}`,
    );
  const hadSource = (): boolean => claim.inspection.live !== undefined && liveOf(source).isSet;
  const settled = attempt(() => (reference.isSet || isKept() || hadSource() ? source.value : undefined), source);
  const isLocal = reference.at("namespace").value === undefined;
  spec.set("dataSource", settled ?? (isLocal ? reference.value : UNKNOWN));
  spec.set("dataSourceRef", reference.value ?? settled);
}

const CLASS_ANNOTATION = "volume.beta.kubernetes.io/storage-class";

/** A claim that is bound may grow, and a field that the cluster fills in may be set to what it has there. */
function claimMayChange(next: Field, live: Field): boolean {
  const { key, parent } = next;
  if (key === "storage") return parent.key === "requests";
  if (parent.key !== "spec") return false;
  if (key === "volumeName" || key === "storageClassName") return live.value === undefined;
  // `dataSource` is a copy of it, which is compared.
  if (key === "dataSourceRef") return true;
  return key === "volumeAttributesClassName";
}

function claimDoesNotShrink(claim: Field): void {
  const size = claim.at("spec", "resources", "requests", "storage");
  const [next, live] = [size.quantity, liveOf(size).quantity];
  if (next && live && next.milli < live.milli)
    refuseChange([size], "a claim cannot shrink", copyData(`keep ${live.text}`));
}

const copyData = (instead: string): string => `${instead}, or make a claim with a new name and copy the data to it`;

function classAnnotationStays(claim: Field): void {
  const annotation = claim.at("metadata", "annotations", CLASS_ANNOTATION);
  const live = liveOf(annotation).text;
  const field = claim.at("spec", "storageClassName");
  const movedToField = !annotation.isSet && field.text === live && !liveOf(field).isSet;
  if (annotation.text !== live && !movedToField) refuseChange([annotation], "a claim's class cannot change");
}

function classIsNotSetLate(claim: Field): void {
  const field = claim.at("spec", "storageClassName");
  const annotation = liveOf(claim.at("metadata", "annotations", CLASS_ANNOTATION));
  if (!annotation.isSet) checkNotChosenLate(field, "unless the cluster gave the claim this very class, or none");
  else if (!liveOf(field).isSet && field.isSet && field.text !== annotation.text)
    refuseChange([field], "a claim's class cannot change");
}

export const persistentVolumeClaim: KindRules = {
  prepare: settleDataSource,
  check: struct({ spec: claimSpec }),
  checkChange: all(
    claimDoesNotShrink,
    classAnnotationStays,
    classIsNotSetLate,
    (claim) =>
      checkNotChosenLate(claim.at("spec", "volumeName"), "unless the claim is bound to this very volume, or to none"),
    (claim) =>
      checkFrozen(claim.at("spec"), {
        why: "a claim can only grow once it exists",
        help: copyData("undo the change"),
        mayChange: claimMayChange,
      }),
  ),
  checkReplacement: (claim) => checkNotLost(claim.at("spec", "volumeName"), "if the claim is bound"),
};

const secretReference = struct({ name: dnsSubdomain, namespace: dnsLabel }, required("name", "namespace"));

const SOURCES: Readonly<Record<string, Rule>> = {
  ...sharedSources(true),
  local: struct({ path: noBacksteps }, required("path"), (local) =>
    demand(local.parent.at("nodeAffinity"), "for a local volume", local),
  ),
  csi: struct(
    {
      driver: driverName,
      controllerPublishSecretRef: secretReference,
      controllerExpandSecretRef: secretReference,
      nodePublishSecretRef: secretReference,
      nodeExpandSecretRef: secretReference,
    },
    required("driver", "volumeHandle"),
  ),
};

function neverRecyclesRoot(policy: Field): void {
  const path = policy.parent.at("hostPath", "path");
  if (policy.text !== "Recycle" || posix.normalize(path.text) !== "/") return;
  policy.refuse("the root of a host cannot be recycled", { related: [path] });
}

/** The API server lets `flexVolume` pass beside most other sources. */
const oneSource = exactlyOne(...Object.keys(SOURCES).filter((key) => key !== "flexVolume"));

const volumeSpec = struct(
  {
    ...SOURCES,
    accessModes,
    volumeMode,
    capacity: all(eachKey(oneOf("storage")), each(positiveQuantity)),
    persistentVolumeReclaimPolicy: all(oneOf("Retain", "Delete", "Recycle"), neverRecyclesRoot),
    nodeAffinity: struct({ required: nodeSelector }, required("required")),
    storageClassName: dnsSubdomain,
    volumeAttributesClassName: all(dnsSubdomain, (name) => demand(name.parent.at("csi"), `beside ${name.label}`, name)),
  },
  required("accessModes", "capacity"),
  (spec) => spec.at("flexVolume").isSet || oneSource(spec),
);

/** The labels of nodes that a volume's affinity may still be changed to, by their beta names. */
const RENAMED_LABELS = new Map<unknown, string>([
  ["failure-domain.beta.kubernetes.io/zone", "topology.kubernetes.io/zone"],
  ["failure-domain.beta.kubernetes.io/region", "topology.kubernetes.io/region"],
  ["beta.kubernetes.io/os", "kubernetes.io/os"],
  ["beta.kubernetes.io/arch", "kubernetes.io/arch"],
  ["beta.kubernetes.io/instance-type", "node.kubernetes.io/instance-type"],
]);

const affinityStays = gated("MutablePVNodeAffinity", (affinity) =>
  checkFrozen(affinity, {
    mayChange: (next, live) => next.key === "key" && RENAMED_LABELS.get(live.value) === next.text,
  }),
);

function volumeChange(volume: Field): void {
  const spec = volume.at("spec");
  const mayChange = (next: Field, live: Field): boolean =>
    next.key === "controllerExpandSecretRef" && !live.isSurelySet;
  const changed = Object.keys(SOURCES).flatMap((key) => differences(spec.at(key), liveOf(spec.at(key)), mayChange));
  refuseChange(changed, "the source of a PersistentVolume cannot change");
  const className = spec.at("volumeAttributesClassName");
  if (className.value === undefined) checkFrozen(className, { why: "a volume that has such a class has to keep one" });
  const affinity = spec.at("nodeAffinity");
  if (liveOf(affinity).isSet) affinityStays(affinity);
}

export const persistentVolume: KindRules = {
  check: struct({ spec: volumeSpec }),
  checkChange: all(volumeChange, frozen("spec.volumeMode")),
};
