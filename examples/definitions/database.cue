database: {
	type:        "component"
	description: "A database that an operator provisions."
	attributes: workload: type: "autodetects.core.oam.dev"
}
template: {
	parameter: {
		// +usage=The database engine
		// +immutable
		engine: *"postgres" | "mysql"
		storage: {
			// +usage=The size of the volume
			gigabytes: int & >0
			backup: {
				// +usage=When to back up, in cron format
				schedule: string
				// +usage=How many backups to keep
				keep: *7 | int
			}
		}
		governance: {
			// +usage=Who owns the data
			// +immutable
			tenant: string
		}
	}
	output: {
		apiVersion: "example.com/v1"
		kind:       "Database"
		spec: {
			engine: parameter.engine
			tenant: parameter.governance.tenant
			size:   "\(parameter.storage.gigabytes)Gi"
			backup: parameter.storage.backup
		}
	}
}
