"put": {
	type:        "trait"
	description: "Marks nothing, and writes over any part of the workload. A null removes a field."
}
template: {
	parameter: {...}
	// +patchStrategy=jsonMergePatch
	patch: parameter
}
