// Security contexts, what a pod shares with its host, and what its operating system rules out.
import { quote } from "../../../base/shape.js";
import { type Field, Index, nameOf, type Rule } from "../../field.js";
import { dnsSubdomain, relativePath, sysctlName } from "../../formats/names.js";
import {
  all,
  atMostBytes,
  between,
  demand,
  each,
  forbid,
  gated,
  notEmpty,
  oneOf,
  required,
  resolve,
  since,
  struct,
  uniqueBy,
} from "../rule.js";

export function containersOf(spec: Field): Field[] {
  return [...spec.at("initContainers").parts, ...spec.at("containers").parts];
}

const userOrGroup = between(0, 2 ** 31 - 1);

function profile(localhostProfile: Rule): Rule {
  return struct(
    { type: oneOf("RuntimeDefault", "Localhost", "Unconfined"), localhostProfile },
    required("type"),
    (whole) => {
      const type = whole.at("type");
      if (type.text === "Localhost") demand(whole.at("localhostProfile"), "for the type `Localhost`", type);
      else forbid(whole.at("localhostProfile"), "unless the type is `Localhost`", type);
    },
  );
}

export const notPadded: Rule = (field) => {
  if (field.text !== field.text.trim()) field.refuse(`${quote(field.text)} cannot start or end with white space`);
};

const NETBIOS_DOMAIN = /^[^\\/:*?"<>|.][^\\/:*?"<>|]{0,14}$/;
const DNS_PART = /^[a-z\d](?:[-a-z\d]{0,61}[a-z\d])?$/i;

