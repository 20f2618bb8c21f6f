import { checkStringLength } from "../../base/limits.js";
import { run } from "../eval/run.js";
import { compileRegexp } from "../regexp.js";
import { type PureFunction, type PurePackage, predicate, pure } from "./builtin.js";
import { codePoint, quoted, refuse } from "./text.js";

const SYSTEMS =
  "unix windows plan9 aix android darwin dragonfly freebsd hurd illumos ios js linux nacl netbsd openbsd solaris zos";
const WINDOWS_VOLUME = /^(?:[a-z]:|[\\/]{2}[^\\/.][^\\/]*[\\/][^\\/.][^\\/]*)/i;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com[1-9]|lpt[1-9])$/i;

export function pathPackage(): PurePackage {
  const ofPath = (compute: (paths: Paths, path: string) => string | string[], defaults = ["unix"]): PureFunction =>
    pure(["string", "string"], (path, system) => compute(new Paths(system), path), defaults);
  return {
    Unix: "unix",
    Windows: "windows",
    Plan9: "plan9",
    Clean: ofPath((paths, path) => paths.clean(path)),
    Split: ofPath((paths, path) => paths.split(path)),
    Base: ofPath((paths, path) => paths.base(path)),
    Dir: ofPath((paths, path) => paths.dir(path)),
    Ext: ofPath((paths, path) => /\.[^.]*$/.exec(paths.segments(path).at(-1) ?? "")?.[0] ?? ""),
    VolumeName: ofPath((paths, path) => paths.volume(path), ["windows"]),
    SplitList: ofPath((paths, list) => paths.splitList(list), []),
    ToSlash: ofPath((paths, path) => path.replaceAll(paths.separator, "/"), []),
    FromSlash: ofPath((paths, path) => path.replaceAll("/", paths.separator), []),
    IsAbs: predicate(["string", "string"], (path, system) => new Paths(system).isAbsolute(path), ["unix"]),
    Join: pure(["strings", "string"], (parts, system) => new Paths(system).join(parts), ["unix"]),
    Resolve: pure(["string", "string", "string"], (dir, path, system) => new Paths(system).resolve(dir, path), [
      "unix",
    ]),
    Rel: pure(["string", "string", "string"], (base, path, system) => new Paths(system).relative(base, path), ["unix"]),
    Match: predicate(["string", "string", "string"], (glob, path, system) => new Paths(system).match(glob, path), [
      "unix",
    ]),
  };
}

/** Go's lexical rules for the paths of one operating system. `node:path` differs on trailing slashes and volumes. */
class Paths {
  readonly separator: string;
  private readonly isWindows: boolean;

  constructor(private readonly system: string) {
    if (!SYSTEMS.split(" ").includes(system)) refuse(`unknown operating system ${quoted(system)}`);
    this.isWindows = system === "windows";
    this.separator = this.isWindows ? "\\" : "/";
  }

  volume(path: string): string {
    return this.isWindows ? (WINDOWS_VOLUME.exec(path)?.[0] ?? "") : "";
  }

  segments(path: string): string[] {
    return path.split(this.isWindows ? /[\\/]/ : "/");
  }

  isAbsolute(path: string): boolean {
    if (!this.isWindows) return path[0] === "/" || (this.system === "plan9" && path[0] === "#");
    return WINDOWS_DEVICE.test(path) || (this.volume(path) !== "" && this.parse(path).rooted);
  }

  clean(path: string): string {
    const { volume, rooted, names } = this.parse(path);
    const rest = (rooted ? this.separator : "") + names.join(this.separator);
    return volume + (rest === "" && volume.length <= 2 ? "." : rest);
  }

  split(path: string): string[] {
    const file = this.segments(path.slice(this.volume(path).length)).at(-1) ?? "";
    return [path.slice(0, path.length - file.length), file];
  }

  base(path: string): string {
    if (path === "") return ".";
    return this.segments(path.slice(this.volume(path).length)).findLast((name) => name !== "") ?? this.separator;
  }

