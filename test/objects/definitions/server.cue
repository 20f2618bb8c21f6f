server: {
	type:        "component"
	description: "A Deployment, and a Service if it has ports."
	attributes: workload: type: "autodetects.core.oam.dev"
}
template: {
	parameter: {
		image: *"app:1" | string
		group: *"web" | string
		memory?: string
		megabytes?: int
		labels?: [string]: string
		ports?: [...{port: int, name?: string}]
		env?: [...{name?: string, value: string}]
	}
	output: {
		apiVersion: "apps/v1"
		kind:       "Deployment"
		spec: {
			selector: matchLabels: group: parameter.group
			template: {
				metadata: labels: {
					group: parameter.group
					if parameter.labels != _|_ {parameter.labels}
				}
				spec: containers: [{
					name:  context.name
					image: parameter.image
					if parameter.env != _|_ {env: parameter.env}
					if parameter.memory != _|_ {resources: limits: memory: parameter.memory}
					if parameter.megabytes != _|_ {resources: requests: memory: "\(parameter.megabytes)M"}
				}]
			}
		}
	}
	if parameter.ports != _|_ {
		outputs: service: {
			apiVersion: "v1"
			kind:       "Service"
			metadata: name: context.name
			spec: ports: [for each in parameter.ports {
				port: each.port
				name: *each.name | "port-\(each.port)"
			}]
		}
	}
}
