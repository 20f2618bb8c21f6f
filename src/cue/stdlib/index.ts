import { bitsPackage } from "./bits.js";
import type { PurePackage } from "./builtin.js";
import { ed25519Package, hmacPackage, md5Package, sha1Package, sha256Package, sha512Package } from "./crypto.js";
import { base64Package, hexPackage } from "./encoding/binary.js";
import { csvPackage } from "./encoding/csv.js";
import { jsonPackage } from "./encoding/json.js";
import { tomlPackage } from "./encoding/toml.js";
import { yamlPackage } from "./encoding/yaml.js";
import { listPackage } from "./list.js";
import { mathPackage } from "./math.js";
import { netPackage } from "./net.js";
import { pathPackage } from "./path.js";
import { regexpPackage } from "./regexp.js";
import { strconvPackage } from "./strconv.js";
import { stringsPackage } from "./strings.js";
import { templatePackage } from "./template/index.js";
import { timePackage } from "./time.js";
import { uuidPackage } from "./uuid.js";

/** Each is built when a template first imports it. */
const BUILDERS = new Map<string, () => PurePackage>([
  ["crypto/ed25519", ed25519Package],
  ["crypto/hmac", hmacPackage],
  ["crypto/md5", md5Package],
  ["crypto/sha1", sha1Package],
  ["crypto/sha256", sha256Package],
  ["crypto/sha512", sha512Package],
  ["encoding/base64", base64Package],
  ["encoding/csv", csvPackage],
  ["encoding/hex", hexPackage],
  ["encoding/json", jsonPackage],
  ["encoding/toml", tomlPackage],
  ["encoding/yaml", yamlPackage],
  ["list", listPackage],
  ["math", mathPackage],
  ["math/bits", bitsPackage],
  ["net", netPackage],
  ["path", pathPackage],
  ["regexp", regexpPackage],
  ["strconv", strconvPackage],
  ["strings", stringsPackage],
  ["text/template", templatePackage],
  ["time", timePackage],
  ["uuid", uuidPackage],
]);

/** Packages of CUE v0.14.1 that we lack entirely. */
const LACKING = new Set([
  "html",
  "text/tabwriter",
  "tool",
  "tool/cli",
  "tool/exec",
  "tool/file",
  "tool/http",
  "tool/os",
]);

const built = new Map<string, PurePackage>();

/** The members of a package that need no evaluator. The object has no prototype, so any name can be looked up. */
export function purePackage(importPath: string): PurePackage | undefined {
  const build = BUILDERS.get(importPath);
  if (build !== undefined && !built.has(importPath)) built.set(importPath, Object.setPrototypeOf(build(), null));
  return built.get(importPath);
}

/** Whether real CUE has this package built in. */
export function isStandardPackage(importPath: string): boolean {
  return BUILDERS.has(importPath) || LACKING.has(importPath) || importPath === "struct";
}

/** Whether real CUE may have this member while we do not, which makes its value unknown. */
export function isUnimplemented(importPath: string, name: string): boolean {
  return LACKING.has(importPath) && /^[A-Z]/.test(name);
}
