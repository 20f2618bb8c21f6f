import { onTestFinished } from "vitest";
import { environment, folder } from "../cli/support.mjs";
import { Editor } from "./client.mjs";

export const SERVICE = `service: {
	type:        "component"
	description: "A container. See [this](https://example.com)."
	attributes: workload: type: "autodetects.core.oam.dev"
}
template: {
	parameter: {
		// +usage=The port that it listens on
		port: *8080 | int
		// +usage=The container image
		image: string
		pull?: "Always" | "Never"
		debug: *false | bool
		env?: [...{name: string, value: string}]
		labels?: [string]: string
		owner: {
			// +usage=Who pays for it
			// +immutable
			tenant: string
			phone?: string
		}
	}
	output: {apiVersion: "example.com/v1", kind: "Service", spec: parameter}
}
`;

export const REPLICAS = `apiVersion: core.oam.dev/v1beta1
kind: TraitDefinition
metadata:
  name: replicas
spec:
  schematic:
    cue:
      template: |
        patch: spec: replicas: parameter.count
        parameter: {
          count: *1 | int
        }
`;

/** Of what SERVICE renders, so that no note says that the object went unchecked. */
export const CRD = `apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata: {name: services.example.com}
spec:
  group: example.com
  scope: Namespaced
  names: {kind: Service, plural: services}
  versions:
    - name: v1
      served: true
      storage: true
      schema: {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}
`;

/** A repository that brings its own definitions. */
export const PROJECT = {
  ".velagate.yaml": "definitions: [definitions]\n",
  "definitions/service.cue": SERVICE,
  "definitions/replicas.yaml": REPLICAS,
  "definitions/crd.yaml": CRD,
};

export const HEAD = `apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: shop
spec:
  components:
`;

/** A sound Application of 11 lines, which ends inside its component's properties. */
export const SOUND = `${HEAD}    - name: web
      type: service
      properties:
        owner: {tenant: acme}
        image: nginx
`;

/** An editor on a new folder with these files, for as long as the test lasts. */
export async function editorOn(files = PROJECT, { env, ...options } = {}) {
  const editor = await Editor.start(folder(files), { env: environment(env), ...options });
  onTestFinished(() => editor.stop());
  return editor;
}

/** Each diagnostic as `line rule`. */
export const brief = (diagnostics) => diagnostics.map(({ range, code }) => `${range.start.line + 1} ${code}`);

export const labels = (items) => items.map(({ label }) => label);
