// Helm charts that hold Applications.
import path from "node:path";
import type { Path } from "../../base/data.js";
import { UserError } from "../../base/errors.js";
import { lazy } from "../../base/lazy.js";
import { type Position, SourceText } from "../../base/source-text.js";
import { textAt } from "../../oam/definition.js";
import { type Confined, Refusal } from "../../sources/confined.js";
import { mayFeedCatalog } from "../../sources/definition-files.js";
import { isWithin } from "../../sources/git.js";
import { CHART_FILE, type Chart, readChart, renderChart } from "../../sources/helm.js";
import { decodeText } from "../../sources/text.js";
import { findProgram } from "../../sources/tools.js";
import { isPackedChart, unpacked } from "../../sources/values-schema.js";
import { toPosix } from "../../sources/walk.js";
import { type Manifest, parseManifests } from "../../yaml/manifest.js";
import { classify } from "../kinds.js";
import { textProblems } from "../text-problems.js";
import { failed, type GeneratedObject, lineSpot, type PlacedProblem, type Spot } from "./generated.js";
import { traceLines } from "./template-lines.js";
import { inTurns, type Workshop } from "./workshop.js";

const IN_TEMPLATE = /^kind: *["']?(Application|WorkflowRun)["']? *(#.*)?$|^kind: *\{\{.*Application/m;
const NESTED = /apiVersion"?: *["']?core\.oam\.dev\/\w+[\s\S]{0,400}?\bkind"?: *["']?(Application|WorkflowRun)\b/;
const TEMPLATE = /^(charts\/(.*\/)?)?templates\//;
const VALUES = /^(charts\/.*\/)?values\.yaml$/;
const SOURCE_COMMENT = /^---\n# Source: [^/\n]*\/(.*)\n/m;

