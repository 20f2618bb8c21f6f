# Generated from chart/ with its default values, by `npm run manifests`.
apiVersion: v1
kind: Namespace
metadata:
  name: velagate
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
# Source: velagate/templates/availability.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: velagate
  namespace: "velagate"
  labels:
    app.kubernetes.io/name: velagate
    app.kubernetes.io/instance: "velagate"
    app.kubernetes.io/version: "0.1.0"
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: velagate
      app.kubernetes.io/instance: "velagate"

---
# Source: velagate/templates/rbac.yaml
apiVersion: v1
kind: ServiceAccount
metadata:
  name: velagate
  namespace: "velagate"
  labels:
    app.kubernetes.io/name: velagate
    app.kubernetes.io/instance: "velagate"
    app.kubernetes.io/version: "0.1.0"
---
# Source: velagate/templates/certificates.yaml
# The replicas fill this in. It is made here so that they need no right to create Secrets.
apiVersion: v1
kind: Secret
metadata:
  name: velagate-certificates
  namespace: "velagate"
  labels:
    app.kubernetes.io/name: velagate
    app.kubernetes.io/instance: "velagate"
    app.kubernetes.io/version: "0.1.0"
type: Opaque

---
# Source: velagate/templates/config.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: velagate
  namespace: "velagate"
  labels:
    app.kubernetes.io/name: velagate
    app.kubernetes.io/instance: "velagate"
    app.kubernetes.io/version: "0.1.0"
data:
  velagate.yaml: |
    {}

---
# Source: velagate/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  labels:
    app.kubernetes.io/instance: velagate
    app.kubernetes.io/name: velagate
    app.kubernetes.io/version: 0.1.0
  name: velagate
rules:
  - apiGroups: [core.oam.dev]
    resources:
      - componentdefinitions
      - traitdefinitions
      - policydefinitions
      - workflowstepdefinitions
      - workloaddefinitions
      - definitionrevisions
      - workflows
      - policies
    verbs: [get, list, watch]
  - apiGroups: [cue.oam.dev]
    resources: [packages]
    verbs: [get, list, watch]
  # To find the Applications that use a definition, a Policy or a Workflow.
  - apiGroups: [core.oam.dev]
    resources: [applications]
    verbs: [list]
  # To check the custom resources that Applications deploy.
  - apiGroups: [apiextensions.k8s.io]
    resources: [customresourcedefinitions]
    verbs: [get, list, watch]
  # To keep the caBundle current.
  - apiGroups: [admissionregistration.k8s.io]
    resources: [validatingwebhookconfigurations]
    resourceNames: [velagate]
    verbs: [get, patch]
---
# Source: velagate/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  labels:
    app.kubernetes.io/instance: velagate
    app.kubernetes.io/name: velagate
    app.kubernetes.io/version: 0.1.0
  name: velagate
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: velagate}
subjects:
  - {kind: ServiceAccount, name: velagate, namespace: "velagate"}
---
# Source: velagate/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  labels:
    app.kubernetes.io/instance: velagate
    app.kubernetes.io/name: velagate
    app.kubernetes.io/version: 0.1.0
  name: velagate-schemas
  namespace: vela-system
rules:
  - apiGroups: [""]
    resources: [configmaps]
    verbs: [list, watch]
---
# Source: velagate/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  labels:
    app.kubernetes.io/instance: velagate
    app.kubernetes.io/name: velagate
    app.kubernetes.io/version: 0.1.0
  name: velagate-release
  namespace: vela-system
rules:
  # To read KubeVela's release from its controller.
  - apiGroups: [apps]
    resources: [deployments]
    verbs: [list]
---
# Source: velagate/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  labels:
    app.kubernetes.io/instance: velagate
    app.kubernetes.io/name: velagate
    app.kubernetes.io/version: 0.1.0
  name: velagate-certificates
  namespace: velagate
rules:
  - apiGroups: [""]
    resources: [secrets]
    resourceNames: [velagate-certificates]
    verbs: [get, update]

---
# Source: velagate/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  labels:
    app.kubernetes.io/instance: velagate
    app.kubernetes.io/name: velagate
    app.kubernetes.io/version: 0.1.0
  name: velagate-schemas
  namespace: vela-system
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: velagate-schemas}
subjects:
  - {kind: ServiceAccount, name: velagate, namespace: "velagate"}
---
# Source: velagate/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  labels:
    app.kubernetes.io/instance: velagate
    app.kubernetes.io/name: velagate
    app.kubernetes.io/version: 0.1.0
  name: velagate-release
  namespace: vela-system
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: velagate-release}
subjects:
  - {kind: ServiceAccount, name: velagate, namespace: "velagate"}
---
# Source: velagate/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  labels:
    app.kubernetes.io/instance: velagate
    app.kubernetes.io/name: velagate
    app.kubernetes.io/version: 0.1.0
  name: velagate-certificates
  namespace: velagate
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: velagate-certificates}
subjects:
  - {kind: ServiceAccount, name: velagate, namespace: "velagate"}
---
# Source: velagate/templates/service.yaml
apiVersion: v1
kind: Service
metadata:
  name: velagate
  namespace: "velagate"
  labels:
    app.kubernetes.io/name: velagate
    app.kubernetes.io/instance: "velagate"
    app.kubernetes.io/version: "0.1.0"
spec:
  selector:
    app.kubernetes.io/name: velagate
    app.kubernetes.io/instance: "velagate"
  ports:
    - {name: https, port: 443, targetPort: https}

