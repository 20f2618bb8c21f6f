import "vela/builtin"

"stop": {
	type:        "workflow-step"
	description: "Breaks off. The steps after it still run."
}
template: {
	parameter: {}
	end: builtin.#Break & {$params: message: "enough"}
}
