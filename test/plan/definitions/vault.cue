"vault": {
	type:        "component"
	description: "Marks its owner, which it renders as it is. Its object takes the component's name unless given one."
	attributes: {
		workload: type: "autodetects.core.oam.dev"
		version: "2.0.0"
	}
}
template: {
	parameter: {
		// +immutable
		owner?: string
		// +immutable
		class: *"standard" | "fast" | "slow"
		size:  *"small" | string
		name?: string
		namespace?: string
		// The object is named after the replica key too.
		perReplica: *false | bool
	}
	output: {
		apiVersion: "v1"
		kind:       "ConfigMap"
		if parameter.name != _|_ {metadata: name: parameter.name}
		if parameter.namespace != _|_ {metadata: namespace: parameter.namespace}
		if parameter.perReplica {metadata: name: "\(context.name)-\(context.replicaKey)"}
		data: {
			if parameter.owner != _|_ {owner: parameter.owner}
			class: parameter.class
			size:  parameter.size
		}
	}
}
