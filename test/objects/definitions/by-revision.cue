"by-revision": {
	type:        "component"
	description: "Names its object after the component's revision, which only the controller knows."
	attributes: workload: type: "autodetects.core.oam.dev"
}
template: {
	parameter: {}
	output: {
		apiVersion: "v1"
		kind:       "ConfigMap"
		metadata: name: "\(context.name)-\(context.revision)"
	}
}
