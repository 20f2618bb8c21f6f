raw: {
	type:        "component"
	description: "Deploys its properties as they are."
	attributes: workload: type: "autodetects.core.oam.dev"
}
template: {
	parameter: {...}
	output: parameter
}
