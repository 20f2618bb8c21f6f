scale: {
	type:        "trait"
	description: "Sets the number of replicas."
}
template: {
	parameter: replicas: int
	patch: spec: replicas: parameter.replicas
}
