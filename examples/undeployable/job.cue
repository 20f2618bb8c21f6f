job: {
	type:        "component"
	description: "A container that runs to its end."
	attributes: workload: definition: {apiVersion: "batch/v1", kind: "Job"}
}
template: {
	parameter: {
		image:  string
		memory: *"128Mi" | string
	}
	output: {
		apiVersion: "batch/v1"
		kind:       "Job"
		spec: template: spec: {
			restartPolicy: "Never"
			containers: [{name: context.name, image: parameter.image, resources: limits: memory: parameter.memory}]
		}
	}
}
