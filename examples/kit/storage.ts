import {
  concat,
  dedupe,
  each,
  eachField,
  eq,
  type Fields,
  field,
  flatten,
  ifSet,
  isSet,
  keyed,
  not,
  orElse,
  p,
  patchContainer,
  type Ref,
  str,
  trait,
  when,
} from "velagate/kit";
import { files, medium, POD_WORKLOADS, text, texts } from "./pod.js";

const mount = { name: text, mountPath: text, subPath: text.optional() };
const mountOnly = p.boolean().default(false).usage("Whether the object exists already, and is only mounted");
const size = p.object({ storage: text.pattern(/^[1-9]\d*[EPTGMK]i?$/) });
const origin = p.object({ name: text, kind: text, apiGroup: text }).optional();
const contents = p.map(p.any()).optional();

const fromConfigMap = p.object({ envName: text, configMapKey: text });
const fromSecret = p.object({ envName: text, secretKey: text });

type Named = Ref<{ name: string }>;
type Mount = Ref<{ name: string; mountPath?: string; subPath?: string }>;

/** A volume and its object are both called after their kind, so that two kinds may share a name. */
const nameOf = (kind: string, item: Named): Ref<string> => str`${kind}-${item.name}`;

const mounted = (kind: string, item: Mount) =>
  ifSet(item.mountPath, (mountPath) => ({ name: nameOf(kind, item), mountPath, subPath: ifSet(item.subPath) }));

const created = (kind: string, item: Ref<{ name: string; mountOnly: boolean }>, object: Fields) =>
  field(nameOf(kind, item), when(not(item.mountOnly), { apiVersion: "v1", metadata: { name: item.name }, ...object }));

export default trait("storage", {
  description: "Gives a workload's first container volumes and variables, and creates the objects behind them.",
  appliesTo: POD_WORKLOADS,
  podDisruptive: true,
  parameters: {
    pvc: p
      .list(
        p.object({
          ...mount,
          mountOnly,
          volumeMode: p.enum(["Filesystem", "Block"]).default("Filesystem"),
          accessModes: texts.default(["ReadWriteOnce"]),
          volumeName: text.optional(),
          storageClassName: text.optional(),
          resources: p.object({ requests: size, limits: size.optional() }).optional(),
          dataSource: origin,
          dataSourceRef: origin,
          selector: contents,
        }),
      )
      .default([]),
    configMap: p
      .list(
        p.object({
          ...{ ...mount, ...files, mountOnly, data: contents },
          mountPath: text.optional(),
          mountToEnv: fromConfigMap.optional(),
          mountToEnvs: p.list(fromConfigMap).default([]),
        }),
      )
      .default([]),
    secret: p
      .list(
        p.object({
          ...{ ...mount, ...files, mountOnly, data: contents, stringData: contents },
          mountPath: text.optional(),
          mountToEnv: fromSecret.optional(),
          mountToEnvs: p.list(fromSecret).default([]),
        }),
      )
      .default([]),
    emptyDir: p.list(p.object({ ...mount, medium })).default([]),
    hostPath: p.list(p.object({ ...mount, path: text, type: text.default("Directory") })).default([]),
  },
  template: ({ params: { pvc, configMap, secret, emptyDir, hostPath } }) => {
    const volumes = concat(
      each(pvc, (item) => ({ name: nameOf("pvc", item), persistentVolumeClaim: { claimName: item.name } })),
      each(configMap, (item) =>
        when(isSet(item.mountPath), {
          name: nameOf("configmap", item),
          configMap: { name: item.name, defaultMode: item.defaultMode, items: ifSet(item.items) },
        }),
      ),
      each(secret, (item) =>
        when(isSet(item.mountPath), {
          name: nameOf("secret", item),
          secret: { secretName: item.name, defaultMode: item.defaultMode, items: ifSet(item.items) },
        }),
      ),
      each(emptyDir, (item) => ({ name: nameOf("emptydir", item), emptyDir: { medium: item.medium } })),
      each(hostPath, (item) => ({ name: nameOf("hostpath", item), hostPath: { path: item.path, type: item.type } })),
    );
    const volumeMounts = [
      ...each(pvc, (item) => when(eq(item.volumeMode, "Filesystem"), mounted("pvc", item))),
      ...each(configMap, (item) => mounted("configmap", item)),
      ...each(secret, (item) => mounted("secret", item)),
      ...each(emptyDir, (item) => mounted("emptydir", item)),
      ...each(hostPath, (item) => mounted("hostpath", item)),
    ];
    const volumeDevices = each(pvc, (item) =>
      when(eq(item.volumeMode, "Block"), { name: nameOf("pvc", item), devicePath: item.mountPath }),
    );
    const ofConfigMap = (item: Named) => (entry: Ref<{ envName: string; configMapKey: string }>) => ({
      name: entry.envName,
      valueFrom: { configMapKeyRef: { name: item.name, key: entry.configMapKey } },
    });
    const ofSecret = (item: Named) => (entry: Ref<{ envName: string; secretKey: string }>) => ({
      name: entry.envName,
      valueFrom: { secretKeyRef: { name: item.name, key: entry.secretKey } },
    });
    const env = [
      ...each(configMap, (item) => ifSet(item.mountToEnv, ofConfigMap(item))),
      ...flatten(each(configMap, (item) => each(item.mountToEnvs, ofConfigMap(item)))),
      ...each(secret, (item) => ifSet(item.mountToEnv, ofSecret(item))),
      ...flatten(each(secret, (item) => each(item.mountToEnvs, ofSecret(item)))),
    ];
    const container = {
      env: keyed("name", env),
      volumeMounts: keyed("name", volumeMounts),
      volumeDevices: keyed("name", volumeDevices),
    };
    return {
      patch: patchContainer(container, undefined, {
        volumes: keyed(
          "name",
          dedupe(volumes, (volume) => volume.name),
        ),
      }),
      outputs: {
        ...eachField(pvc, (item) =>
          created("pvc", item, {
            kind: "PersistentVolumeClaim",
            spec: {
              accessModes: item.accessModes,
              volumeMode: item.volumeMode,
              volumeName: ifSet(item.volumeName),
              storageClassName: ifSet(item.storageClassName),
              resources: orElse(item.resources, { requests: { storage: "8Gi" } }),
              dataSource: ifSet(item.dataSource),
              dataSourceRef: ifSet(item.dataSourceRef),
              selector: ifSet(item.selector),
            },
          }),
        ),
        ...eachField(configMap, (item) => created("configmap", item, { kind: "ConfigMap", data: ifSet(item.data) })),
        ...eachField(secret, (item) =>
          created("secret", item, { kind: "Secret", data: ifSet(item.data), stringData: ifSet(item.stringData) }),
        ),
      },
    };
  },
});