  dir(path: string): string {
    const volume = this.volume(path);
    const dir = this.clean(this.split(path)[0].slice(volume.length));
    return dir === "." && volume.length > 2 ? volume : volume + dir;
  }

  join(parts: string[]): string {
    checkStringLength(parts.reduce((sum, part) => sum + part.length + 1, 0));
    const [first, ...others] = parts.filter((part) => part !== "");
    if (first === undefined) return "";
    const isDrive = this.isWindows && first.length === 2 && first[1] === ":";
    const joined = this.clean(isDrive ? first + others.join("\\") : [first, ...others].join(this.separator));
    // Joining must not make a network share out of parts that were none.
    return this.volume(joined).length > 2 && this.volume(first).length <= 2 ? this.clean(joined.slice(1)) : joined;
  }

  resolve(dir: string, path: string): string {
    return this.isAbsolute(path) ? this.clean(path) : this.join([this.clean(dir), path]);
  }

  relative(base: string, target: string): string {
    const from = this.parse(base);
    const to = this.parse(target);
    const same = (a: string, b = ""): boolean => (this.isWindows ? a.toLowerCase() === b.toLowerCase() : a === b);
    let shared = 0;
    while (shared < from.names.length && same(from.names[shared], to.names[shared])) shared++;
    if (from.rooted !== to.rooted || !same(from.volume, to.volume) || from.names[shared] === "..") {
      refuse(`cannot make ${quoted(target)} relative to ${quoted(base)}`);
    }
    const down = to.names.length === 0 && !to.rooted ? ["."] : to.names.slice(shared);
    return [...from.names.slice(shared).fill(".."), ...down].join(this.separator) || ".";
  }

  splitList(list: string): string[] {
    if (list === "") return [];
    if (!this.isWindows) return list.split(this.system === "plan9" ? "\0" : ":");
    const paths = [""];
    for (const [part] of list.matchAll(/"[^"]*"?|;|[^";]+/g)) {
      if (part === ";") paths.push("");
      else paths[paths.length - 1] += part.replaceAll('"', "");
    }
    return paths;
  }

  match(glob: string, path: string): boolean {
    const member = this.isWindows ? "[^\\]-]" : "(?:\\\\.|[^\\]\\\\-])";
    const literal = this.isWindows ? "[^[*]" : "\\\\.|[^[*\\\\]";
    const star = glob.includes("**") && run.dialect.has("oldLibraryEdges") ? "\\*" : "\\*(?!\\*)";
    const term = new RegExp(`(${star}|\\?)|\\[(\\^|(?!\\^))((?:${member}(?:-${member})?)+)\\]|(${literal})`, "suy");
    const code = (text: string): number => codePoint([...text].at(-1) ?? "");
    const escaped = (text: string): string => `\\x{${code(text).toString(16)}}`;
    let source = "";
    while (term.lastIndex < glob.length) {
      const [, wildcard, negation, members, character] = term.exec(glob) ?? refuse("syntax error in pattern");
      if (wildcard !== undefined) source += `[^${escaped(this.separator)}]${wildcard === "*" ? "*" : ""}`;
      else if (character !== undefined) source += escaped(character);
      else {
        const ranges = members.replace(new RegExp(`(${member})(?:-(${member}))?`, "gsu"), (_, low, high = low) =>
          code(low) <= code(high) ? `${escaped(low)}-${escaped(high)}` : "",
        );
        source += `[${negation}${ranges}\\P{Any}]`;
      }
    }
    return compileRegexp(`^${source}$`).test(path);
  }

  /** The names that remain once `.` and `..` are resolved. */
  private parse(path: string): { volume: string; rooted: boolean; names: string[] } {
    const volume = this.volume(path);
    const segments = this.segments(path.slice(volume.length));
    const rooted = segments.length > 1 && segments[0] === "";
    const names: string[] = [];
    for (const name of segments) {
      if (name === ".." && (rooted || (names.length > 0 && names.at(-1) !== ".."))) names.pop();
      else if (name !== "" && name !== ".") names.push(name);
    }
    return { volume: volume.replaceAll("/", "\\"), rooted, names };
  }
}
