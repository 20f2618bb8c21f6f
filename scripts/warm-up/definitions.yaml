# Made to use as much of the CUE of real definitions as it can, and never deployed.
apiVersion: core.oam.dev/v1beta1
kind: ComponentDefinition
metadata:
  name: sample
  namespace: "{{ .Release.Namespace }}"
  annotations: { definition.oam.dev/description: 'A "sample"' }
spec:
  workload:
    definition: { apiVersion: apps/v1, kind: Deployment }
  status:
    customStatus: |-
      message: "ready"
    healthPolicy: |-
      ready: *0 | int
      if context.output.status.readyReplicas != _|_ {ready: context.output.status.readyReplicas}
      isHealth: context.output.spec.replicas == ready && context.output.status.observedGeneration >= context.output.metadata.generation
  schematic:
    cue:
      template: |
        import (
        	"encoding/json"
        	"list"
        	"strconv"
        	"strings"
        )

        #Probe: {
        	path:    string & =~"^/"
        	seconds: *10 | int & >0 & <=60
        	headers?: [...{name: string, value: string}]
        }
        _mounts: [if parameter.mounts != _|_ for i, m in parameter.mounts if i >= 0 {name: m.name}]
        extra: *[for m in _mounts {m}] | []
        let prefix = "port-"
        output: {
        	apiVersion: "apps/v1"
        	kind:       "Deployment"
        	metadata: annotations: {
        		"\(context.appName)/source": strings.ToLower(parameter.source.kind)
        		(context.name):              json.Marshal(parameter.probe)
        	}
        	spec: selector: matchLabels: app: context.name
        	spec: template: metadata: labels: {
        		if parameter.labels != _|_ {parameter.labels}
        		app: context.name
        	}
        	spec: template: spec: {
        		volumes: list.Concat([extra, [{name: "cache", emptyDir: {}}]])
        		containers: [{
        			name:  context.name
        			image: parameter["image"]
        			resources: {requests: cpu: "100m", limits: {cpu: "0.5", memory: "128Mi"}}
        			volumeMounts: [{name: "cache", mountPath: "/cache"}]
        			readinessProbe: httpGet: {path: parameter.probe.path, port: 80}
        			if parameter["port"] != _|_ && parameter.ports == _|_ {ports: [{containerPort: parameter.port}]}
        			if len(parameter.ports) != 0 || !parameter.quiet {
        				ports: [for p in parameter.ports {
        					_name:         prefix + strconv.FormatInt(p.port*1, 10)
        					name:          *_name | string
        					containerPort: p.port
        					protocol:      strings.ToUpper(p.protocol)
        				}]
        			}
        		}]
        	}
        }
        _summary: {
        	if context.clusterVersion.minor > 20 {isRecent: true}
        	if isRecent != _|_ {note: "recent"}
        	isRecent?: bool
        }
        outputs: {
        	if len(parameter.ports) > 0 {
        		service: {
        			apiVersion: "v1"
        			kind:       "Service"
        			metadata: name: context.name
        			spec: {selector: app: context.name, ports: [for p in parameter.ports {port: p.port, targetPort: p.port}]}
        		}
        	}
        }
        parameter: {
        	// +usage=The image
        	// +immutable
        	image!: string
        	labels?: [string]: string | null
        	port?: int
        	quiet: *false | bool
        	ratio: *0.5 | number
        	ports?: [...{port: int, protocol: *"TCP" | "UDP"}]
        	mounts?: [...{name: string, ...}]
        	source: *{kind: "none"} | close({kind: "git", url?: string})
        	probe: #Probe
        }
---
apiVersion: core.oam.dev/v1beta1
kind: TraitDefinition
metadata: { name: tune }
spec:
  appliesToWorkloads:
    - deployments.apps
  schematic:
    cue:
      template: |
        parameter: {replicas: *1 | int, env: [string]: string}
        patch: spec: {
        	// +patchStrategy=retainKeys
        	replicas: parameter.replicas
        	// +patchKey=name
        	template: spec: containers: [{
        		name: context.output.spec.template.spec.containers[0].name
        		env: [for key, text in parameter.env {name: key, value: text}]
        	}]
        }
