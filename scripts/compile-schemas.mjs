// Turns each src/**/NAME.schema.json into NAME.schema.js, so that Ajv compiles nothing at start-up.
import fs from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";

const declaration = `import type { ValidateFunction } from "ajv";
export declare const validate: ValidateFunction;
`;

const source = path.join(import.meta.dirname, "../src");
for (const name of fs.readdirSync(source, { recursive: true })) {
  if (!name.endsWith(".schema.json")) continue;
  const file = path.join(source, name);
  const ajv = new Ajv({
    allErrors: true,
    verbose: true,
    allowUnionTypes: true,
    inlineRefs: false,
    code: { source: true, esm: true },
  });
  const code = standaloneCode(ajv, ajv.compile(JSON.parse(fs.readFileSync(file, "utf8"))));
  fs.writeFileSync(file.replace(/json$/, "js"), code);
  fs.writeFileSync(file.replace(/json$/, "d.ts"), declaration);
}
