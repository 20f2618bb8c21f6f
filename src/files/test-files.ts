// Finds and reads the files of `velagate def test`.
import { formatPath } from "../base/data.js";
import { UserError } from "../base/errors.js";
import { SourceText } from "../base/source-text.js";
import { caseFaults, type TestCase } from "../review/definition-test/cases.js";
import { readText } from "../sources/text.js";
import { findFiles } from "../sources/walk.js";
import { type Manifest, parseManifests } from "../yaml/manifest.js";

export interface TestFile {
  readonly file: string;
  readonly cases: readonly { readonly line: number; readonly test: TestCase }[];
}

const TEST_FILE = /\.test\.ya?ml$/i;

function casesOf(manifest: Manifest): TestFile["cases"] {
  const { file } = manifest.source;
  const [duplicate] = manifest.duplicateKeys();
  if (duplicate) {
    const message = `${file}:${duplicate.position.line}: \`${duplicate.path.at(-1)}\` is written twice`;
    throw new UserError(message, "remove one, since only the last would count");
  }
  const [fault] = caseFaults(manifest.value);
  if (fault) {
    const { line } = manifest.locate(fault.path, fault.isUnknownField);
    const field = formatPath(fault.path.slice(1));
    throw new UserError(`${file}:${line}: ${field ? `${field}: ` : ""}${fault.message}`, fault.help);
  }
  return (manifest.value as unknown as TestCase[]).map((test, at) => ({ line: manifest.locate([at]).line, test }));
}

/** @throws UserError for a file that is not a list of cases. */
export function readTestFiles(paths: readonly string[]): TestFile[] {
  return findFiles(paths, { wanted: TEST_FILE, gitignore: true }).map(({ file }) => {
    const { manifests, broken } = parseManifests(new SourceText(file, readText(file)));
    const [first] = broken;
    if (first) throw new UserError(`${file}:${first.position.line}: ${first.message}`, first.help);
    return { file, cases: manifests.flatMap(casesOf) };
  });
}
