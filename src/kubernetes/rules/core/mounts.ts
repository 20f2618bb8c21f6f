// How a container mounts volumes, and whether the volumes and claims that it names exist in its pod.
import { quote } from "../../../base/shape.js";
import { type Field, Index, nameOf, type Rule } from "../../field.js";
import { noBacksteps, relativePath } from "../../formats/names.js";
import { all, atMostOne, each, oneOf, required, resolve, struct, uniqueBy } from "../rule.js";
import { containersOf } from "./security.js";

function bidirectionalNeedsPrivilege(mode: Field): void {
  const privileged = mode.parent.parent.parent.at("securityContext", "privileged");
  if (mode.text !== "Bidirectional" || privileged.isTrue) return;
  mode.refuse("only a privileged container can have a `Bidirectional` mount", { related: [privileged] });
}

function recursiveNeedsPlainMount(mode: Field): void {
  if (mode.text !== "Enabled" && mode.text !== "IfPossible") return;
  const [readOnly, propagation] = [mode.parent.at("readOnly"), mode.parent.at("mountPropagation")];
  if (readOnly.isTrue && (!propagation.isSet || propagation.text === "None")) return;
  mode.refuse("`recursiveReadOnly` needs `readOnly: true` and no mount propagation", {
    related: [readOnly, propagation],
  });
}

const mount = struct(
  {
    subPath: relativePath,
    subPathExpr: relativePath,
    mountPropagation: all(oneOf("None", "HostToContainer", "Bidirectional"), bidirectionalNeedsPrivilege),
    recursiveReadOnly: all(oneOf("Disabled", "IfPossible", "Enabled"), recursiveNeedsPlainMount),
  },
  required("name", "mountPath"),
  atMostOne("subPath", "subPathExpr"),
);

export const volumeMounts: Rule = all(each(mount), uniqueBy("mountPath"));

function devicesAreNotMounted(devices: Field): void {
  for (const [key, mountKey] of [
    ["name", "name"],
    ["devicePath", "mountPath"],
  ]) {
    const mounts = new Index([devices.parent.at("volumeMounts")], (each) => each.at(mountKey).text);
    devices.each((device) => {
      const field = device.at(key);
      const mounted = field.isSet && mounts.find(field.text);
      if (mounted)
        field.refuse(`${quote(field.text)} is both a device and a mount`, { related: [mounted.at(mountKey)] });
    });
  }
}

export const volumeDevices: Rule = all(
  each(struct({ devicePath: noBacksteps }, required("name", "devicePath"))),
  uniqueBy("name"),
  uniqueBy("devicePath"),
  devicesAreNotMounted,
);

const isClaimTemplate = (volume: Field): boolean => volume.parent.key === "volumeClaimTemplates";

/** The claim templates of a StatefulSet become volumes of its pods, in place of volumes of the same name. */
function volumesOf(spec: Field): Index {
  const owner = spec.parent.parent;
  const isStateful = spec.root.at("kind").value === "StatefulSet";
  const lists = isStateful ? [owner.at("volumeClaimTemplates"), spec.at("volumes")] : [spec.at("volumes")];
  return new Index(lists, (volume) => nameOf(isClaimTemplate(volume) ? volume.at("metadata") : volume));
}

function checkSource(name: Field, volumes: Index, use: string, sources: readonly string[]): void {
  const volume = resolve(name, volumes, "volume");
  if (!volume) return;
  if (sources.some((key) => (isClaimTemplate(volume) ? key === "persistentVolumeClaim" : volume.at(key).isSet))) return;
  name.refuse(`${use} needs a volume with \`${sources.join("` or `")}\``, { related: [volume] });
}

export function referencesResolve(spec: Field): void {
  const volumes = volumesOf(spec);
  let claims: Index | undefined;
  for (const container of containersOf(spec)) {
    container.at("volumeMounts").each((each) => resolve(each.at("name"), volumes, "volume"));
    container
      .at("volumeDevices")
      .each((each) => checkSource(each.at("name"), volumes, "a device", ["persistentVolumeClaim", "ephemeral"]));
    container
      .at("env")
      .each((each) =>
        checkSource(each.at("valueFrom", "fileKeyRef", "volumeName"), volumes, "`fileKeyRef`", ["emptyDir"]),
      );
    container.at("resources", "claims").each((each) => {
      claims ??= new Index([spec.at("resourceClaims")], nameOf);
      resolve(each.at("name"), claims, "resource claim");
    });
  }
}
