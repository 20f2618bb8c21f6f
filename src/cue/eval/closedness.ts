// Each conjunct carries the chain of definitions and embeddings that it came through. A field of a
// closed struct is allowed if one of its conjuncts came through the definition that closes it.
import { mayDeclare } from "./agenda.js";
import { expanded } from "./expand.js";
import { constant, Op } from "./expression.js";
import { isRegular } from "./label.js";
import { run } from "./run.js";
import { conflict, TOP } from "./value.js";
import { Conjunct, Presence, Vertex } from "./vertex.js";

export enum Role {
  /** A reference to a definition, which closes at every depth. */
  Definition,
  /** A call of `close`, which closes one level. */
  Close,
  /** A struct literal with embeddings. Its own fields widen whatever it embeds. */
  Host,
  Embedded,
}

export class Closing {
  /** Whether it closes the structs that come through it. */
  closes: boolean;
  /** Whether it or anything above it does. */
  matters: boolean;
  /** For a host, whether it lies in the body of a comprehension. */
  isInBody = false;

  constructor(
    readonly role: Role,
    readonly up: Closing | undefined,
    readonly vertex: Vertex,
    /** For a definition, whether it was written `{#A}`, which embeds it. */
    readonly isBraced: boolean = false,
  ) {
    this.closes = role === Role.Definition || role === Role.Close;
    this.matters = this.closes || up?.matters === true;
  }
}

/** A struct that embeds a definition is closed itself, with all that it holds. */
export function enterDefinition(up: Closing | undefined, vertex: Vertex, isBraced: boolean): Closing {
  for (let node = up; node?.vertex === vertex; node = node.up) {
    node.matters = true;
    if (node.role === Role.Embedded && node.up) node.up.closes = true;
  }
  return new Closing(Role.Definition, up, vertex, isBraced);
}

/** The embedding of `host` that `closer` lies in. */
function embeddingOf(host: Closing, closer: Closing): Closing | undefined {
  for (let node: Closing | undefined = closer; node; node = node.up) {
    if (node.up === host) return node.role === Role.Embedded ? node : undefined;
  }
  return undefined;
}

function vouches(closing: Closing | undefined, closer: Closing): boolean {
  let below: Closing | undefined;
  for (let node = closing; node; below = node, node = node.up) {
    if (node === closer) return true;
    if (node.role !== Role.Host) continue;
    const embedding = embeddingOf(node, closer);
    if (embedding && embedding !== below) return true;
  }
  return false;
}

/** CUE v0.9.2 takes the fields of a comprehension out of its body, so they do not widen what the body embeds. */
function isSplitOff({ closing, field }: Conjunct, closer: Closing): boolean {
  if (!closing?.isInBody || field?.op !== Op.Field || !passesThrough(closer.up, closing)) return false;
  return !vouches(closing.up, closer) && run.dialect.has("oldClosedness");
}

function passesThrough(closing: Closing | undefined, step: Closing): boolean {
  return closing !== undefined && (closing === step || passesThrough(closing.up, step));
}

/**
 * CUE keeps only the outermost of nested hosts, so all that this one holds widens a definition that is embedded
 * anywhere below it. The top level of a file is no such host.
 */
function outermostHost(closer: Closing): Closing | undefined {
  const isEmbedded = closer.up?.role === Role.Embedded && closer.up.vertex === closer.vertex;
  if (closer.role !== Role.Host && !closer.isBraced && !isEmbedded) return undefined;
  let host: Closing | undefined;
  for (let node = closer.up; node; node = node.up) {
    if (node.role === Role.Host && node.vertex !== closer.vertex && node.vertex.parent) host = node;
  }
  return host;
}

function isWidened(arc: Vertex, closer: Closing): boolean {
  const host = outermostHost(closer);
  if (!host) return false;
  if (host.vertex.hasTop || host.vertex.agenda?.openers) return true;
  const rivals = closer.role === Role.Host || closer.isBraced ? closer : (closer.up as Closing);
  return arc.conjuncts.some(
    (each) => passesThrough(each.closing, host) && !passesThrough(each.closing, rivals) && !isSplitOff(each, closer),
  );
}

function closersOf(vertex: Vertex, literals: readonly Conjunct[]): Closing[] | undefined {
  let closers: Closing[] | undefined;
  for (const literal of literals) {
    for (let node = literal.closing; node?.matters; node = node.up) {
      if (!node.closes || (node.role === Role.Close && node.vertex !== vertex)) continue;
      closers ??= [];
      if (!closers.includes(node)) closers.push(node);
    }
  }
  return closers;
}

export function hasEllipsis({ expression }: Conjunct): boolean {
  return expression.op === Op.Struct && expression.hasEllipsis;
}

/** In CUE, `matchN` on a struct, and `_` or any validator on a list, lift closedness from all that lies below. */
function isOpened(vertex: Vertex | undefined, closer: Closing): boolean {
  if (!vertex) return false;
  const isTop = ({ expression, closing }: Conjunct): boolean =>
    expression.op === Op.Constant && expression.value === TOP && vouches(closing, closer);
  if (vertex.items && vertex.conjuncts.some(isTop)) return true;
  return vertex.agenda?.openers?.some((closing) => vouches(closing, closer)) || isOpened(vertex.parent, closer);
}

/** In CUE v0.9.2, a definition allows what its conditions declare under its own defaults, whatever the data says. */
function isAllowedByDefaults({ label }: Vertex, literals: readonly Conjunct[], closer: Closing): boolean {
  const declaresAlone = (literal: Conjunct): boolean => {
    if (!mayDeclare(literal, label) || !vouches(literal.closing, closer)) return false;
    const alone = new Vertex(undefined, "", [
      new Conjunct(literal.expression, literal.env?.up, undefined, literal.trail),
    ]);
    return expanded(alone).find(label as string) !== undefined;
  };
  return literals.some(declaresAlone) && run.dialect.has("defaultsAllowFields");
}

const NOT_ALLOWED = new Conjunct(constant(conflict("field not allowed")));

/** Puts an error on each field of an expanded struct that closedness forbids. */
export function checkClosedness(vertex: Vertex, literals: readonly Conjunct[]): void {
  const closers = closersOf(vertex, literals);
  if (!closers) return;
  for (const closer of closers) {
    const isOpen = literals.some((literal) => hasEllipsis(literal) && vouches(literal.closing, closer));
    if (isOpen) continue;
    vertex.isClosed = true;
    // Braces around nothing but optional fields and conditions can meet a list, whose items then count as fields.
    for (const arc of vertex.items ?? vertex.arcs ?? []) {
      if (arc.presence === Presence.Optional || arc.presence === Presence.Doubtful) continue;
      if (arc.isForbidden || (typeof arc.label === "string" && !isRegular(arc.label))) continue;
      if (arc.conjuncts.some((each) => vouches(each.closing, closer) && !isSplitOff(each, closer))) continue;
      if (isWidened(arc, closer)) continue;
      if (isOpened(vertex, closer)) break;
      // In CUE v0.9.2, a host is closed by what it embeds, but its own structs are not.
      if (closer.role === Role.Host && closer.vertex !== vertex && run.dialect.has("oldClosedness")) break;
      if (closer.role === Role.Definition && isAllowedByDefaults(arc, literals, closer)) continue;
      arc.isForbidden = true;
      arc.conjuncts.push(NOT_ALLOWED);
      arc.reset();
    }
  }
}
