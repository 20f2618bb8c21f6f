import "vela/kube"

put: {
	type:        "workflow-step"
	description: "Applies its properties as an object."
}
template: {
	parameter: {...}
	apply: kube.#Apply & {$params: value: parameter}
}
