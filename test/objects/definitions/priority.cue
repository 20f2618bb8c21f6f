priority: {
	type:        "trait"
	description: "Patches the pod template."
}
template: {
	parameter: class: string
	patch: spec: template: spec: priorityClassName: parameter.class
}
