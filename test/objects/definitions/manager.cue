manager: {
	type:        "trait"
	description: "Stands for an operator that makes the workload itself."
	attributes: manageWorkload: true
}
template: {
	parameter: {}
	outputs: order: {apiVersion: "v1", kind: "ConfigMap"}
}
