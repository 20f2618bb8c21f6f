batch: {
	type:        "component"
	description: "A Job."
	attributes: workload: type: "autodetects.core.oam.dev"
}
template: {
	parameter: {
		image:         string
		count:         *1 | int
		showsRevision: *false | bool
	}
	output: {
		apiVersion: "batch/v1"
		kind:       "Job"
		spec: {
			parallelism: parameter.count
			template: {
				if parameter.showsRevision {metadata: labels: revision: context.appRevision}
				spec: {
					restartPolicy: "Never"
					containers: [{name: "main", image: parameter.image}]
				}
			}
		}
	}
}
