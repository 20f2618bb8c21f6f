// YAML as kubectl's parser accepts it. The `yaml` library writes our YAML, but cannot be our reader:
// - It refuses files that kubectl applies, such as a quoted string or a `[...]` that goes on at a lower indentation.
// - It takes 300 MB for a 2.5 MB Application, which must pass in 256 MB, and loading it uses up the time for a cold start.
// test/sources/yaml.test.mjs holds this reader to that library where the two should agree, and to kubectl's elsewhere.
import type { Data, DataObject } from "../base/data.js";
import { isLargeInteger, writtenDigits } from "../base/large-integers.js";
import type { Anchor, Builder } from "./builder.js";
import { YamlFault } from "./fault.js";
import type { Span } from "./layout.js";
import { digitsOf, numberKey, resolvePlain, resolveTagged } from "./scalars.js";
import type { Scanner } from "./scanner.js";

const MAX_KEY_LENGTH = 1024;
const ANCHOR_NAME = /[\w-]*/y;
const TAG = /!<[^>\s]+>|![\w;/?:@&=+$,.!~*'()[\]%-]*/y;
const QUOTE_HELP = "put the value in quotes";
const INDENT_HELP = "line it up with the other keys or items of its level";

/** The anchor and tag written before a node. */
interface Properties {
  anchor?: Anchor;
  tag?: string;
}

interface Key extends Span {
  readonly name: string;
  readonly isMerge: boolean;
}

export class Parser {
  /** Where the last node began. */
  private start = 0;
  /** The last node's text, if it was a scalar without quotes. */
  private plainText: string | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly builder: Builder,
  ) {}

  /** Reads one value, and leaves the scanner at whatever follows it. */
  root(): Data {
    const value = this.block(-1, false);
    this.scanner.skip();
    return value;
  }

  /** The value of a key or a dash that stands at `indent`. */
  private block(indent: number, isAfterKey: boolean, outer?: Properties): Data {
    const { scanner } = this;
    const before = scanner.pos;
    scanner.skip();
    const { column, fresh, pos: start, lineStart } = scanner;
    const first = scanner.text[start];
    const isDash = scanner.at("-");
    // A list under a key, and a block of text, need no indentation of their own.
    const mayBeLevel = (isDash && isAfterKey) || first === "|" || first === ">";
    if (scanner.done || (fresh && column < (mayBeLevel ? indent : indent + 1))) return this.empty(before, outer);
    if (isDash || scanner.at("?")) {
      if (!fresh)
        throw new YamlFault(`\`${first}\` cannot follow on this line`, start, "start a new line, or quote it");
      return this.finish(isDash ? this.list(column, column === indent) : this.mapping(column), start, outer);
    }
    const own = this.properties();
    if (own && (scanner.lineStart !== lineStart || scanner.done))
      return this.block(indent, isAfterKey, this.join(outer, own));
    const value = this.content(indent, own);
    if (this.isAtColon(start, lineStart)) {
      if (!fresh) throw new YamlFault("`: ` stands inside a value", scanner.pos, `${QUOTE_HELP}, or start a new line`);
      return this.finish(this.mapping(column, this.key(value, start)), start, outer);
    }
    if (!outer) return this.checked(value);
    if (own) this.join(outer, own);
    if (first === "*") throw new YamlFault("an alias cannot have an anchor or a tag", start);
    return this.checked(this.finish(value, this.start, outer, this.plainText));
  }

  private list(indent: number, isLevelWithKey: boolean): Data[] {
    const { scanner, builder } = this;
    const list: Data[] = [];
    builder.open(scanner.pos);
    do {
      scanner.pos++;
      builder.enter(list.length);
      const item = this.block(indent, false);
      this.append(list, item, this.start);
      if (!this.goesOn(indent)) break;
      if (!scanner.at("-") && !isLevelWithKey)
        throw new YamlFault("expected `- ` to begin a list item", scanner.pos, INDENT_HELP);
    } while (scanner.at("-"));
    builder.close();
    return list;
  }

  private mapping(indent: number, firstKey?: Key): DataObject {
    const { scanner, builder } = this;
    const object: DataObject = {};
    builder.open(scanner.pos);
    let key = firstKey;
    do {
      const isExplicit = key === undefined && scanner.at("?");
      key ??= isExplicit ? this.explicitKey(indent) : this.nextKey(indent);
      builder.enter(key.name);
      if (isExplicit && !(this.goesOn(indent) && scanner.at(":"))) this.put(object, key, this.empty(key.end));
      else {
        scanner.pos++;
        scanner.fresh = isExplicit;
        this.put(object, key, this.block(indent, true));
      }
      key = undefined;
    } while (this.goesOn(indent));
    builder.close();
    return object;
  }

  /** Whether the collection at `indent` has another entry. */
  private goesOn(indent: number): boolean {
    const { scanner } = this;
    scanner.skip();
    if (scanner.done) return false;
    if (scanner.fresh && scanner.column <= indent) return scanner.column === indent;
    if (scanner.at(":")) {
      const help = "check its indentation, and that the line above is complete";
      throw new YamlFault("this key reads as part of the value above", scanner.pos, help);
    }
    if (scanner.fresh) throw new YamlFault("this line is indented unlike the lines above", scanner.pos, INDENT_HELP);
    throw new YamlFault("unexpected text after the value", scanner.pos, "put the whole value in quotes");
  }

  private explicitKey(indent: number): Key {
    this.scanner.pos++;
    const value = this.block(indent, true);
    return this.key(value, this.start);
  }

  private nextKey(indent: number): Key {
    const { scanner } = this;
    const { pos: start, lineStart } = scanner;
    if (scanner.at("-")) throw new YamlFault("a list item stands among keys", start, INDENT_HELP);
    const value = this.content(indent, this.properties());
    if (this.isAtColon(start, lineStart)) return this.key(value, start);
    throw new YamlFault("expected `key: value`", start, "a key needs a colon, and a space after the colon");
  }

  /** Whether a colon follows and makes a key of the node that began at `start`. */
  private isAtColon(start: number, lineStart: number): boolean {
    const { scanner } = this;
    scanner.skip();
    if (scanner.flow > 0 ? scanner.text[scanner.pos] !== ":" : !scanner.at(":")) return false;
    return (
      (scanner.json && scanner.flow > 0) || (scanner.lineStart === lineStart && scanner.pos - start <= MAX_KEY_LENGTH)
    );
  }

  private key(value: Data, start: number): Key {
    if (typeof value === "object") {
      const [what, help] = value === null ? ["null", "put the key in quotes"] : ["a mapping or a list", QUOTE_HELP];
      throw new YamlFault(`a key cannot be ${what}`, start, help, "unsupported");
    }
    const name = typeof value === "number" ? numberKey(value, this.plainText ?? String(value)) : String(value);
    return { name, isMerge: this.plainText === "<<", start, end: this.scanner.end };
  }

  private put(object: DataObject, key: Key, value: Data): void {
    if (key.isMerge) this.builder.merge(object, value, key.start);
    else this.builder.set(object, key, value, this.start, this.scanner.end);
    if (isLargeInteger(value)) this.noteDigits(object, key.name);
  }

  private append(list: Data[], item: Data, start: number): void {
    this.builder.append(list, item, start, this.scanner.end);
    if (isLargeInteger(item)) this.noteDigits(list, list.length - 1);
  }

  private noteDigits(holder: DataObject | Data[], key: string | number): void {
    const digits = digitsOf(this.plainText ?? "");
    if (digits) writtenDigits.note(holder, key, digits);
  }

  private properties(): Properties | undefined {
    const { scanner } = this;
    const { lineStart } = scanner;
    let properties: Properties | undefined;
    while (scanner.flow > 0 || scanner.lineStart === lineStart) {
      const start = scanner.pos;
      const first = scanner.text[start];
      if (first === "&") properties = this.join(properties, { anchor: this.builder.openAnchor(this.name(), start) });
      else if (first === "!") properties = this.join(properties, { tag: this.tag() });
      else break;
      scanner.fresh = false;
      scanner.skip();
    }
    return properties;
  }

  private join(earlier: Properties | undefined, later: Properties): Properties {
    if ((earlier?.anchor && later.anchor) || (earlier?.tag && later.tag)) {
      throw new YamlFault("a value has two anchors or two tags", this.scanner.pos);
    }
    return { ...earlier, ...later };
  }

  /** The name after `&` or `*`. */
  private name(): string {
    const { scanner } = this;
    const start = scanner.pos++;
    const name = scanner.take(ANCHOR_NAME);
    if (name !== "" && (scanner.isBlank(scanner.pos) || "?:,]}%@`".includes(scanner.text[scanner.pos]))) return name;
    throw new YamlFault(`\`${scanner.text[start]}\` must be followed by the name of an anchor`, start, QUOTE_HELP);
  }

  private tag(): string {
    const { scanner } = this;
    const start = scanner.pos;
    const tag = scanner.take(TAG);
    if (scanner.isBlank(scanner.pos) && !/^!!$|^![\w-]+!|%(?![\da-f]{2})/i.test(tag)) return tag;
    throw new YamlFault("`!` begins a tag, and this is none", start, QUOTE_HELP);
  }

  /** Any node but a block mapping or list. */
  private content(indent: number, properties: Properties | undefined): Data {
    const { scanner } = this;
    const start = scanner.pos;
    const first = scanner.text[start];
    if (first === '"' || first === "'") return this.finish(scanner.quoted(), start, properties);
    if (first === "[" || first === "{") return this.finish(this.flowCollection(indent), start, properties);
    if ((first === "|" || first === ">") && scanner.flow === 0)
      return this.finish(scanner.block(indent), start, properties);
    if (first === "*" && !properties) {
      const { value, numeral } = this.builder.alias(this.name(), start);
      scanner.end = scanner.pos;
      scanner.fresh = false;
      return this.finish(value as Data, start, undefined, numeral);
    }
    const isIndicator =
      scanner.at("-") || ((first === "?" || first === ":") && (scanner.flow > 0 || scanner.at(first)));
    if (!isIndicator && !scanner.done && !",]}*|>%@`".includes(first)) {
      const text = scanner.plain(indent);
      return this.finish(resolvePlain(text), start, properties, text);
    }
    if (properties) return this.empty(start, properties);
    throw new YamlFault(`a value cannot begin with \`${first}\``, start, QUOTE_HELP);
  }

  private flowCollection(indent: number): Data {
    const { scanner, builder } = this;
    const start = scanner.pos++;
    const closer = scanner.text[start] === "[" ? "]" : "}";
    const collection: Data[] | DataObject = closer === "]" ? [] : {};
    builder.open(start);
    scanner.flow++;
    for (let needsComma = false; ; needsComma = !needsComma) {
      scanner.skip();
      const next = scanner.text[scanner.pos];
      if (next === closer) break;
      if (scanner.done || (needsComma && next !== ",")) {
        if (scanner.done || !(scanner.json || scanner.lineStart <= start)) {
          throw new YamlFault(
            `this \`${scanner.text[start]}\` is not closed`,
            start,
            `add \`${closer}\`, or a missing comma`,
          );
        }
        throw new YamlFault(`expected \`,\` or \`${closer}\``, scanner.pos, "add a comma, or put the value in quotes");
      }
      if (needsComma) scanner.pos++;
      else this.flowEntry(collection, indent);
    }
    scanner.flow--;
    scanner.end = ++scanner.pos;
    scanner.fresh = false;
    builder.close();
    return collection;
  }

  private flowEntry(collection: Data[] | DataObject, indent: number): void {
    const { scanner, builder } = this;
    const isList = Array.isArray(collection);
    const isExplicit = scanner.text[scanner.pos] === "?";
    if (isExplicit) scanner.pos++;
    scanner.skip();
    const { pos: start, lineStart } = scanner;
    if (isList) builder.enter(collection.length);
    const first = this.flowNode(indent);
    const hasValue = this.isAtColon(start, lineStart) || (isExplicit && scanner.text[scanner.pos] === ":");
    if (isList && !hasValue && !isExplicit) {
      this.append(collection, this.checked(first), start);
      return;
    }
    const object = isList ? {} : collection;
    const key = this.key(first, start);
    builder.enter(key.name);
    if (hasValue) scanner.pos++;
    scanner.skip();
    const isEmpty = !hasValue || ",]}".includes(scanner.text[scanner.pos]);
    this.put(object, key, isEmpty ? this.empty(key.end) : this.checked(this.flowNode(indent)));
    if (isList) builder.append(collection, object, start, scanner.end);
  }

  private flowNode(indent: number): Data {
    const { scanner } = this;
    return scanner.done ? this.empty(scanner.pos) : this.content(indent, this.properties());
  }

  private empty(offset: number, properties?: Properties): Data {
    this.scanner.end = offset;
    return this.finish(null, offset, properties, "");
  }

  /** Ends a node, and gives it its tag and anchor. */
  private finish(value: Data, start: number, properties?: Properties, plainText?: string): Data {
    this.start = start;
    this.plainText = plainText;
    if (!properties) return value;
    const text = plainText ?? value;
    const tagged = properties.tag && typeof text === "string" ? resolveTagged(properties.tag, text) : value;
    if (tagged === undefined) throw new YamlFault(`the value is not a \`${properties.tag}\``, start);
    if (properties.anchor) {
      this.builder.closeAnchor(properties.anchor, tagged, this.scanner.pos);
      if (isLargeInteger(tagged)) properties.anchor.numeral = plainText;
    }
    return tagged;
  }

  private checked(value: Data): Data {
    if (typeof value !== "number" || Number.isFinite(value)) return value;
    throw new YamlFault("JSON has no infinity and no NaN", this.start, QUOTE_HELP, "unsupported");
  }
}
