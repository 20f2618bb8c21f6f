import fs from "node:fs";
import { codeOf, reasonOf, UserError } from "../../base/errors.js";
import { quote } from "../../base/shape.js";
import type { DefinitionKind } from "../../oam/definition.js";
import { printableLines } from "../../report/terminal.js";
import { isDefinitionName } from "../../review/definition-checks/resource.js";
import { EXIT, print, tell } from "../output.js";

type Kind = Exclude<DefinitionKind, "workload">;

interface InitOptions {
  readonly kind: Kind;
  /** The name that `vela def init` has for `--kind`. */
  readonly type?: Kind;
  readonly description?: string;
  readonly output?: string;
}

/** Each works as it is, and shows the markers and the fields that its kind is made of. */
const STARTERS: Readonly<
  Record<Kind, { description: string; imports?: string; attributes?: string; template: string }>
> = {
  component: {
    description: "Runs a container as a Deployment.",
    attributes: `
		workload: definition: {apiVersion: "apps/v1", kind: "Deployment"}
		status: healthPolicy: {
			ready:    *context.output.status.readyReplicas | 0
			isHealth: ready == context.output.spec.replicas
		}`,
    template: `
	parameter: {
		// +usage=The container image
		// +short=i
		image: string
		// +usage=How many copies to run
		replicas: *1 | int & >=0
	}
	output: {
		apiVersion: "apps/v1"
		kind:       "Deployment"
		spec: {
			replicas: parameter.replicas
			selector: matchLabels: "app.oam.dev/component": context.name
			template: {
				metadata: labels: "app.oam.dev/component": context.name
				spec: containers: [{name: context.name, image: parameter.image}]
			}
		}
	}`,
  },
  trait: {
    description: "Labels a workload with the team that owns it.",
    attributes: `
		appliesToWorkloads: ["*"]
		podDisruptive: false`,
    template: `
	parameter: {
		// +usage=The team that owns the workload
		team: string
	}
	patch: metadata: labels: team: parameter.team`,
  },
  policy: {
    description: "Limits the number of pods in the Application's namespace.",
    template: `
	parameter: {
		// +usage=The most pods that may run
		pods: *10 | int & >0
	}
	output: {
		apiVersion: "v1"
		kind:       "ResourceQuota"
		metadata: name: context.name
		spec: hard: pods: "\\(parameter.pods)"
	}`,
  },
  "workflow-step": {
    description: "Shows a message in the workflow's status.",
    imports: 'import "vela/builtin"\n\n',
    template: `
	parameter: {
		// +usage=The text to show
		message: string
	}
	show: builtin.#Message & {
		$params: message: parameter.message
	}`,
  },
};

function starter(name: string, kind: Kind, description: string = STARTERS[kind].description): string {
  const { imports = "", attributes, template } = STARTERS[kind];
  return printableLines(`${imports}"${name}": {
	type:        "${kind}"
	description: ${JSON.stringify(description)}${attributes === undefined ? "" : `\n\tattributes: {${attributes}\n\t}`}
}
template: {${template}
}
`);
}

export function run(name: string, { kind, type = kind, description, output }: InitOptions): number {
  if (!isDefinitionName(name)) {
    throw new UserError(
      `Kubernetes would refuse ${quote(name)} as a name`,
      "use lowercase letters, digits and dashes, as in `my-worker`",
    );
  }
  const text = starter(name, type, description);
  if (output === undefined) print(text);
  else {
    try {
      fs.writeFileSync(output, text, { flag: "wx" });
    } catch (error) {
      if (codeOf(error) === "EEXIST")
        throw new UserError(`${output} exists already`, "name another file, or remove it first");
      throw new UserError(`cannot write ${output}: ${reasonOf(error)}`);
    }
    tell("note", `wrote ${output}`);
  }
  return EXIT.passed;
}
