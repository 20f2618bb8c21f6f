"by-application": {
	type:        "component"
	description: "A Pod whose container is named after the Application."
	attributes: workload: type: "autodetects.core.oam.dev"
}
template: {
	parameter: policy?: string
	output: {
		apiVersion: "v1"
		kind:       "Pod"
		spec: containers: [{
			name:  context.appName
			image: "app:1"
			if parameter.policy != _|_ {imagePullPolicy: "a" + parameter.policy}
		}]
	}
}
