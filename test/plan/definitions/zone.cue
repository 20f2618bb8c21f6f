"zone": {
	type:        "trait"
	description: "Writes a zone into the workload. Of several, the last wins."
}
template: {
	parameter: {
		// +immutable
		zone: string
	}
	patch: data: {
		// +patchStrategy=retainKeys
		zone: parameter.zone
	}
}
