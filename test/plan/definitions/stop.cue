import "vela/builtin"

"stop": {
	type:        "workflow-step"
	description: "Ends the workflow as a success."
}
template: {
	parameter: {}
	end: builtin.#Break & {$params: message: "enough"}
}
