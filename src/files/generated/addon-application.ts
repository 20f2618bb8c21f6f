// The Application of an addon, put together as `RenderApp` does (pkg/addon/render.go).
import path from "node:path";
import { type Data, type DataObject, dataAt, formatPath, isDataObject, type Path } from "../../base/data.js";
import type { SourceText } from "../../base/source-text.js";
import { readApplication } from "../../oam/application.js";
import { textAt } from "../../oam/definition.js";
import type { Target } from "../../oam/releases.js";
import { dependenciesOf } from "../../sources/addon-metadata.js";
import { type Manifest, parseManifests } from "../../yaml/manifest.js";
import { textProblems } from "../text-problems.js";
import { AddonFault, AddonValue, evaluateFields, parseCue } from "./addon-cue.js";
import { type GeneratedObject, lineSpot, type PlacedProblem, type Spot } from "./generated.js";

export const SYSTEM_NAMESPACE = "vela-system";

export interface AddonFiles {
  readonly metadata: SourceText;
  readonly yamlTemplate?: SourceText;
  readonly cueTemplate?: SourceText;
  readonly parameters?: SourceText;
  readonly yamlResources: readonly SourceText[];
  readonly cueResources: readonly SourceText[];
}

export interface BuiltAddon {
  readonly application: GeneratedObject;
  /** The `outputs` of its template. */
  readonly beside: readonly GeneratedObject[];
  /** The parameters that it needs and was not given. They stand in it as unknown values. */
  readonly missing: ReadonlyMap<string, Spot>;
}

const listAt = (data: Data | undefined, ...at: string[]): Data[] => {
  const list = dataAt(data, at);
  return Array.isArray(list) ? list : [];
};

const objectAt = (data: Data | undefined, ...at: string[]): DataObject => {
  const object = dataAt(data, at);
  return isDataObject(object) ? object : {};
};

/** The fields of `Meta` in pkg/addon/type.go, as Go writes them. */
function contextOf(metadata: Data): DataObject {
  const text = (name: string): string => String(dataAt(metadata, [name]) ?? "");
  const known: DataObject = {
    name: text("name"),
    version: text("version"),
    description: text("description"),
    icon: text("icon"),
  };
  known.invisible = dataAt(metadata, ["invisible"]) === true;
  for (const name of ["url", "tags", "uxPlugins", "dependencies", "needNamespace", "system", "annotations"]) {
    const value = dataAt(metadata, [name]);
    if (value && (name === "system" || Object.keys(value).length > 0)) known[name] = value;
  }
  if (known.dependencies) known.dependencies = JSON.parse(JSON.stringify(dependenciesOf(metadata)));
  if (isDataObject(dataAt(metadata, ["deployTo"])))
    known.deployTo = { disableControlPlane: false, runtimeCluster: false, ...objectAt(metadata, "deployTo") };
  return { metadata: known };
}

const asObject = (manifest: Manifest): GeneratedObject => ({
  value: manifest.value,
  locate: (at, atKey) => ({ source: manifest.source, position: manifest.locate(at, atKey) }),
});

/** A copy in which the last key of a path has another name, or is gone. */
function withKeyReplaced(data: Data, [key, ...rest]: Path, name: string | undefined): Data {
  if (Array.isArray(data)) return data.map((item, index) => (index === key ? withKeyReplaced(item, rest, name) : item));
  if (!isDataObject(data) || !Object.hasOwn(data, key)) return data;
  if (rest.length > 0) return { ...data, [key]: withKeyReplaced(data[key], rest, name) };
  const { [key]: inner, ...others } = data;
  return name === undefined ? others : { ...others, [name]: inner };
}

/** Go sends a component's missing name as an empty one, which the API server takes and the controller deploys. */
function withComponentsNamed(application: Data): Data {
  const components = dataAt(application, ["spec", "components"]);
  if (!Array.isArray(components)) return application;
  const named = components.map((each) => (isDataObject(each) ? { ...each, name: each.name ?? "" } : each));
  return { ...objectAt(application), spec: { ...objectAt(application, "spec"), components: named } };
}

class Builder {
  private readonly problems: PlacedProblem[] = [];
  private readonly missing = new Map<string, Spot>();
  private readonly metadata: GeneratedObject;
  private readonly name: string;

