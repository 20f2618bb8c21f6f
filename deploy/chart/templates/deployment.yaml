{{- $name := include "velagate.name" . -}}
{{- $mode := .Values.certificates.mode -}}
apiVersion: apps/v1
kind: Deployment
{{ include "velagate.metadata" (list . "") }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas }}
  {{- end }}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {{- include "velagate.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- merge (include "velagate.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      annotations:
        # The config is read at start, so a change to it has to replace the pods.
        checksum/config: {{ toYaml .Values.config | sha256sum | quote }}
        {{- with .Values.podAnnotations }}{{ toYaml . | nindent 8 }}{{ end }}
    spec:
      serviceAccountName: {{ $name }}
      # The delay, then the 30 seconds that a review may take at most.
      terminationGracePeriodSeconds: {{ add .Values.shutdownDelaySeconds 35 }}
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "velagate.selector" . | nindent 14 }}
      {{- with .Values.image.pullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - name: {{ quote . }}
        {{- end }}
      {{- end }}
      {{- range $field := list "priorityClassName" "nodeSelector" "tolerations" "affinity" }}
      {{- with get $.Values $field }}
      {{ $field }}: {{ toJson . }}
      {{- end }}
      {{- end }}
      containers:
        - name: velagate
          image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - serve
            - "--host=::"
            - --port=9443
            - --config=/etc/velagate/velagate.yaml
            - --system-namespace={{ .Values.systemNamespace }}
            {{- with .Values.kubevela }}
            - --kubevela={{ . }}
            {{- end }}
            - --shutdown-delay={{ .Values.shutdownDelaySeconds }}s
            - --log-level={{ .Values.logLevel }}
            {{- if eq $mode "selfManaged" }}
            - --cert-secret={{ .Release.Namespace }}/{{ $name }}-certificates
            - --cert-name={{ include "velagate.host" . }}
            - --cert-validity={{ int .Values.certificates.validityHours }}h
            {{- else }}
            - --cert-dir=/etc/velagate-tls
            {{- end }}
            {{- if ne $mode "certManager" }}
            - --webhook-configuration={{ $name }}
            {{- end }}
          ports:
            - {name: https, containerPort: 9443}
          startupProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: https, scheme: HTTPS}
            periodSeconds: 2
            timeoutSeconds: 2
          resources: {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/velagate, readOnly: true}
            {{- if ne $mode "selfManaged" }}
            - {name: tls, mountPath: /etc/velagate-tls, readOnly: true}
            {{- end }}
      volumes:
        - name: config
          configMap: {name: {{ $name }}}
        {{- if ne $mode "selfManaged" }}
        - name: tls
          secret: {secretName: {{ ternary .Values.certificates.secretName (print $name "-tls") (eq $mode "mounted") | quote }}}
        {{- end }}
