/** An IP address: 4 or 16 bytes, and for IPv6 perhaps a zone. */
export interface Address {
  bytes: number[];
  zone: string;
}

export const IPV4_IN_IPV6 = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 255];

export function parseAddress(text: string): Address | undefined {
  const percent = text.indexOf("%");
  const zone = percent < 0 ? "" : text.slice(percent + 1);
  if (percent >= 0 && zone === "") return undefined;
  const bytes = percent < 0 ? (parseIpv4(text) ?? parseIpv6(text)) : parseIpv6(text.slice(0, percent));
  return bytes && { bytes, zone };
}

function parseIpv4(text: string): number[] | undefined {
  if (!/^(?:(?:0|[1-9]\d{0,2})\.){4}$/.test(`${text}.`)) return undefined;
  const bytes = text.split(".").map(Number);
  return bytes.every((byte) => byte < 256) ? bytes : undefined;
}

function parseIpv6(text: string): number[] | undefined {
  const halves = text.split("::", 3);
  const [head, tail] = halves.map((half, index) => parseGroups(half, index === halves.length - 1));
  if (halves.length === 1) return head?.length === 16 ? head : undefined;
  if (halves.length > 2 || head === undefined || tail === undefined) return undefined;
  const missing = 16 - head.length - tail.length;
  return missing > 0 ? [...head, ...Array<number>(missing).fill(0), ...tail] : undefined;
}

function parseGroups(text: string, mayEndInIpv4: boolean): number[] | undefined {
  const groups = text === "" ? [] : text.split(":", 9);
  const ipv4 = mayEndInIpv4 ? parseIpv4(groups.at(-1) ?? "") : undefined;
  if (ipv4 !== undefined) groups.pop();
  if (!groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  return groups.flatMap((group) => [...Buffer.from(group.padStart(4, "0"), "hex")]).concat(ipv4 ?? []);
}

/** The IPv4 address inside a mapped IPv6 one, and any other address as it is. */
export function unmapped(bytes: number[]): number[] {
  return bytes.length === 16 && IPV4_IN_IPV6.every((byte, at) => bytes[at] === byte) ? bytes.slice(12) : bytes;
}

/** The canonical text of RFC 5952. */
export function formatAddress({ bytes, zone }: Address): string {
  if (bytes.length === 4) return bytes.join(".");
  const suffix = zone === "" ? "" : `%${zone}`;
  if (unmapped(bytes).length === 4) return `::ffff:${unmapped(bytes).join(".")}${suffix}`;
  const groups = Array.from({ length: 8 }, (_, at) => (bytes[2 * at] * 256 + bytes[2 * at + 1]).toString(16));
  const text = `:${groups.join(":")}:`;
  const longestZeros = (text.match(/:(?:0:){2,}/g) ?? []).reduce((a, b) => (b.length > a.length ? b : a), "");
  return (longestZeros === "" ? text : text.replace(longestZeros, "::")).replace(/^:(?!:)|(?<!:):$/g, "") + suffix;
}
