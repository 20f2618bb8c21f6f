// Schemas and pieces of a pod that several definitions share. They are plain constants and functions.
import {
  concat,
  dedupe,
  each,
  type Fields,
  type Infer,
  ifSet,
  isSet,
  match,
  or,
  orElse,
  p,
  type Ref,
  when,
} from "velagate/kit";

export const POD_WORKLOADS = ["deployments.apps", "statefulsets.apps", "daemonsets.apps", "jobs.batch"];

export const text = p.string();
export const texts = p.list(text);
export const labels = p.map(text).optional();

const keyRef = p.object({ name: text, key: text }).optional();

export const env = p
  .list(
    p.object({
      name: text,
      value: text.optional(),
      valueFrom: p
        .object({ secretKeyRef: keyRef, configMapKeyRef: keyRef, fieldRef: p.object({ fieldPath: text }).optional() })
        .optional(),
    }),
  )
  .optional()
  .usage("Environment variables");

export const probe = p
  .object({
    exec: p.object({ command: texts }).optional(),
    httpGet: p
      .object({ path: text, port: p.int(), httpHeaders: p.list(p.object({ name: text, value: text })).optional() })
      .optional(),
    tcpSocket: p.object({ port: p.int() }).optional(),
    initialDelaySeconds: p.int().default(0),
    periodSeconds: p.int().default(10),
    timeoutSeconds: p.int().default(1),
    successThreshold: p.int().default(1),
    failureThreshold: p.int().default(3),
  })
  .optional();

/** How the keys of a ConfigMap or Secret become files. */
export const files = {
  defaultMode: p.int().default(0o644),
  items: p.list(p.object({ key: text, path: text, mode: p.int().default(0o777) })).optional(),
};

export const medium = p.enum(["", "Memory"]).default("");

const SOURCES = {
  pvc: { claimName: text },
  configMap: { cmName: text, ...files },
  secret: { secretName: text, ...files },
  emptyDir: { medium },
};

type Source<Kind extends keyof typeof SOURCES> = Ref<Infer<(typeof SOURCES)[Kind]>>;

const VOLUMES = {
  pvc: (source: Source<"pvc">): Fields => ({ persistentVolumeClaim: { claimName: source.claimName } }),
  configMap: ({ cmName, defaultMode, items }: Source<"configMap">): Fields => ({
    configMap: { name: cmName, defaultMode, items: ifSet(items) },
  }),
  secret: ({ secretName, defaultMode, items }: Source<"secret">): Fields => ({
    secret: { secretName, defaultMode, items: ifSet(items) },
  }),
  emptyDir: (source: Source<"emptyDir">): Fields => ({ emptyDir: { medium: source.medium } }),
};

const mount = { name: text, mountPath: text, subPath: text.optional() };

/** The parameters of a component that runs one container. */
export const podParameters = {
  image: text.usage("The image to run").short("i"),
  imagePullPolicy: p.enum(["Always", "Never", "IfNotPresent"]).optional(),
  imagePullSecrets: texts.optional().usage("The Secrets that give access to the image"),
  cmd: texts.optional().usage("The command, in place of the image's own"),
  env,
  cpu: text.optional().usage("The cores to reserve, such as 500m"),
  memory: text.optional().usage("The memory to reserve, such as 512Mi"),
  labels: labels.usage("Labels of the pods"),
  annotations: labels.usage("Annotations of the pods"),
  hostAliases: p.list(p.object({ ip: text, hostnames: texts })).optional(),
  volumeMounts: p
    .object({
      pvc: p.list(p.object({ ...mount, ...SOURCES.pvc })).default([]),
      configMap: p.list(p.object({ ...mount, ...SOURCES.configMap })).default([]),
      secret: p.list(p.object({ ...mount, ...SOURCES.secret })).default([]),
      emptyDir: p.list(p.object({ ...mount, ...SOURCES.emptyDir })).default([]),
      hostPath: p.list(p.object({ ...mount, path: text })).default([]),
    })
    .optional()
    .usage("Volumes by their kind, each with the place to mount it"),
  volumes: p
    .list(
      p
        .object({
          name: text,
          mountPath: text,
          type: p.enum(["emptyDir", "pvc", "configMap", "secret"]).default("emptyDir"),
        })
        .variants("type", SOURCES),
    )
    .optional()
    .deprecated("use volumeMounts"),
};

type Pod = Ref<Infer<typeof podParameters>>;

export function podMetadata(params: Pod, context: Ref<{ name: string; appName: string }>, more: Fields = {}): Fields {
  return {
    labels: {
      ...ifSet(params.labels),
      ...more,
      "app.oam.dev/name": context.appName,
      "app.oam.dev/component": context.name,
    },
    annotations: ifSet(params.annotations),
  };
}

/** `volumes` counts only where `volumeMounts` is not given. */
function volumesOf({ volumeMounts, volumes }: Pod): Fields {
  const byKind = ifSet(volumeMounts, ({ pvc, configMap, secret, emptyDir, hostPath }) => {
    const all = concat(
      each(pvc, (item) => ({ name: item.name, ...VOLUMES.pvc(item) })),
      each(configMap, (item) => ({ name: item.name, ...VOLUMES.configMap(item) })),
      each(secret, (item) => ({ name: item.name, ...VOLUMES.secret(item) })),
      each(emptyDir, (item) => ({ name: item.name, ...VOLUMES.emptyDir(item) })),
      each(hostPath, (item) => ({ name: item.name, hostPath: { path: item.path } })),
    );
    return dedupe(all, (volume) => volume.name);
  });
  const listed = ifSet(volumes, (all) => each(all, (item) => ({ name: item.name, ...match(item, "type", VOLUMES) })));
  return { volumes: when(isSet(volumeMounts), byKind, listed) };
}

function mountsOf({ volumeMounts, volumes }: Pod): Fields {
  const byKind = ifSet(volumeMounts, ({ pvc, configMap, secret, emptyDir, hostPath }) =>
    each(concat(pvc, configMap, secret, emptyDir, hostPath), (item) => ({
      name: item.name,
      mountPath: item.mountPath,
      subPath: ifSet(item.subPath),
    })),
  );
  const listed = ifSet(volumes, (all) => each(all, ({ name, mountPath }) => ({ name, mountPath })));
  return { volumeMounts: when(isSet(volumeMounts), byKind, listed) };
}

/** @param container The further fields of the container. */
export function podSpec(params: Pod, name: Ref<string>, container: Fields): Fields {
  return {
    containers: [
      {
        name,
        image: params.image,
        imagePullPolicy: ifSet(params.imagePullPolicy),
        command: ifSet(params.cmd),
        env: ifSet(params.env),
        ...container,
        ...mountsOf(params),
      },
    ],
    hostAliases: ifSet(params.hostAliases),
    imagePullSecrets: ifSet(params.imagePullSecrets, (secrets) => each(secrets, (secret) => ({ name: secret }))),
    ...volumesOf(params),
  };
}

type Amounts = Pick<Pod, "cpu" | "memory">;

/** What is reserved is the limit too, unless `limit` says otherwise. */
export function resourcesOf({ cpu, memory }: Amounts, limit?: Amounts): Fields {
  const limits = {
    cpu: ifSet(cpu, (reserved) => (limit ? orElse(limit.cpu, reserved) : reserved)),
    memory: ifSet(memory, (reserved) => (limit ? orElse(limit.memory, reserved) : reserved)),
  };
  return {
    resources: when(or(isSet(cpu), isSet(memory)), { requests: { cpu: ifSet(cpu), memory: ifSet(memory) }, limits }),
  };
}
