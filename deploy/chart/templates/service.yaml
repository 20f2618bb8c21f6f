apiVersion: v1
kind: Service
{{ include "velagate.metadata" (list . "") }}
spec:
  selector: {{- include "velagate.selector" . | nindent 4 }}
  ports:
    - {name: https, port: {{ .Values.service.port }}, targetPort: https}
