extra: {
	type:        "trait"
	description: "Deploys its properties as a further object."
}
template: {
	parameter: {...}
	outputs: (parameter.kind): parameter
}