  constructor(
    private readonly files: AddonFiles,
    private readonly parameter: DataObject,
    private readonly target: Target,
  ) {
    this.metadata = this.readYaml(files.metadata, []);
    this.name = String(dataAt(this.metadata.value, ["name"]) ?? "");
    if (this.name === "") throw new AddonFault("the addon has no `name`", this.metadata.locate([]));
  }

  build(): BuiltAddon {
    const { template, beside } = this.readTemplate();
    const [components, policies] = [this.addedComponents(), this.addedPolicies(template.value)];
    const written = objectAt(template.value, "spec");
    const spec = { ...written };
    const lists = { components, policies };
    for (const [field, added] of Object.entries(lists)) {
      const isWellFormed = (written[field] ?? null) === null || Array.isArray(written[field]);
      const isDue = added.length > 0 || (field === "components" && !this.files.cueTemplate);
      if (isWellFormed && isDue) spec[field] = [...listAt(written, field), ...added.map(({ value }) => value)];
    }
    const version = String(dataAt(this.metadata.value, ["version"]) ?? "");
    const labels = {
      ...objectAt(template.value, "metadata", "labels"),
      "addons.oam.dev/name": this.name,
      "addons.oam.dev/version": version,
    };
    const metadata = {
      ...objectAt(template.value, "metadata"),
      name: `addon-${this.name}`,
      namespace: SYSTEM_NAMESPACE,
      labels,
    };
    const value = {
      ...objectAt(template.value),
      apiVersion: "core.oam.dev/v1beta1",
      kind: "Application",
      metadata,
      spec,
    };
    const locate = (at: Path, atKey?: boolean): Spot => {
      const [top, field, index, ...rest] = at;
      if (top === "metadata" && (field === "name" || String(index).startsWith("addons.oam.dev/")))
        return this.metadata.locate([String(index).endsWith("version") ? "version" : "name"]);
      const isAdded = top === "spec" && (field === "components" || field === "policies") && typeof index === "number";
      const added = isAdded ? lists[field][index - listAt(written, field).length] : undefined;
      return added ? added.locate(rest, atKey) : template.locate(at, atKey);
    };
    return {
      application: { value: withComponentsNamed(this.decoded(value, locate)), locate, problems: this.problems },
      beside,
      missing: this.missing,
    };
  }

  /** As Go's types take it: without the fields that they lack, and with a name in any case. */
  private decoded(written: Data, locate: GeneratedObject["locate"]): Data {
    let value = written;
    for (let isRenamed = true; isRenamed; ) {
      isRenamed = false;
      for (const { path: at, message, help, isUnknownField } of readApplication(value).faults) {
        if (!isUnknownField) continue;
        const meant = /`(\w+)`\?$/.exec(help ?? "")?.[1];
        const name =
          meant?.toLowerCase() === String(at.at(-1)).toLowerCase() && meant !== at.at(-1) ? meant : undefined;
        value = withKeyReplaced(value, at, name);
        isRenamed ||= name !== undefined;
        if (name) continue;
        const words = { message: `${message}, which KubeVela drops`, help };
        this.problems.push({ rule: "unknown-addon-field", place: { path: at }, ...words, spot: locate(at, true) });
      }
    }
    return value;
  }

  /** KubeVela reads the first document of a file, and no more. */
  private readYaml(source: SourceText, required: readonly string[]): GeneratedObject {
    const { manifests, broken } = parseManifests(source);
    const fault = broken.find(({ after }) => after === 0);
    if (fault) throw new AddonFault(fault.message, { source, position: fault.position }, fault.help);
    const [first, second] = manifests;
    if (!first || !isDataObject(first.value)) throw new AddonFault("the file holds no object", lineSpot(source, 1));
    const lacking = required.find((field) => !textAt(first.value, field));
    if (lacking) throw new AddonFault(`the object has no \`${lacking}\``, asObject(first).locate([]));
    for (const { problem, position } of textProblems(first))
      this.problems.push({ ...problem, spot: { source, position } });
    const rest = second?.locate([]) ?? broken[0]?.position;
    if (rest) {
      const message = "KubeVela reads only the first object of an addon's file, and drops this one";
      const help = "give each object a file of its own";
      this.problems.push({ rule: "unread-text", place: { path: [] }, message, help, spot: { source, position: rest } });
    }
    return asObject(first);
  }

