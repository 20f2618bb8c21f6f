// Values to put in a field's place: near its old value, at some limit, or meant for another field.
import { copy } from "./tree.mjs";

const words = (text) => text.trim().split(/\s+/);

const NUMBERS = [
  -1, 0, 0, 1, 2, 3, 10, 31, 100, 101, 255, 256, 511, 512, 599, 644, 1001, 1801, 3601, 8080, 20_001, 30_080, 65_535,
  65_536, 86_401, 100_001, 1_000_000_001, 2_147_483_647, 2_147_483_648, 4_294_967_297,
];

const QUANTITIES = [
  ...[0, 1, 3, 0.5, -1, "", " 1", "1 Gi"],
  ...words(
    "0 1m 100m 1.5 2 64 1k 1K 1Ki 1024 1000 3Mi 512m 512MB 512mi 1Gi 1024Mi 1.5Gi 8Gi 1G 1e3 1E 1e-4 -1Gi +2 .5 Mi 1,5 two",
  ),
];

const COUNTS = [
  0,
  1,
  -1,
  80,
  65_536,
  "",
  ...words("0% 1% 100% 101% -5% 1.5% 5 80 http HTTP a--b a-very-long-port-name"),
];

const TEXTS = [
  ...["", "", " ", "two words", "ünï", "a".repeat(16), "a".repeat(53), "a".repeat(63), "a".repeat(64), "a".repeat(254)],
  ...words(`web app data Web my_name a.b 1st 80 -a a- a/b a/b/c /abs ../up a/../b ..data . .. a%b a=b a:b * *.example.com
    example.com/name Example.com/Name kubernetes.io/name system-high None true $(VAR) https://example.com`),
];

const ADDRESSES = words(`10.96.0.30 10.1.2.300 010.1.2.3 127.0.0.1 0.0.0.0 169.254.1.1 224.0.0.5 ::1 fe80::1 fd00::30
  2001:DB8::0:1 ::ffff:10.1.2.3 10.0.0.0/8 10.1.2.3/8 10.1.0.0/24 10.0.0.0/33 10.0.0.0/08 0.0.0.0/0 ::/0 2001:db8::/64`);

/** Words that belong together, by the name of the field, or of the map that they are keys of. */
const FAMILIES = [
  [/operator/, words("In NotIn Exists DoesNotExist Gt Lt Equal")],
  [/restartPolicy/, words("Always OnFailure Never NotRequired RestartContainer")],
  [/^action/, words("FailJob FailIndex Ignore Count Restart RestartAllContainers")],
  [
    /^type$/,
    words("ClusterIP NodePort LoadBalancer ExternalName Recreate RollingUpdate OnDelete Localhost RuntimeDefault"),
  ],
  [
    /^type$/,
    words("Resource Pods Object External Value AverageValue Utilization Container Pod Opaque kubernetes.io/tls"),
  ],
  [
    /^kind/,
    words("Role ClusterRole User Group ServiceAccount PersistentVolumeClaim ReplicationController Event Shared"),
  ],
  [/^api(Version|Group)/, words("v1 apps/v1 apps a/b/c /v1 apps/ rbac.authorization.k8s.io snapshot.storage.k8s.io")],
  [/protocol/i, words("TCP UDP SCTP HTTP")],
  [/pathType/, words("Exact Prefix ImplementationSpecific")],
  [/path/i, words("/ /data /a//b /a/./b /a/.. /a%2Fb /api/* a token")],
  [/effect/, words("NoSchedule PreferNoSchedule NoExecute")],
  [/whenUnsatisfiable/, words("DoNotSchedule ScheduleAnyway")],
  [/accessModes/, words("ReadWriteOnce ReadOnlyMany ReadWriteMany ReadWriteOncePod")],
  [/ipFamil|addressType/, words("IPv4 IPv6 FQDN SingleStack PreferDualStack RequireDualStack")],
  [/trafficDistribution/, words("PreferClose PreferSameZone PreferSameNode")],
  [
    /^scope/,
    words(
      "Terminating NotTerminating BestEffort NotBestEffort PriorityClass CrossNamespacePodAffinity VolumeAttributesClass Cluster",
    ),
  ],
  [/seLinuxChangePolicy/, words("Recursive MountOption")],
  [/eclaimPolicy/, words("Retain Delete Recycle")],
  [/^capabilities|^add/, words("CAP_SYS_ADMIN SYS_ADMIN")],
  [/finalizers/, words("orphan foregroundDeletion kubernetes keep")],
  [/ip$|IPs?$|cidr|except|Ranges|nameservers|addresses|host$/, ADDRESSES],
  [
    /fieldPath/,
    words(
      "metadata.uid metadata.labels spec.nodeName spec.host status.hostIPs status.phase metadata.annotations['A/b'] metadata.labels['a_'] spec['a']",
    ),
  ],
  [/^resource$/, words("requests.cpu limits.memory limits.hugepages-2Mi limits.storage cpu")],
  [
    /^(limits|requests|hard|min|max|default|capacity|overhead|podFixed)/,
    words(
      "cpu memory storage ephemeral-storage pods secrets gpu example.com/gpu requests.example.com/gpu hugepages-2Mi hugepages-x limits.cpu kubernetes.io/x",
    ),
  ],
  [
    /schedule$/,
    [
      "* * * *",
      "* * * * * *",
      "60 * * * *",
      "0 24 * * *",
      "0 0 0 * *",
      "0 0 * * 7",
      "5-1 * * * *",
      "*/0 * * * *",
      "0 0 ? * SUN",
      "0 0 L * *",
      "@daily",
      "@reboot",
      "@every 5",
      "TZ=UTC 0 0 * * *",
      "CRON_TZ=Mars 0 0 * * *",
    ],
  ],
  [/timeZone/, words("UTC Local Etc/GMT+1 europe/berlin America/New_York Mars/Olympus +01:00")],
  [/succeededIndexes/, words("0 7 8 1-1 3-1 0,0 0-7 1,3,5 a")],
  [/searches/, words(". _tcp.example.com a_b.example.com example..com")],
];

