image:
  # Build the Dockerfile, push it to your registry, and name it here.
  repository: velagate
  # The chart's appVersion if empty.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# Where KubeVela keeps the definitions that every namespace may use.
systemNamespace: vela-system

# The KubeVela release to judge by, in quotes, such as "1.10". If empty, the pods read it from the Deployment of
# KubeVela's controller in systemNamespace, and follow its upgrades.
kubevela: ""

# The content of velagate's config file: modes, severities, allowed types, exemptions. See docs/operations.md.
config: {}

logLevel: info

webhook:
  # What the API server does when velagate gives no verdict: Fail or Ignore. Deletions always go through.
  failurePolicy: Fail
  timeoutSeconds: 10
  # Whether definitions are reviewed too.
  definitions: true
  excludeNamespaces: [kube-system]
  # Lets an Application that deploys velagate be repaired while velagate is down. No effect in systemNamespace.
  excludeOwnNamespace: true
  # Narrows the webhook further, for instance to one namespace at the start of a rollout.
  namespaceSelector: {}

certificates:
  # selfManaged, certManager or mounted.
  mode: selfManaged
  # selfManaged and certManager: the life of a serving certificate.
  validityHours: 2160
  # certManager: an issuer that fills ca.crt. If empty, the chart makes a CA issuer.
  issuerRef: {}
  # mounted: a Secret with tls.crt, tls.key and ca.crt, for <service>.<namespace>.svc.
  secretName: ""

rbac:
  # Whether the pods may watch CustomResourceDefinitions. Without that, custom resources get a note instead of a check.
  crds: true
  # Schema ConfigMaps, which describe Terraform components, are read in systemNamespace only. RBAC cannot select
  # by label, so reading them elsewhere means reading every ConfigMap in the cluster.
  schemasInAllNamespaces: false

service:
  port: 443

replicas: 2

autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 6
  targetCPUUtilizationPercentage: 70

disruptionBudget:
  enabled: true
  maxUnavailable: 1

# How long a pod goes on serving after SIGTERM, while it is taken out of the Service.
shutdownDelaySeconds: 5

# Worker threads are counted from the limits: one for each CPU, as far as memory allows 320 MiB each.
resources:
  requests:
    cpu: 250m
    memory: 256Mi
  limits:
    memory: 1Gi

podAnnotations: {}
podLabels: {}
priorityClassName: ""
nodeSelector: {}
tolerations: []
affinity: {}
