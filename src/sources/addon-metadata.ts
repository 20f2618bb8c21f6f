// An addon's metadata.yaml.
import fs from "node:fs";
import path from "node:path";
import { type Data, dataAt } from "../base/data.js";
import { SourceText } from "../base/source-text.js";
import { textAt } from "../oam/definition.js";
import { parseManifests } from "../yaml/manifest.js";
import { readText } from "./text.js";

export const METADATA = "metadata.yaml";

export interface Dependency {
  readonly name: string;
  /** A version, or a range of them. */
  readonly version?: string;
}

export function dependenciesOf(metadata: Data | undefined): Dependency[] {
  const listed = dataAt(metadata, ["dependencies"]);
  return (Array.isArray(listed) ? listed : []).flatMap((each) => {
    const name = textAt(each, "name");
    return name ? [{ name, version: textAt(each, "version") }] : [];
  });
}

/** Those of a pulled addon, whose archive has one folder at its top. */
export function dependenciesIn(folder: string): Dependency[] {
  const files = fs.readdirSync(folder).map((name) => path.join(folder, name, METADATA));
  const file = files.find((each) => fs.existsSync(each));
  return file ? dependenciesOf(parseManifests(new SourceText(file, readText(file))).manifests[0]?.value) : [];
}