function windowsUser(field: Field): void {
  const [user, domain, ...more] = field.text.split("\\").reverse();
  const isDomain = (text: string): boolean =>
    text.length < 256 && (NETBIOS_DOMAIN.test(text) || text.split(".").every((part) => DNS_PART.test(part)));
  const isUser = /^(?![. ]+$)[^"/:;|=,+*?<>@[\]]{1,104}$/.test(user);
  const hasControl = [...field.text].some((character) => character < " " || character === "\x7f");
  if (isUser && !hasControl && more.length === 0 && (domain === undefined || isDomain(domain))) return;
  field.refuse(`${quote(field.text)} is not a Windows user name`, { help: "write `user` or `domain\\user`" });
}

/** The fields that the contexts of a pod and of a container share. */
const SHARED = {
  runAsUser: userOrGroup,
  runAsGroup: userOrGroup,
  seccompProfile: profile(relativePath),
  appArmorProfile: profile(all(notEmpty, notPadded, atMostBytes(4095))),
  windowsOptions: struct({
    gmsaCredentialSpecName: dnsSubdomain,
    gmsaCredentialSpec: all(notEmpty, atMostBytes(64 * 1024)),
    runAsUserName: windowsUser,
  }),
};

function unmaskedNeedsOwnUsers(procMount: Field): void {
  const hostUsers = procMount.parent.parent.parent.parent.at("hostUsers");
  if (procMount.text !== "Unmasked" || hostUsers.known === false) return;
  procMount.refuse("`Unmasked` needs a pod with `hostUsers: false`", { related: [hostUsers] });
}

function escalationIsAllowed(allowed: Field): void {
  if (allowed.isTrue) return;
  const refuse = (field: Field): void =>
    field.refuse("this always allows escalation, but `allowPrivilegeEscalation` is false", { related: [allowed] });
  allowed.parent
    .at("capabilities", "add")
    .each((capability) => capability.text === "CAP_SYS_ADMIN" && refuse(capability));
  const privileged = allowed.parent.at("privileged");
  if (privileged.isTrue) refuse(privileged);
}

export const containerSecurity: Rule = struct({
  ...SHARED,
  procMount: all(oneOf("Default", "Unmasked"), unmaskedNeedsOwnUsers),
  allowPrivilegeEscalation: escalationIsAllowed,
});

const IPC_SYSCTL =
  /^(?:kernel\.(?:sem|shm|shmall|shmmax|shmmni|shm_rmid_forced|msg|msgmax|msgmnb|msgmni)$|fs\.mqueue\.)/;

function sysctlLeavesHostAlone(name: Field): void {
  const dotted = /^[^.]*\//.test(name.text) ? name.text.replaceAll("/", ".") : name.text;
  const shared = dotted.startsWith("net.") ? "hostNetwork" : IPC_SYSCTL.test(dotted) ? "hostIPC" : undefined;
  const flag = shared && name.parent.parent.parent.parent.at(shared);
  if (flag?.isTrue) name.refuse(`${quote(name.text)} cannot be set in a pod with ${flag.label}`, { related: [flag] });
}

export const podSecurity: Rule = struct({
  ...SHARED,
  fsGroup: userOrGroup,
  supplementalGroups: each(userOrGroup),
  fsGroupChangePolicy: oneOf("Always", "OnRootMismatch"),
  supplementalGroupsPolicy: oneOf("Merge", "Strict"),
  seLinuxChangePolicy: gated("SELinuxMount", oneOf("Recursive"), oneOf("Recursive", "MountOption")),
  sysctls: all(
    each(struct({ name: all(sysctlName, since(29, sysctlLeavesHostAlone)) }, required("name"))),
    uniqueBy("name"),
  ),
});

/** A pod with users of its own shares nothing else with the host. */
export function hostUsers(field: Field): void {
  if (field.isTrue) return;
  const spec = field.parent;
  const refuse = (other: Field): void => forbid(other, "when `hostUsers` is false", field);
  refuse(spec.at("hostPID"));
  refuse(spec.at("hostIPC"));
  gated("UserNamespacesHostNetworkSupport", refuse)(spec.at("hostNetwork"));
  if (field.inspection.isSince(34)) for (const container of containersOf(spec)) refuse(container.at("volumeDevices"));
}

const NOT_ON_WINDOWS = ["appArmorProfile", "seLinuxOptions", "seccompProfile", "runAsUser", "runAsGroup"];

const RULED_OUT: Readonly<Record<string, { spec: string[]; pod: string[]; container: string[] }>> = {
  linux: { spec: [], pod: ["windowsOptions"], container: ["windowsOptions"] },
  windows: {
    spec: ["hostUsers", "hostPID", "hostIPC", "shareProcessNamespace", "resources"],
    pod: [
      ...NOT_ON_WINDOWS,
      "fsGroup",
      "fsGroupChangePolicy",
      "sysctls",
      "supplementalGroups",
      "supplementalGroupsPolicy",
      "seLinuxChangePolicy",
    ],
    container: [
      ...NOT_ON_WINDOWS,
      "capabilities",
      "readOnlyRootFilesystem",
      "privileged",
      "allowPrivilegeEscalation",
      "procMount",
    ],
  },
};

function fitsSystem(name: Field): void {
  if (!Object.hasOwn(RULED_OUT, name.text)) return;
  const spec = name.parent.parent;
  const refuse = (holder: Field, keys: readonly string[]): void => {
    for (const key of keys) forbid(holder.at(key), `in a pod for ${name.text}`, name);
  };
  refuse(spec, RULED_OUT[name.text].spec);
  refuse(spec.at("securityContext"), RULED_OUT[name.text].pod);
  for (const container of containersOf(spec)) refuse(container.at("securityContext"), RULED_OUT[name.text].container);
}

export const operatingSystem: Rule = struct({ name: all(oneOf("linux", "windows"), fitsSystem) }, required("name"));

/** On Windows, either all containers of a pod run as processes of the host, on its network, or none does. */
export function hostProcesses(spec: Field): void {
  const flagOf = (holder: Field): Field => holder.at("securityContext", "windowsOptions", "hostProcess");
  const ofPod = flagOf(spec);
  const flags = containersOf(spec).map(flagOf);
  const first = [ofPod, ...flags].find((flag) => flag.value === true);
  if (!first) return;
  const hostNetwork = spec.at("hostNetwork");
  hostNetwork.check(
    () => hostNetwork.isTrue || first.refuse("a host process needs `hostNetwork: true`", { related: [hostNetwork] }),
  );
  const other = ofPod.known === false ? ofPod : flags.find((flag) => !(flag.known ?? ofPod.known));
  other?.refuse("`hostProcess` has to be the same for the pod and all its containers", { related: [first] });
}

const POD_SECCOMP = "seccomp.security.alpha.kubernetes.io/pod";
const CONTAINER_SECCOMP = "container.seccomp.security.alpha.kubernetes.io/";
export const CONTAINER_APPARMOR = "container.apparmor.security.beta.kubernetes.io/";

function checkProfileAnnotation(annotation: Field, others: readonly string[]): void {
  const { text } = annotation;
  if (text.startsWith("localhost/") || ["runtime/default", "unconfined", ...others].includes(text)) return;
  annotation.refuse(`${quote(text)} is not a profile`, {
    help: "use `runtime/default`, `unconfined` or `localhost/NAME`",
  });
}

function checkAgrees(annotation: Field, field: Field | undefined): void {
  if (!field?.isSet) return;
  const type = field.at("type").text;
  const local = `localhost/${field.at("localhostProfile").text}`;
  const expected = type === "Localhost" ? local : type === "Unconfined" ? "unconfined" : "runtime/default";
  if (annotation.text.replace(/^docker\/default$/, "runtime/default") === expected) return;
  const isLivePod = annotation.inspection.live && annotation.root.at("kind").value === "Pod";
  const doubt = isLivePod ? "a live Pod takes this, but creating it anew would fail" : undefined;
  annotation.refuse(`the annotation disagrees with ${field.label}`, { related: [field], doubt });
}

/** The annotations that set profiles before there were fields for that. */
export function profileAnnotations(template: Field): void {
  const spec = template.at("spec");
  let containers: Index | undefined;
  template.at("metadata", "annotations").each((annotation) => {
    const key = annotation.key as string;
    const isSeccomp = key === POD_SECCOMP || key.startsWith(CONTAINER_SECCOMP);
    if (!isSeccomp && !key.startsWith(CONTAINER_APPARMOR)) return;
    containers ??= new Index([spec.at("containers"), spec.at("initContainers")], nameOf);
    const name = key.slice(key.indexOf("/") + 1);
    checkProfileAnnotation(annotation, isSeccomp ? ["docker/default"] : [""]);
    if (isSeccomp) {
      if (annotation.text.startsWith("localhost/")) relativePath(annotation.holding(annotation.text.slice(10)));
      checkAgrees(
        annotation,
        (key === POD_SECCOMP ? spec : containers.find(name))?.at("securityContext", "seccompProfile"),
      );
      return;
    }
    const own = resolve(annotation.asKey.holding(name), containers, "container")?.at(
      "securityContext",
      "appArmorProfile",
    );
    // In a Pod, the annotation becomes the container's field.
    const inherited = template === template.root ? undefined : spec.at("securityContext", "appArmorProfile");
    if (spec.at("os", "name").text !== "windows") checkAgrees(annotation, own?.isSet ? own : inherited);
  });
}