---
# Source: velagate/templates/deployment.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: velagate
  namespace: "velagate"
  labels:
    app.kubernetes.io/name: velagate
    app.kubernetes.io/instance: "velagate"
    app.kubernetes.io/version: "0.1.0"
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      app.kubernetes.io/name: velagate
      app.kubernetes.io/instance: "velagate"
  template:
    metadata:
      labels:
        app.kubernetes.io/instance: velagate
        app.kubernetes.io/name: velagate
        app.kubernetes.io/version: 0.1.0
      annotations:
        # The config is read at start, so a change to it has to replace the pods.
        checksum/config: "44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a"
    spec:
      serviceAccountName: velagate
      # The delay, then the 30 seconds that a review may take at most.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: velagate
              app.kubernetes.io/instance: "velagate"
      containers:
        - name: velagate
          image: "velagate:0.1.0"
          imagePullPolicy: IfNotPresent
          args:
            - serve
            - "--host=::"
            - --port=9443
            - --config=/etc/velagate/velagate.yaml
            - --system-namespace=vela-system
            - --shutdown-delay=5s
            - --log-level=info
            - --cert-secret=velagate/velagate-certificates
            - --cert-name=velagate.velagate.svc
            - --cert-validity=2160h
            - --webhook-configuration=velagate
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
          resources:
            limits:
              memory: 1Gi
            requests:
              cpu: 250m
              memory: 256Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/velagate, readOnly: true}
      volumes:
        - name: config
          configMap: {name: velagate}

---
# Source: velagate/templates/webhook.yaml
# There is no caBundle here. The replicas or cert-manager own that field, so no upgrade or rollback replaces it.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingWebhookConfiguration
metadata:
  name: velagate
  labels:
    app.kubernetes.io/name: velagate
    app.kubernetes.io/instance: "velagate"
    app.kubernetes.io/version: "0.1.0"
webhooks:
  - name: applications.velagate.internal
    admissionReviewVersions: [v1, v1beta1]
    sideEffects: None
    failurePolicy: Fail
    timeoutSeconds: 10
    clientConfig:
      service: {name: velagate, namespace: "velagate", port: 443, path: /validate}
    rules:
      - apiGroups: [core.oam.dev]
        apiVersions: [v1alpha1]
        operations: [CREATE, UPDATE]
        resources: ["policies","workflows","workflowruns"]
        scope: Namespaced
      - apiGroups: [core.oam.dev]
        apiVersions: [v1beta1]
        operations: [CREATE, UPDATE]
        resources: ["applications"]
        scope: Namespaced
    namespaceSelector:
      matchExpressions:
      - key: kubernetes.io/metadata.name
        operator: NotIn
        values:
        - kube-system
        - velagate
    # velagate admits these anyway. Leaving them out here frees finalizers even while it is down.
    matchConditions:
      # KubeVela goes on using a Policy or Workflow that a finalizer holds.
      - name: not-being-deleted
        expression: >-
          oldObject == null || !has(oldObject.metadata.deletionTimestamp) || request.kind.kind in ['Policy', 'Workflow']
      - name: spec-changes
        expression: >-
          oldObject == null || ['spec', 'type', 'properties', 'mode', 'steps'].exists(field,
          field in object ? !(field in oldObject) || object[field] != oldObject[field] : field in oldObject)
  - name: definitions.velagate.internal
    admissionReviewVersions: [v1, v1beta1]
    sideEffects: None
    failurePolicy: Fail
    timeoutSeconds: 10
    clientConfig:
      service: {name: velagate, namespace: "velagate", port: 443, path: /validate}
    rules:
      - apiGroups: [core.oam.dev]
        apiVersions: [v1beta1]
        operations: [CREATE, UPDATE]
        resources: ["componentdefinitions","traitdefinitions","policydefinitions","workflowstepdefinitions"]
        scope: Namespaced
    namespaceSelector:
      matchExpressions:
      - key: kubernetes.io/metadata.name
        operator: NotIn
        values:
        - kube-system
        - velagate
    # velagate admits these anyway. Leaving them out here frees finalizers even while it is down.
    matchConditions:
      # KubeVela goes on using a Policy or Workflow that a finalizer holds.
      - name: not-being-deleted
        expression: >-
          oldObject == null || !has(oldObject.metadata.deletionTimestamp) || request.kind.kind in ['Policy', 'Workflow']
      - name: spec-changes
        expression: >-
          oldObject == null || ['spec', 'type', 'properties', 'mode', 'steps'].exists(field,
          field in object ? !(field in oldObject) || object[field] != oldObject[field] : field in oldObject)
  - name: deletions.velagate.internal
    admissionReviewVersions: [v1, v1beta1]
    sideEffects: None
    failurePolicy: Ignore
    timeoutSeconds: 10
    clientConfig:
      service: {name: velagate, namespace: "velagate", port: 443, path: /validate}
    rules:
      - apiGroups: [core.oam.dev]
        apiVersions: [v1alpha1]
        operations: [DELETE]
        resources: ["policies","workflows"]
        scope: Namespaced
      - apiGroups: [core.oam.dev]
        apiVersions: [v1beta1]
        operations: [DELETE]
        resources: ["componentdefinitions","traitdefinitions","policydefinitions","workflowstepdefinitions"]
        scope: Namespaced
    namespaceSelector:
      matchExpressions:
      - key: kubernetes.io/metadata.name
        operator: NotIn
        values:
        - kube-system
        - velagate
