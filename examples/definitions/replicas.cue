replicas: {
	type:        "trait"
	description: "Sets how many pods run."
	attributes: appliesToWorkloads: ["deployments.apps"]
}
template: {
	parameter: {
		// +usage=The number of pods
		count: int & >=0 & <=50
	}
	patch: spec: replicas: parameter.count
}
