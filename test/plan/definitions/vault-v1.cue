"vault": {
	type:        "component"
	description: "From before anything was marked, and with another default."
	attributes: {
		workload: type: "autodetects.core.oam.dev"
		version: "1.0.0"
	}
}
template: {
	parameter: {
		owner?: string
		class:  *"slow" | "standard" | "fast"
	}
	output: {
		apiVersion: "v1"
		kind:       "ConfigMap"
		data: {
			if parameter.owner != _|_ {owner: parameter.owner}
			class: parameter.class
		}
	}
}
