import { UserError } from "../../base/errors.js";
import { textAt } from "../../oam/definition.js";
import { toJson } from "../../report/terminal.js";
import { EXIT, print } from "../output.js";
import { loadCatalog } from "../sources.js";
import { descriptionOf, type LookUpOptions, visibleDefinitions } from "./find.js";
import { textTable } from "./table.js";

export async function run(options: LookUpOptions & { output: "text" | "json" }): Promise<number> {
  const catalog = await loadCatalog(options);
  const definitions = visibleDefinitions(catalog, options).map((definition) => ({
    name: definition.name,
    kind: definition.kind,
    namespace: definition.namespace ?? catalog.systemNamespace,
    version: textAt(definition.spec, "version"),
    description: descriptionOf(definition),
    file: definition.origin?.file,
    fault: definition.fault,
  }));
  if (definitions.length === 0) throw new UserError(`found no ${options.kind ? `${options.kind} ` : ""}definitions`);
  const rows = definitions.map(({ name, kind, namespace, version = "", description = "", fault }) => [
    name,
    kind,
    namespace,
    version,
    fault === undefined ? description.replace(/\s+/g, " ") : `broken: ${fault}`,
  ]);
  print(
    options.output === "json"
      ? toJson({ definitions })
      : textTable([["NAME", "KIND", "NAMESPACE", "VERSION", "DESCRIPTION"], ...rows]),
  );
  return EXIT.passed;
}
