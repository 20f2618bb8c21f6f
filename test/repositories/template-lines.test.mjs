import { expect, test } from "vitest";
import { traceLines } from "../../src/files/generated/template-lines.js";

test("each printed line is traced to its template's line, through values, blocks, loops and long actions", () => {
  const template = `{{- /* A comment
of two lines. */}}
image: {{ .Values.image }}
port: {{ .Values.port }}
env:
  {{- toYaml .Values.env | nindent 2 }}
{{- range .Values.workers }}
- name: {{ .name }}
  port: {{ .port }}
{{- end }}`;
  const printed = [
    ["image: nginx", 3],
    ["port: 80", 4],
    ["env:", 5],
    ["  a: b", 6],
    ["  c: d", 6],
    ["- name: one", 8],
    ["  port: 1", 9],
    ["- name: two", 8],
    ["  port: 2", 9],
  ];
  const traced = traceLines(
    template.split("\n"),
    printed.map(([text]) => text),
  );
  expect(traced.map((index) => index + 1)).toEqual(printed.map(([, line]) => line));
});
