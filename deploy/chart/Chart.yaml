apiVersion: v2
name: velagate
description: Validating admission webhook for KubeVela Applications and definitions
type: application
version: 0.1.0
appVersion: 0.1.0
# matchConditions on webhooks are on by default from 1.28.
kubeVersion: ">=1.28.0-0"
