// The volumes of a pod.

import { attempt, type Field, Index, nameOf, type Rule, UNKNOWN } from "../../field.js";
import { dnsLabel, dnsSubdomain, driverName, relativePath, volumeFilePath } from "../../formats/names.js";
import { annotations, labels } from "../metadata.js";
import {
  all,
  atMostOne,
  between,
  byText,
  each,
  exactlyOne,
  forbid,
  oneOf,
  refuseRepeats,
  required,
  since,
  struct,
  uniqueBy,
} from "../rule.js";
import { claimSpec } from "./claims.js";
import { fieldReference, resourceReference } from "./environment.js";
import { notNegativeQuantity } from "./resources.js";
import { sharedSources } from "./volume-sources.js";

function fileMode(field: Field): void {
  const { number } = field;
  if (number >= 0 && number <= 0o777) return;
  const isOctal = /^[0-7]{3}$/.test(String(number));
  const help = isOctal ? `did you mean \`${Number.parseInt(String(number), 8)}\`? That is octal ${number}` : undefined;
  field.refuse(`expected a file mode from 0 to 511, which is octal 777, got ${number}`, { help });
}

const keyFiles = each(struct({ path: volumeFilePath, mode: fileMode }, required("key", "path")));

const downwardFiles = each(
  struct(
    {
      path: volumeFilePath,
      mode: fileMode,
      fieldRef: fieldReference(
        "metadata.name",
        "metadata.namespace",
        "metadata.uid",
        "metadata.labels",
        "metadata.annotations",
      ),
      resourceFieldRef: all(resourceReference, required("containerName")),
    },
    required("path"),
    exactlyOne("fieldRef", "resourceFieldRef"),
  ),
);

const namedKeyFiles = struct({ defaultMode: fileMode, items: keyFiles }, required("name"));

const projection = struct(
  {
    secret: namedKeyFiles,
    configMap: namedKeyFiles,
    downwardAPI: struct({ items: downwardFiles }),
    serviceAccountToken: struct(
      { expirationSeconds: between(600, 2 ** 32), path: since(30, volumeFilePath) },
      required("path"),
    ),
  },
  atMostOne("secret", "configMap", "downwardAPI", "serviceAccountToken"),
);

function distinctFiles(sources: Field): void {
  const files = sources.parts.flatMap((source) => source.parts.flatMap((each) => each.at("items").parts));
  refuseRepeats(files, byText("path"), "path");
}

const templateMetadata = struct({ labels, annotations }, (metadata) =>
  metadata.each((part) => part.key === "labels" || part.key === "annotations" || forbid(part, "in a claim template")),
);

const SOURCES: Readonly<Record<string, Rule>> = {
  ...sharedSources(false),
  emptyDir: struct({ sizeLimit: notNegativeQuantity }),
  secret: struct({ defaultMode: fileMode, items: keyFiles }, required("secretName")),
  configMap: namedKeyFiles,
  downwardAPI: struct({ defaultMode: fileMode, items: downwardFiles }),
  projected: struct({ defaultMode: fileMode, sources: all(each(projection), distinctFiles) }),
  persistentVolumeClaim: required("claimName"),
  ephemeral: struct(
    { volumeClaimTemplate: struct({ metadata: templateMetadata, spec: claimSpec }) },
    required("volumeClaimTemplate"),
  ),
  csi: struct(
    { driver: driverName, nodePublishSecretRef: struct({ name: dnsSubdomain }, required("name")) },
    required("driver"),
  ),
  gitRepo: struct({ directory: relativePath }, required("repository")),
  image: struct({ pullPolicy: oneOf("Always", "IfNotPresent", "Never") }),
};

const volume = struct({ name: dnsLabel, ...SOURCES }, required("name"), atMostOne(...Object.keys(SOURCES)));

const plainVolumes = all(each(volume), uniqueBy("name"));

/** A StatefulSet drops a volume that has the name of a claim template, so the API server does not look at it. */
function withoutReplaced(list: Field): Field {
  const templates = list.parent.parent.parent.at("volumeClaimTemplates");
  if (list.root.at("kind").value !== "StatefulSet" || templates.value === undefined) return list;
  const replaced = new Index([templates], (template) => nameOf(template.at("metadata")));
  const isKept = (each: Field): boolean => !replaced.find(nameOf(each));
  return list.holding(list.parts.map((each) => (attempt(isKept, each) === true ? each.value : UNKNOWN)));
}

export const volumes: Rule = (list) => plainVolumes(withoutReplaced(list));
