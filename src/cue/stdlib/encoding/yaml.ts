import type { Alias, Document, Node, Scalar, YAMLMap } from "yaml";
import { lazyModule } from "../../../base/lazy.js";
import { LimitError } from "../../../base/limits.js";
import { Decimal } from "../../decimal.js";
import { run } from "../../eval/run.js";
import { type Concrete, toInt } from "../../scalar.js";
import { type PurePackage, pure, Unsupported } from "../builtin.js";
import { notFinite } from "../numbers.js";
import { joined, quoted, refuse, toText } from "../text.js";
import { decodeBase64 } from "./binary.js";
import { addField, asList, checkDepth } from "./decoded.js";
import { integerValue, isNotFinite, plainKind } from "./yaml-scalar.js";
import { toYamlText } from "./yaml-write.js";

const library = lazyModule<typeof import("yaml")>("yaml");

const MAX_NODES = 1_000_000;
const TAG_PREFIX = "tag:yaml.org,2002:";

export function yamlPackage(): PurePackage {
  return {
    Marshal: pure(["data"], toYamlText),
    MarshalStream: pure(["data"], (values) =>
      joined(asList(values).entries(), ([index, value]) => (index > 0 ? "---\n" : "") + toYamlText(value)),
    ),
    Unmarshal: pure(["bytes"], (bytes) => {
      const documents = parseYamlStream(toText(bytes));
      return documents.length === 1 ? documents[0] : refuse("expected a single YAML document");
    }),
    UnmarshalStream: pure(["bytes"], (bytes) => parseYamlStream(toText(bytes))),
  };
}

/** The value of each document. Text without any gives one null. */
export function parseYamlStream(text: string): Concrete[] {
  const options = { schema: "failsafe", uniqueKeys: false, resolveKnownTags: false, prettyErrors: false };
  const documents = library().parseAllDocuments(text, options);
  const reader = new Reader();
  return documents.length === 0 ? [null] : documents.map((document) => reader.document(document));
}

class Reader {
  private readonly yaml = library();
  private readonly targets = new Map<Alias, Node | undefined>();
  private readonly anchors = new Map<string, Node>();
  private nodes = 0;

  document(document: Document): Concrete {
    const [error] = document.errors;
    if (error?.code === "RESOURCE_EXHAUSTION") checkDepth(Number.POSITIVE_INFINITY);
    // CUE's reader tolerates loose indentation inside brackets and quotes, which this one does not.
    if (error !== undefined && /sufficiently indented|Missing closing/.test(error.message) && !isCutShort(document)) {
      throw new Unsupported("loosely indented YAML");
    }
    if (error !== undefined) refuse(`invalid YAML: ${error.message}`);
    this.yaml.visit(document, {
      Node: (_, node) => {
        if (this.yaml.isAlias(node)) this.targets.set(node, this.anchors.get(node.source));
        else if (node.anchor !== undefined) this.anchors.set(node.anchor, node);
      },
    });
    return this.value(document.contents, 0);
  }

  private resolve(node: unknown, depth: number): unknown {
    checkDepth(depth);
    if (++this.nodes > MAX_NODES) throw new LimitError(`decoded YAML would pass ${MAX_NODES} values`);
    if (!this.yaml.isAlias(node)) return node;
    return this.targets.get(node) ?? refuse(`unknown anchor ${quoted(node.source)}`);
  }

  private value(written: unknown, depth: number): Concrete {
    const node = this.resolve(written, depth);
    if (this.yaml.isScalar(node)) return scalarValue(node);
    if (this.yaml.isSeq(node)) return node.items.map((item) => this.value(item, depth + 1));
    if (!this.yaml.isMap(node)) return null;
    const fields = new Map<string, Concrete>();
    this.addFields(fields, node, false, depth + 1);
    return fields;
  }

  /** From a merge key on, a later field replaces an earlier one. */
  private addFields(fields: Map<string, Concrete>, map: YAMLMap, merged: boolean, depth: number): void {
    let replaces = merged;
    for (const pair of map.items) {
      const key = this.resolve(pair.key, depth);
      if (!this.yaml.isScalar(key)) refuse("invalid map key");
      if (key.type === "PLAIN" && key.source === "<<") {
        replaces = true;
        this.merge(fields, pair.value, depth + 1);
      } else if (replaces) fields.set(keyText(key), this.value(pair.value, depth));
      else addField(fields, keyText(key), this.value(pair.value, depth));
    }
  }

  private merge(fields: Map<string, Concrete>, written: unknown, depth: number): void {
    const node = this.resolve(written, depth);
    if (this.yaml.isMap(node)) this.addFields(fields, node, true, depth);
    else if (this.yaml.isSeq(node)) for (const item of node.items.toReversed()) this.merge(fields, item, depth + 1);
    else refuse("a merge needs a map or a list of maps");
  }
}

/** Whether the only fault is a bracket or quote still open where the text ends. */
function isCutShort({ errors, range }: Document): boolean {
  return errors.length === 1 && errors[0].pos[1] >= (range?.[2] ?? 0);
}

function keyText(key: Scalar): string {
  const value = scalarValue(key);
  return value === null || typeof value === "boolean" ? String(value) : (key.source ?? "");
}

function scalarValue({ source = "", tag, type }: Scalar): Concrete {
  const isTagged = tag !== undefined && tag !== "!";
  if (!isTagged && type !== "PLAIN") return source;
  const kind = isTagged ? tag.replace(TAG_PREFIX, "") : plainKind(source);
  const digits = source.replaceAll("_", "");
  switch (kind) {
    case "str":
    case "timestamp":
      return source;
    case "null":
      return null;
    case "bool":
      return /^(?:true|True|TRUE)$/.test(source);
    case "binary":
      return decodeBase64(source);
    case "int":
    case "float":
      if (isNotFinite(source)) notFinite();
      if (!isTagged && kind === "float" && /^[+-]?\d+$/.test(digits)) return oddInteger(source, digits);
      if (plainKind(source) === "int") return toInt(integerValue(digits));
      if (kind === "float" && plainKind(source) === "float" && /[.eE]/.test(digits)) {
        return digits[0] === "-" ? Decimal.parse(digits.slice(1)).negate() : Decimal.parse(digits);
      }
  }
  return refuse(`cannot decode ${quoted(source)} as ${kind}`);
}

/** Digits that YAML takes for a float, since they pass 64 bits or follow a zero without being octal. */
function oddInteger(source: string, digits: string): Concrete {
  const isOld = run.dialect.has("oldLibraryEdges");
  const isPadded = /^[+-]?0/.test(digits);
  if (isPadded === isOld) refuse(`cannot decode ${quoted(source)} as a number`);
  return isPadded ? source : BigInt(digits);
}