  private evaluate(value: AddonValue, names: readonly string[]): DataObject {
    const given = { context: contextOf(this.metadata.value), parameter: this.parameter };
    const { fields, missing } = evaluateFields(value, given, names);
    for (const at of missing) this.missing.set(formatPath(at), value.locateParameter(at));
    return fields;
  }

  private readTemplate(): { template: GeneratedObject; beside: GeneratedObject[] } {
    const { cueTemplate, yamlTemplate, parameters, cueResources } = this.files;
    if (cueTemplate && yamlTemplate)
      throw new AddonFault(
        "an addon may have template.cue or template.yaml, and this one has both",
        lineSpot(yamlTemplate, 1),
        "remove one",
      );
    if (!cueTemplate) {
      const template = yamlTemplate
        ? this.readYaml(yamlTemplate, ["kind"])
        : { value: {}, locate: () => this.metadata.locate([]) };
      return { template, beside: [] };
    }
    const value = AddonValue.ofTemplate(
      parseCue(cueTemplate),
      parameters && parseCue(parameters),
      cueResources.map(parseCue),
      this.target,
    );
    const { output, outputs } = this.evaluate(value, ["output", "outputs"]);
    if (!isDataObject(output))
      throw new AddonFault("the template has no `output` that is an Application", value.locate(["output"]));
    const below = (data: Data, ...prefix: string[]): GeneratedObject => ({
      value: data,
      locate: (at, atKey) => value.locate([...prefix, ...at], atKey),
    });
    const beside = Object.entries(objectAt(outputs)).map(([key, data]) => below(data, "outputs", key));
    return { template: below(output, "output"), beside };
  }

  private addedComponents(): GeneratedObject[] {
    const namespaces = listAt(this.metadata.value, "needNamespace").flatMap((name, index): GeneratedObject[] => {
      const properties = { apiVersion: "v1", kind: "Namespace", metadata: { name: String(name) } };
      const value = { name: `${name}-namespace`, type: "raw", properties };
      return name === SYSTEM_NAMESPACE ? [] : [{ value, locate: () => this.metadata.locate(["needNamespace", index]) }];
    });
    const objects = this.files.yamlResources.map((source) => this.readYaml(source, ["kind"]));
    const together: GeneratedObject = {
      value: {
        name: `${this.name}-resources`,
        type: "k8s-objects",
        properties: { objects: objects.map(({ value }) => value) },
      },
      locate: ([, , index, ...rest], atKey) => (objects[Number(index)] ?? objects[0]).locate(rest, atKey),
    };
    return [
      ...namespaces,
      ...(objects.length > 0 ? [together] : []),
      ...this.files.cueResources.flatMap((source) => this.componentIn(source)),
    ];
  }

  private componentIn(source: SourceText): GeneratedObject[] {
    const file = parseCue(source);
    if (file.syntax.packageName === "main") return [];
    const { parameters } = this.files;
    const value = AddonValue.ofResource(file, parameters && parseCue(parameters), this.target);
    const { output } = this.evaluate(value, ["output"]);
    if (output === undefined) return [];
    if (!isDataObject(output)) throw new AddonFault("`output` is no component", value.locate(["output"]));
    const name = output.name || path.basename(source.file).replaceAll(".cue", "").replaceAll(".", "-");
    return [{ value: { ...output, name }, locate: (at, atKey) => value.locate(["output", ...at], atKey) }];
  }

  private addedPolicies(template: Data): GeneratedObject[] {
    const { runtimeCluster, runtime_cluster } = objectAt(this.metadata.value, "deployTo");
    const hasTopology = listAt(template, "spec", "policies").some((policy) => textAt(policy, "type") === "topology");
    if (this.files.cueTemplate || hasTopology || (runtimeCluster !== true && runtime_cluster !== true)) return [];
    const clusters = listAt(this.parameter, "clusters").filter(
      (name) => typeof name === "string" && name.trim() !== "",
    );
    const value: DataObject =
      clusters.length === 0
        ? { name: "deploy-addon-to-all-clusters", type: "topology", properties: { clusterLabelSelector: {} } }
        : {
            name: "deploy-addon-to-specified-clusters",
            type: "topology",
            properties: { clusters: [...new Set([...clusters, "local"])] },
          };
    return [{ value, locate: () => this.metadata.locate(["deployTo"]) }];
  }
}

/** @throws AddonFault */
export function buildAddon(files: AddonFiles, parameter: DataObject, target: Target): BuiltAddon {
  return new Builder(files, parameter, target).build();
}
