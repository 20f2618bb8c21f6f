/** Takes off the white space that all lines begin with. A multiline string keeps its value, as its quotes move too. */
export function dedent(text: string): string {
  const lines = text.split(/\r?\n/);
  let common: string | undefined;
  for (const line of lines) {
    if (line.trim() === "") continue;
    common ??= line.slice(0, line.length - line.trimStart().length);
    while (!line.startsWith(common)) common = common.slice(0, -1);
  }
  const margin = common ?? "";
  return lines.map((line) => (line.startsWith(margin) ? line.slice(margin.length) : "")).join("\n");
}
