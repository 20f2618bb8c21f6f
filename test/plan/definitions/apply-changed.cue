import "vela/op"

"apply-changed": {
	type:        "workflow-step"
	description: "Applies a component that it makes up itself."
}
template: {
	parameter: {
		target: string
		owner:  string
	}
	run: op.#ApplyComponent & {value: {name: parameter.target, type: "vault", properties: owner: parameter.owner}}
}