/** In a `List` or in JSON. A definition's CUE and a ConfigMap's text may look the same, but they parse without Helm. */
const holdsNestedApplication = (text: string): boolean =>
  NESTED.test(text) &&
  !/^kind: *["']?\w+Definition\b/m.test(text) &&
  parseManifests(new SourceText("", text)).broken.some(({ kind }) => kind === "template");

const holdsApplication = (text: string): boolean =>
  (IN_TEMPLATE.test(text) && (text.includes("oam.dev") || /^apiVersion: *\{\{[\s\S]*^ +components:/m.test(text))) ||
  holdsNestedApplication(text);

/** The charts that the inputs belong to. A subchart is rendered with the chart above it, if that is among them. */
function findCharts(workshop: Workshop): string[] {
  const isChart = (folder: string): boolean => workshop.tree.kindOf(path.join(folder, CHART_FILE)) !== undefined;
  const candidates = new Set<string>();
  for (const file of workshop.files) {
    if (path.basename(file) === CHART_FILE) candidates.add(path.dirname(file));
    const at = file.lastIndexOf(`${path.sep}templates${path.sep}`);
    if (at > 0) candidates.add(file.slice(0, at));
  }
  const charts = new Set([...candidates].filter(isChart));
  const isSubchart = (folder: string): boolean =>
    path.basename(path.dirname(folder)) === "charts" && charts.has(path.resolve(folder, "../.."));
  return [...charts].filter((folder) => !isSubchart(folder));
}

/** One chart on its way from files to inputs. */
class Rendering {
  private readonly source: Confined;
  /** The inputs that are its templates, or those of its subcharts. */
  private readonly templates: string[];
  /** The inputs beside its templates that are templated Applications, if a template runs `tpl` on the chart's files. */
  private readonly included: string[];
  /** Whether the user means all of it, as opposed to some of its templates. */
  private readonly isWhole: boolean;

  constructor(
    private readonly folder: string,
    private readonly workshop: Workshop,
  ) {
    this.source = workshop.confine(folder);
    this.templates = workshop.files.filter((file) => isWithin(folder, file) && TEMPLATE.test(this.nameIn(file)));
    const runsFiles = this.templates.some(
      (file) => /\btpl\b/.test(this.textOf(file)) && /\.Files\./.test(this.textOf(file)),
    );
    this.included = (runsFiles ? workshop.files : []).filter(
      (file) =>
        isWithin(folder, file) &&
        !this.templates.includes(file) &&
        this.textOf(file).includes("{{") &&
        holdsApplication(this.textOf(file)),
    );
    this.isWhole = workshop.inputAt(path.join(folder, CHART_FILE)) !== undefined;
  }

  async run(): Promise<void> {
    const { workshop, folder } = this;
    let holders = this.templates.filter((file) => holdsApplication(this.textOf(file)));
    try {
      const chart = readChart(folder, this.source);
      if (textAt(chart.metadata, "type") === "library") return this.dropTemplates();
      const hidden = this.isWhole ? [...(await this.hiddenHolders(chart)), ...this.included] : [];
      const isTemplated = this.templates.some(
        (file) => this.textOf(file).includes("{{") && /oam\.dev|\nkind: *Application/.test(this.textOf(file)),
      );
      if (hidden.length === 0 && !(holders.length > 0 && isTemplated)) return;
      holders = [...holders, ...hidden];
      workshop.hasUsedValues = true;
      const program = findProgram("helm");
      if (!program) return this.failWithoutHelm(holders);
      const values = workshop.values.map(({ bytes }) => bytes);
      this.accept(chart, await renderChart(chart, program, { ...workshop.options, values }, workshop.tools), holders);
    } catch (error) {
      // If it could not even be read, a template that lies outside may be the one with Applications.
      if (error instanceof UserError && holders.length === 0 && !this.mayHideApplications()) return;
      const problem = workshop.problemOf(
        this.located(error),
        "not-rendered",
        "the chart was not rendered",
        holders[0] ?? path.join(folder, CHART_FILE),
        this.source,
      );
      this.dropTemplates();
      workshop.put(this.homeOf(holders), failed(problem));
    }
  }

  private nameIn(file: string): string {
    return toPosix(path.relative(this.folder, file));
  }

  private textOf(file: string): string {
    return this.workshop.inputAt(file)?.text ?? "";
  }

  /** The file that a failure is the result of. */
  private homeOf(holders: readonly string[]): string {
    return holders.find((file) => this.templates.includes(file)) ?? path.join(this.folder, CHART_FILE);
  }

  private mayHideApplications(): boolean {
    const { tree } = this.workshop;
    const mentions = (file: string): boolean =>
      tree.kindOf(file) === "folder"
        ? tree.list(file).some((name) => mentions(path.join(file, name)))
        : tree.kindOf(file) === "link" ||
          (tree.kindOf(file) === "file" && holdsApplication(decodeText(tree.read(file))));
    return this.isWhole && ["templates", "charts"].some((name) => mentions(path.join(this.folder, name)));
  }

  /** The files that may make Applications and are no inputs: helpers, packed charts, dependencies nearby and values. */
  private async hiddenHolders({ files, origins }: Chart): Promise<string[]> {
    const found: string[] = [];
    for (const [file, bytes] of files) {
      const name = this.nameIn(file);
      const isHidden =
        origins.has(file) ||
        !/\.(ya?ml|json)$/i.test(name) ||
        this.source.resolve(file) !== path.join(this.source.resolve(this.folder) as string, name);
      const texts =
        isPackedChart(file) && name.startsWith("charts/")
          ? (await unpacked(file, bytes))
              .filter(([inner]) => /[\\/]templates[\\/]/.test(inner.slice(file.length)))
              .map(([, content]) => content)
          : TEMPLATE.test(name) && isHidden
            ? [bytes]
            : [];
      const holds = texts.some((content) => content.includes("kind:") && holdsApplication(decodeText(content)));
      if (holds || (VALUES.test(name) && NESTED.test(decodeText(bytes)))) found.push(origins.get(file) ?? file);
    }
    const isGiven = this.workshop.values.some(({ bytes }) => NESTED.test(decodeText(bytes)));
    return found.length === 0 && isGiven ? [path.join(this.folder, CHART_FILE)] : found;
  }

  private dropTemplates(): void {
    for (const file of this.templates) if (this.needsHelm(file)) this.workshop.drop(file);
    for (const file of this.isWhole ? this.included : []) this.workshop.drop(file);
  }

  /** A definition that needs Helm for nothing but its namespace is checked where it stands, on its own lines. */
  private needsHelm(file: string): boolean {
    const text = this.textOf(file);
    if (holdsApplication(text) || !mayFeedCatalog(file, text)) return text.includes("{{") || holdsApplication(text);
    return (
      text.includes("{{") &&
      (!/Definition\b/.test(text) ||
        parseManifests(new SourceText(file, text)).broken.length > 0 ||
        /^ {2}name: *["']?.*\{\{/m.test(text))
    );
  }

  private failWithoutHelm(holders: readonly string[]): void {
    const help =
      "install Helm 3 or 4, or run `helm template CHART | velagate validate -`, or leave it out with --exclude";
    this.dropTemplates();
    for (const file of holders.some((each) => this.templates.includes(each))
      ? holders.filter((each) => this.templates.includes(each))
      : [holders[0]]) {
      const refusal = new Refusal("helm is not on the PATH", help, { file, text: "{{" });
      const problem = this.workshop.problemOf(
        refusal,
        "invalid-yaml",
        "this is a template that has not been rendered",
        file,
        this.source,
      );
      this.workshop.put(this.homeOf([file]), failed(problem));
    }
  }

  /** Helm names a template by the chart's name and its path, and for a fault in an action also the line. */
  private located(error: unknown): unknown {
    if (!(error instanceof Refusal) || error.at) return error;
    const places = [...error.message.matchAll(/[\w.-]+\/((?:charts\/[\w.-]+\/)*templates\/[^\s:()"]+)(?::(\d+))?/g)];
    const place =
      places.findLast(([, name, line]) => line && this.workshop.tree.kindOf(path.join(this.folder, name))) ?? places[0];
    const file = place && path.join(this.folder, place[1]);
    const help = /missing in charts/.test(error.message)
      ? "run `helm dependency build` first"
      : (error.help ?? (this.workshop.values.length === 0 ? "if it needs values, give them with --values" : undefined));
    const message = error.message.replace(/\s*Use --debug flag to render out invalid YAML/, "");
    const at = file && this.workshop.tree.kindOf(file) ? { file, line: Number(place[2] ?? 1) } : undefined;
    return new Refusal(message, help, at);
  }

  private accept(chart: Chart, output: string, holders: readonly string[]): void {
    const { workshop } = this;
    const pieces = output.split(SOURCE_COMMENT);
    const byTemplate = new Map<string, string[]>();
    if (pieces[0].trim() !== "") byTemplate.set(this.homeOf(holders), [pieces[0]]);
    for (let at = 1; at < pieces.length; at += 2) {
      const file = this.templateNamed(pieces[at], chart);
      byTemplate.set(file, [...(byTemplate.get(file) ?? []), pieces[at + 1]]);
    }
    const rendered = [...byTemplate].map(([file, documents]) => {
      const template = workshop.sourceOf(chart.origins.get(file) ?? file, chart.files.get(file) ?? Buffer.alloc(0));
      const text = documents.join("---\n");
      return { file, text, ...readRendered(template, text) };
    });
    const beside = rendered.flatMap(({ objects }) => objects.filter(({ value }) => classify(value) !== "application"));
    this.dropTemplates();
    for (const { file, text, objects, failures } of rendered) {
      // A template that is on disk and not among the inputs was left out by the user.
      const isLeftOut = !this.isWhole || (/\.ya?ml$/.test(file) && workshop.tree.kindOf(file) === "file");
      const isWanted = workshop.inputAt(file) ? !this.templates.includes(file) || this.needsHelm(file) : !isLeftOut;
      const ours = objects.filter(({ value }) => classify(value) !== "other");
      if (isWanted && (ours.length > 0 || failures.length > 0 || mayFeedCatalog(file, text)))
        workshop.put(file, { objects: ours, beside, failures }, text);
    }
    for (const file of holders.filter((each) => this.templates.includes(each) && !byTemplate.has(each))) {
      const message = "with these values the template prints nothing, so it was not checked";
      const spot = lineSpot(new SourceText(workshop.nameOf(file), this.textOf(file)), 1);
      const help = "give values that turn it on with --values";
      workshop.put(file, {
        objects: [],
        beside,
        remarks: [{ rule: "not-checked", place: { path: [] }, message, help, spot }],
      });
    }
  }

  /** Helm writes a subchart's name or alias, which need not be that of its folder. */
  private templateNamed(name: string, { files }: Chart): string {
    const file = path.join(this.folder, name);
    if (files.has(file) || !name.startsWith("charts/")) return file;
    const ending = path.normalize(name.slice(name.lastIndexOf("/templates/")));
    const alike = [...files.keys()].filter((each) => each.endsWith(ending) && this.nameIn(each).startsWith("charts/"));
    const isPacked = [...files.keys()].some(isPackedChart);
    return alike.length === 1 && !isPacked ? alike[0] : file;
  }
}

/** The objects that a template printed, each of which can point back into it. */
function readRendered(template: SourceText, text: string): { objects: GeneratedObject[]; failures: PlacedProblem[] } {
  const output = new SourceText(template.file, text);
  const traced = lazy(() => traceLines(template.text.split("\n"), text.split("\n")));
  const spotOf = ({ line, column, endColumn }: Position): Spot => {
    // A template in a packed chart has no file, so its output is shown.
    if (template.text === "") return { source: output, position: { line, column, endColumn } };
    const spot = lineSpot(template, traced()[line - 1] + 1);
    const [written, printed] = [template.lineAt(spot.position.line), output.lineAt(line)];
    const word = printed.slice(column - 1, endColumn - 1);
    const start = written.startsWith(printed.slice(0, column - 1) + word) ? column - 1 : -1;
    return start < 0 ? spot : { ...spot, position: { ...spot.position, column, endColumn } };
  };
  const { manifests, broken } = parseManifests(output);
  const objectOf = (manifest: Manifest): GeneratedObject => ({
    value: manifest.value,
    locate: (at: Path, atKey?: boolean) => spotOf(manifest.locate(at, atKey)),
    problems: textProblems(manifest).map(({ problem, position }) => ({ ...problem, spot: spotOf(position) })),
  });
  const failures = broken
    .filter((document) => document.text.includes("oam.dev"))
    .map(
      ({ message, help, position }): PlacedProblem => ({
        rule: "invalid-yaml",
        place: { path: [] },
        message: `in what Helm prints: ${message}`,
        help,
        spot: spotOf(position),
      }),
    );
  return { objects: manifests.map(objectOf), failures };
}

export async function renderCharts(workshop: Workshop): Promise<void> {
  await inTurns(findCharts(workshop), (folder) => new Rendering(folder, workshop).run());
}
