import { UserError } from "../../base/errors.js";
import { toJson } from "../../report/terminal.js";
import { applicationSchema } from "../../schema/application.js";
import { parametersOf } from "../../schema/index.js";
import { EXIT, print, tell } from "../output.js";
import { loadCatalog } from "../sources.js";
import { findDefinition, type LookUpOptions, visibleDefinitions } from "./find.js";

export async function run(name: string | undefined, options: LookUpOptions & { required: boolean }): Promise<number> {
  if (name === undefined) {
    const catalog = await loadCatalog(options);
    const visible = visibleDefinitions(catalog, options);
    if (visible.length === 0) throw new UserError("found no definitions to make a schema of");
    // Of namesakes in several namespaces, the one that most Applications get.
    const shared = visible.filter(
      (each) =>
        options.namespace !== undefined ||
        (catalog.resolve(each.kind, each.name, catalog.systemNamespace) ?? each) === each,
    );
    const distinct = new Map(shared.map((each) => [`${each.kind}/${each.name}`, each]));
    print(toJson(applicationSchema([...distinct.values()], catalog, options.required)));
    return EXIT.passed;
  }
  const { definition, catalog } = await findDefinition(name, options);
  const { schema, gap } = parametersOf(definition, catalog);
  if (gap !== undefined) tell("note", `${definition.name}: ${gap}`);
  print(toJson(schema));
  return EXIT.passed;
}
