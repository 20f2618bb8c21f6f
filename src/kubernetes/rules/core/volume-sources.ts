// The kinds of storage that both a pod and a PersistentVolume can name.
import { quote } from "../../../base/shape.js";
import type { Field, Rule } from "../../field.js";
import { absolutePath, dnsLabel, noBacksteps } from "../../formats/names.js";
import { atMostBytes, between, demand, eachKey, exactlyOne, notEmpty, oneOf, required, struct } from "../rule.js";

const byte = between(0, 255);

/** Kubernetes finds an `iqn` name anywhere in the text, so long text is not searched. */
function iscsiName(field: Field): void {
  const { text } = field;
  const isIqn =
    text.startsWith("iqn") && (text.length > 1000 || /iqn\.\d{4}-\d\d\.[-.a-zA-Z\d]+:[^,;*&$|\s]+$/.test(text));
  if (isIqn || /^(?:eui.[a-zA-Z\d]{16}|naa.[a-zA-Z\d]{32})$/.test(text)) return;
  field.refuse(`${quote(text)} is not an iSCSI name`, { help: "write it as `iqn.2001-04.com.example:storage`" });
}

function iscsi(nameOfVolume: (source: Field) => Field, secretRef?: Rule): Rule {
  const fitsInterfaceName: Rule = (source) => {
    const [name, portal] = [nameOfVolume(source), source.at("targetPortal")];
    if (!source.at("initiatorName").isSet || `${name.text}:${portal.text}`.length <= 64) return;
    portal.refuse("with `initiatorName`, the volume's name and the portal may have 63 characters together", {
      related: [name],
    });
  };
  return struct(
    { iqn: iscsiName, initiatorName: iscsiName, lun: byte, secretRef },
    required("targetPortal", "iqn"),
    fitsInterfaceName,
    (source) => {
      const chap = [source.at("chapAuthDiscovery"), source.at("chapAuthSession")].find((flag) => flag.value === true);
      if (chap) demand(source.at("secretRef"), `for ${chap.label}`, chap);
    },
  );
}

function unreservedOption(key: Field): void {
  if (/(?:^|\.)(?:kubernetes|k8s)\.io$/i.test(key.text.split("/")[0]))
    key.refuse(`${quote(key.text)} is reserved for Kubernetes`);
}

function azureDiskUri(uri: Field): void {
  const kind = uri.parent.at("kind");
  const start = kind.text === "Managed" ? "/subscriptions/" : "https://";
  if (!uri.text.startsWith(start))
    uri.refuse(`the URI of a ${kind.text} disk starts with \`${start}\``, { related: [kind] });
}

function hostsWithPorts(field: Field): void {
  if (field.text.split(",").every((each) => /^(?:\[[^[\]]*\]|[^:[\]]*):[^:[\]]*$/.test(each))) return;
  field.refuse(`expected \`host:port\`, or several with commas between them, got ${quote(field.text)}`);
}

/** @param isPersistent A PersistentVolume has no namespace, so its references need one. */
export function sharedSources(isPersistent: boolean): Record<string, Rule> {
  const secretRef = isPersistent ? required("name", "namespace") : required("name");
  return {
    hostPath: struct(
      {
        path: noBacksteps,
        type: oneOf(
          "",
          "DirectoryOrCreate",
          "Directory",
          "FileOrCreate",
          "File",
          "Socket",
          "CharDevice",
          "BlockDevice",
        ),
      },
      required("path"),
    ),
    nfs: struct({ path: absolutePath }, required("server", "path")),
    iscsi: isPersistent
      ? iscsi((source) => source.root.at("metadata", "name"), required("name"))
      : iscsi((source) => source.parent.at("name")),
    fc: struct({}, exactlyOne("targetWWNs", "wwids"), (source) => {
      if (!source.at("targetWWNs").isSet) return;
      demand(source.at("lun"), "beside `targetWWNs`");
      byte(source.at("lun"));
    }),
    awsElasticBlockStore: struct({ partition: byte }, required("volumeID")),
    azureDisk: struct(
      {
        cachingMode: oneOf("None", "ReadOnly", "ReadWrite"),
        kind: oneOf("Shared", "Dedicated", "Managed"),
        diskURI: azureDiskUri,
      },
      required("diskName", "diskURI"),
    ),
    azureFile: struct({ secretNamespace: notEmpty }, required("secretName", "shareName")),
    cephfs: required("monitors"),
    cinder: struct({ secretRef }, required("volumeID")),
    flexVolume: struct({ options: eachKey(unreservedOption) }, required("driver")),
    flocker: struct(
      { datasetName: (name) => name.text.includes("/") && name.refuse("`datasetName` cannot contain `/`") },
      exactlyOne("datasetName", "datasetUUID"),
    ),
    gcePersistentDisk: struct({ partition: byte }, required("pdName")),
    glusterfs: struct({ endpointsNamespace: dnsLabel }, required("endpoints", "path")),
    photonPersistentDisk: required("pdID"),
    portworxVolume: required("volumeID"),
    quobyte: struct({ registry: hostsWithPorts, tenant: atMostBytes(64) }, required("registry", "volume")),
    rbd: required("monitors", "image"),
    scaleIO: required("gateway", "system", "volumeName"),
    storageos: struct({ volumeName: dnsLabel, volumeNamespace: dnsLabel, secretRef }, required("volumeName")),
    vsphereVolume: required("volumePath"),
  };
}
