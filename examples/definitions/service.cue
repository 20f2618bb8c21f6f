service: {
	type:        "component"
	description: "A container behind a Service."
	attributes: workload: definition: {apiVersion: "apps/v1", kind: "Deployment"}
}
template: {
	parameter: {
		// +usage=The container image
		// +short=i
		image: string
		// +usage=The port that the container listens on
		port: *8080 | int & >0 & <65536
		// +usage=Environment variables
		env?: [...{name: string, value: string}]
	}
	output: {
		apiVersion: "apps/v1"
		kind:       "Deployment"
		spec: {
			selector: matchLabels: app: context.name
			template: {
				metadata: labels: app: context.name
				spec: containers: [{
					name:  context.name
					image: parameter.image
					ports: [{containerPort: parameter.port}]
					if parameter.env != _|_ {env: parameter.env}
				}]
			}
		}
	}
	outputs: service: {
		apiVersion: "v1"
		kind:       "Service"
		metadata: name: context.name
		spec: {
			selector: app: context.name
			ports: [{port: 80, targetPort: parameter.port}]
		}
	}
}
