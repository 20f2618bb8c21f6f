import fs from "node:fs";
import path from "node:path";
import { parseAllDocuments } from "yaml";
import { ROOT, readCatalog } from "./subject.mjs";

const CORPUS = path.join(ROOT, "../shared/corpus");

/** KubeVela's built-ins and published Applications if they lie beside the project, and else its own examples. */
const DEFAULTS = fs.existsSync(CORPUS)
  ? { definitions: `${CORPUS}/definitions/vela-core`, applications: `${CORPUS}/applications/published.jsonl` }
  : { definitions: `${ROOT}/examples/definitions`, applications: `${ROOT}/examples/apps` };

function readApplications(source) {
  if (!fs.statSync(source).isDirectory()) {
    const cases = fs
      .readFileSync(source, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    // Where renderings are recorded, they mark the Applications that KubeVela itself is known to render.
    const rendered = cases.filter(({ objects }) => objects);
    return (rendered.length > 0 ? rendered : cases).map(({ application }) => application);
  }
  return fs
    .readdirSync(source, { recursive: true })
    .filter((name) => /\.(ya?ml|json)$/.test(name))
    .flatMap((name) => parseAllDocuments(fs.readFileSync(path.join(source, name), "utf8")))
    .map((document) => document.toJS())
    .filter((object) => object?.kind === "Application" && object.spec?.components);
}

/** The Applications whose components and traits all have definitions: those that deploy, and the `broken` rest. */
export async function readWorkload(subject, options) {
  const definitions = path.resolve(options.definitions ?? DEFAULTS.definitions);
  const catalog = await readCatalog(subject, definitions);
  const isDefined = (kind) => (use) => catalog.resolve(kind, use.type, "default");
  const all = readApplications(options.applications ?? DEFAULTS.applications).filter(({ spec }) =>
    spec.components.every((each) => isDefined("component")(each) && (each.traits ?? []).every(isDefined("trait"))),
  );
  const isBroken = (_, n) =>
    subject.reviewApplication(nth(all, n), { catalog }).findings.some(({ severity }) => severity === "error");
  const broken = all.filter(isBroken);
  const applications = all.filter((each) => !broken.includes(each));
  if (applications.length === 0) throw new Error("no Application has all its definitions and is valid");
  return { definitions, catalog, applications, broken };
}

/** The nth Application of an endless series in which no two are alike. */
export function nth(applications, n) {
  const metadata = { name: `app-${n}`, namespace: "default", labels: { build: `${process.pid}-${n}` } };
  return { ...applications[n % applications.length], metadata };
}
