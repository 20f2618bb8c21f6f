import fs from "node:fs";
import path from "node:path";
import { folder, programOrSkip } from "../cli/support.mjs";

/** The same files, in a folder. */
export const under = (name, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${name}/${file}`, text]));

/** A PATH with git and these programs alone. Each is a link to a real one, or else a script for Node. */
export function pathWith(programs = {}) {
  const bin = folder();
  fs.symlinkSync(programOrSkip("git"), path.join(bin, "git"));
  for (const [name, program] of Object.entries(programs)) {
    if (path.isAbsolute(program)) fs.symlinkSync(program, path.join(bin, name));
    else fs.writeFileSync(path.join(bin, name), `#!${process.execPath}\n${program}`, { mode: 0o755 });
  }
  return bin;
}

/** An Application with a `database`, whose `tenant` is immutable and on line 11. */
export const ledger = (tenant, name = "ledger") => `apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: ${name}
spec:
  components:
    - name: books
      type: database
      properties:
        storage: {gigabytes: 1, backup: {schedule: daily}}
        governance: {tenant: ${tenant}}
`;

export const CHART = {
  "Chart.yaml": "apiVersion: v2\nname: shop\nversion: 1.0.0\n",
  "values.yaml": "image: nginx\nport: 80\nworkers: []\n",
  "templates/_helpers.tpl": '{{- define "shop.labels" -}}\nteam: shop\ntier: web\n{{- end }}\n',
  "templates/app.yaml": `{{- /* The shop. */ -}}
apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: {{ .Release.Name }}
  labels:
    {{- include "shop.labels" . | nindent 4 }}
spec:
  components:
    - name: web
      type: service
      properties:
        image: {{ .Values.image }}
        port: {{ .Values.port }}
        {{- with .Values.env }}
        env:
          {{- toYaml . | nindent 10 }}
        {{- end }}
    {{- range .Values.workers }}
    - name: {{ .name }}
      type: service
      properties:
        image: {{ $.Values.image }}
        port: {{ .port }}
    {{- end }}
`,
};
