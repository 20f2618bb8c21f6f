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
  Record<Kind, { description: string; imports?: string; attributes?: string; template: string; test: string }>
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
    test: `
  properties: {image: example.com/shop:1, replicas: 2}
  live:
    output: {status: {readyReplicas: 2}}
  expect:
    objects:
      - {kind: Deployment, spec: {replicas: 2}}
    healthy: true`,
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
    test: `
  properties: {team: shop}
  expect:
    objects:
      - {kind: Deployment, metadata: {labels: {team: shop}}}`,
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
    test: `
  properties: {pods: 5}
  expect:
    objects:
      - {kind: ResourceQuota, spec: {hard: {pods: "5"}}}`,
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
    test: `
  properties: {message: Hello}
  expect: {}`,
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

function firstTest(name: string, kind: Kind): string {
  return `# Run these cases with \`velagate def test\`.
- name: it works with sound properties
  type: "${name}"
  kind: ${kind}${STARTERS[kind].test}
`;
}

/** @returns False if the file exists already, and was left as it is. */
function create(file: string, text: string): boolean {
  try {
    fs.writeFileSync(file, text, { flag: "wx" });
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw new UserError(`cannot write ${file}: ${reasonOf(error)}`);
  }
  tell("note", `wrote ${file}`);
  return true;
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
  else if (create(output, text)) {
    const test = `${output.replace(/\.cue$/i, "")}.test.yaml`;
    if (!create(test, firstTest(name, type))) tell("note", `${test} exists already, and was left as it is`);
  } else throw new UserError(`${output} exists already`, "name another file, or remove it first");
  return EXIT.passed;
}
