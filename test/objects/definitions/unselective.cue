unselective: {
	type:        "component"
	description: "A faulty definition: its Deployment has no selector."
	attributes: workload: type: "autodetects.core.oam.dev"
}
template: {
	parameter: {}
	output: {
		apiVersion: "apps/v1"
		kind:       "Deployment"
		spec: template: spec: containers: [{name: "main", image: "app:1"}]
	}
}
