/**
 * A regular field's label is its name. Hidden fields and definitions bear a lone surrogate in front,
 * which no valid text holds, so that `#a` and `"#a"` stay apart.
 */
const MARK = 0xdfff;

export function labelOf(name: string, isQuoted: boolean): string {
  const isSpecial = !isQuoted && (name.startsWith("_") || name.startsWith("#"));
  return interned(isSpecial ? String.fromCharCode(MARK) + name : name);
}

/** Property keys are interned, and compare by address. A slice of the source text does not. */
function interned(text: string): string {
  return Object.keys({ [text]: true })[0];
}

export function isRegular(label: string): boolean {
  return label.charCodeAt(0) !== MARK;
}

export function isDefinition(label: string): boolean {
  return !isRegular(label) && (label[1] === "#" || label.startsWith("_#", 1));
}

export function nameOf(label: string): string {
  return isRegular(label) ? label : label.slice(1);
}
