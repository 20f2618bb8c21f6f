import "vela/op"

"apply-in": {
	type:        "workflow-step"
	description: "Applies one component as it is written, to a cluster of its own choice."
}
template: {
	parameter: {
		target:  string
		cluster: *"local" | string
	}
	load: op.#Load
	run: op.#ApplyComponent & {value: load.value[parameter.target], cluster: parameter.cluster}
}
