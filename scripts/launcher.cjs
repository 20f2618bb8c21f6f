#!/usr/bin/env node
// Starts the program from the bytecode that the build left beside it, since compiling would take longer than a short run.
// V8 passes over the bytecode of another version of Node, and compiles whatever the bytecode lacks.
const fs = require("node:fs");
const { Script } = require("node:vm");

const PIECE_BYTES = 64 * 1024;

/** A piece at a time, since fresh memory costs more than reading does. */
function holdsAt(descriptor, position, bytes) {
  const piece = Buffer.allocUnsafeSlow(PIECE_BYTES);
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const count = fs.readSync(descriptor, piece, 0, PIECE_BYTES, position + at);
    if (piece.compare(bytes, at, Math.min(at + PIECE_BYTES, bytes.length), 0, count) !== 0) return false;
  }
  return true;
}

/**
 * V8 compares only the length of the source, so the cache ends in a copy of the source that it was made from.
 * The bytecode is read over `source`, if it fits there.
 */
function bytecodeFor(source) {
  const file = `${__dirname}/program.cache`;
  if (!fs.existsSync(file)) return undefined;
  const descriptor = fs.openSync(file, "r");
  try {
    const length = fs.fstatSync(descriptor).size - source.length;
    if (length <= 0 || !holdsAt(descriptor, length, source)) return undefined;
    const room = length <= source.length ? source : Buffer.allocUnsafeSlow(length);
    return room.subarray(0, fs.readSync(descriptor, room, 0, length, 0));
  } finally {
    fs.closeSync(descriptor);
  }
}

function compile(filename) {
  const source = fs.readFileSync(filename);
  const text = source.toString("latin1");
  return new Script(text, { filename, cachedData: bytecodeFor(source) });
}

const filename = `${__dirname}/program.js`;
exports.script = compile(filename);
exports.script.runInThisContext()(require, filename);
