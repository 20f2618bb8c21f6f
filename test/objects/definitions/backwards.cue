backwards: {
	type:        "trait"
	description: "A faulty definition: it sets a field to a value that Kubernetes refuses."
}
template: {
	parameter: {}
	patch: spec: minReadySeconds: -1
}