/** The name that says what a place is for: an item goes by its list. */
const nameOf = ({ path }) => path.findLast((key) => typeof key === "string") ?? "";

function mistyped(random, text) {
  const at = random.between(0, text.length);
  return random.pick([
    () => text.toUpperCase(),
    () => text.toLowerCase(),
    () => text.charAt(0).toUpperCase() + text.slice(1),
    () => text.slice(0, at) + text.slice(at + 1),
    () => text.slice(0, at) + random.pick([..."_-./ :"]) + text.slice(at),
    () => text + random.pick(["-", ".", " ", "\n", "2", "s"]),
  ])();
}

/** @param neighbours The other texts of the object, which make duplicates and crossed references. */
export function textFor(random, name, old, neighbours) {
  const families = FAMILIES.filter(([pattern]) => pattern.test(name)).map(([, members]) => members);
  const family = families.find((members) => members.includes(old)) ?? random.pick(families);
  if (family && random.chance(0.6)) return random.pick(family);
  if (typeof old === "string" && random.chance(0.35)) return mistyped(random, old);
  return random.pick(neighbours.length > 0 && random.chance(0.3) ? neighbours : TEXTS);
}

/** A value of the place's own type. A struct gets a few of its fields. */
export function valueFor(random, place, places, depth = 0) {
  const { type, value, path } = place;
  const name = nameOf(place);
  const below = (key, type) => valueFor(random, { type, path: [...path, key] }, places, depth + 1);
  const peers = places.filter((each) => nameOf(each) === name && each.type === type && each !== place);
  if (peers.length > 0 && random.chance(0.3)) return copy(random.pick(peers).value);
  switch (type.form) {
    case "boolean":
      return value === undefined ? random.chance(0.7) : !value;
    case "int32":
    case "int64":
    case "number":
      if (random.chance(0.5)) return random.pick(NUMBERS);
      return random.pick([-1, 0, (Number(value) || 0) + random.pick([-1, 1])]);
    case "quantity":
      return random.pick(QUANTITIES);
    case "intOrString":
      return random.pick(COUNTS);
    case "bytes":
      return random.pick(["", "e30=", "aGk=", "aGk", "plain text", "aGVs\nbG8=", "W10="]);
    case "time":
      return random.pick(["2030-01-31T12:00:00Z", "2030-01-31", "2030-02-30T12:00:00Z"]);
    case "list":
      return Array.from({ length: random.pick([0, 1, 1, 2]) }, (_, index) => below(index, type.item));
    case "map":
      return random.chance(0.2) ? {} : { [textFor(random, name, undefined, [])]: below("", type.item) };
    case "struct": {
      const members = [...type.members.values()].filter((member) => isWritten(type, member.name));
      const chosen = members.filter(() => depth < 3 && random.chance(Math.min(0.6, 2 / members.length)));
      return Object.fromEntries(chosen.map((member) => [member.name, below(member.name, member.type)]));
    }
    default: {
      const texts = places.map((each) => each.value).filter((each) => typeof each === "string");
      return textFor(random, name, value, texts);
    }
  }
}

const SERVERS_OWN = words(
  "uid resourceVersion managedFields deletionTimestamp deletionGracePeriodSeconds generation selfLink namespace",
);

/** Whether a user writes this field. KubeVela sets the namespace, and the API server the rest. */
export function isWritten(type, name) {
  if (type.name === "ObjectMeta") return !SERVERS_OWN.includes(name);
  return !(type.members?.has("metadata") && ["status", "apiVersion", "kind"].includes(name));
}
