// What in a file stands in the way from KubeVela 1.10 to 1.11, and the edits that remove it.
import { type Data, type DataObject, formatPath, isDataObject, type Path } from "../../base/data.js";
import { applyEdits, type Edit } from "../../base/edits.js";
import { SourceText } from "../../base/source-text.js";
import { parse, tryParse } from "../../cue/syntax/parser.js";
import { SourceError } from "../../cue/syntax/source-error.js";
import type { Catalog } from "../../oam/catalog.js";
import { definitionKindOf, textAt } from "../../oam/definition.js";
import { TypeReader } from "../../oam/parameters/reader.js";
import type { Release } from "../../oam/releases.js";
import { isSameTemplate } from "../../oam/template-identity.js";
import { isValid, type LocatedFinding, type Result } from "../../report/result.js";
import { reviewDefinition } from "../../review/definition.js";
import { hazardsOf } from "../../review/upgrade/hazards.js";
import { importEdits } from "../../review/upgrade/import-edits.js";
import { type Obstacle, rewriteForNewCue } from "../../review/upgrade/rewrite.js";
import { isCueFile } from "../../sources/definition-files.js";
import { located } from "../locate.js";
import { type CueBlock, type CueHolder, readContents } from "./documents.js";

const MEND_FIRST = "mend it, and run the command again";

export interface FileUpgrade {
  readonly results: Result[];
  readonly edits: Edit[];
  /** How many of the findings the edits mend. */
  readonly mended: number;
}

interface BlockUpgrade {
  readonly block: CueBlock;
  /** Their offsets are in the file. */
  readonly obstacles: readonly Obstacle[];
  /** The block as it should become. */
  readonly text: string;
  /** Undefined if the edits cannot be carried to the file. */
  readonly edits: readonly Edit[] | undefined;
}

function upgradeBlock(block: CueBlock, resource: DataObject, source: SourceText): BlockUpgrade {
  const file = tryParse(block.text);
  const embedding = block.embedding();
  if (file instanceof SourceError) {
    const [offset, message] = [embedding.offsetOf(file.offset), `this does not parse, on any release: ${file.message}`];
    const obstacle = { offset, message, help: MEND_FIRST, breaks: true, isRewritten: false };
    return { block, obstacles: [obstacle], text: block.text, edits: [] };
  }
  const types = new TypeReader(file);
  const kind = block.role === "template" ? definitionKindOf(resource.kind) : undefined;
  const rewrite = rewriteForNewCue(types, block.role !== "package" && kind !== "workflow-step");
  const all = [...importEdits(file, rewrite.imports), ...rewrite.edits];
  // A `.cue` file keeps the imports of its template at its own top.
  const outer = block.role === "template" && isCueFile(source.file) ? parse(source.text) : undefined;
  const carried = (outer ? rewrite.edits : all).map((edit) => embedding.carry(edit));
  const place = (offset: number): number =>
    outer?.imports[file.imports.findIndex(({ start }) => start === offset)]?.start ?? embedding.offsetOf(offset);
  return {
    block,
    obstacles: [...rewrite.obstacles, ...hazardsOf(types, kind)].map((each) => ({
      ...each,
      offset: place(each.offset),
    })),
    text: applyEdits(block.text, all),
    edits: carried.every((edit) => edit !== undefined)
      ? [...(outer ? importEdits(outer, rewrite.imports) : []), ...carried]
      : undefined,
  };
}

function withText(data: Data, [key, ...rest]: Path, text: string): Data {
  return key !== undefined && isDataObject(data) ? { ...data, [key]: withText(data[key], rest, text) } : text;
}

function withTexts(resource: DataObject, blocks: readonly { path: Path; text: string }[]): DataObject {
  return blocks.reduce((result, { path, text }) => withText(result, path, text) as DataObject, resource);
}

/** All of an object but its CUE, for comparing. */
function frameOf({ resource, blocks }: CueHolder): string {
  return JSON.stringify(
    withTexts(
      resource,
      blocks.map(({ path }) => ({ path, text: "" })),
    ),
  );
}

/** Whether the edited file gives the meant CUE in the edited blocks, and all else as before. */
function readsBack(source: SourceText, holders: readonly CueHolder[], upgrades: readonly BlockUpgrade[]): boolean {
  const meant = new Map(upgrades.map(({ block, text }) => [block, text]));
  const edits = upgrades.flatMap((upgrade) => upgrade.edits ?? []);
  const after = readContents(new SourceText(source.file, applyEdits(source.text, edits))).holders;
  return holders.every(
    (holder, at) =>
      after.length === holders.length &&
      frameOf(holder) === frameOf(after[at]) &&
      holder.blocks.every((block, nth) => isSameTemplate(meant.get(block) ?? block.text, after[at].blocks[nth]?.text)),
  );
}

/** The errors that a definition has on one release and not on the other. */
function errorsOnlyIn(judged: [DataObject, Release], other: [DataObject, Release], catalog: Catalog): string[] {
  const [own, others] = [judged, other].map(([resource, kubevela]) =>
    reviewDefinition(resource, { catalog, kubevela }).findings.flatMap(({ severity, message }) =>
      severity === "error" ? message : [],
    ),
  );
  return own.filter((message) => !others.includes(message));
}

function findingOf(obstacle: Obstacle, path: Path, source: SourceText, isMended: boolean): LocatedFinding {
  const { offset, message, breaks, isRewritten } = obstacle;
  const reason = isRewritten && !isMended ? "; it is written in a form that `--write` cannot edit safely" : "";
  const rule = isRewritten ? "legacy-syntax" : "release-dependent";
  const help = isMended ? `${obstacle.help}; \`--write\` does this` : obstacle.help + reason;
  const severity = breaks ? "error" : "warning";
  return located(
    { rule, severity, path: formatPath(path), place: { path }, message, help },
    source,
    source.positionOf(offset),
  );
}

/** @param source The text of the file as it is on disk. */
export function upgradeFile(source: SourceText, catalog: Catalog): FileUpgrade {
  const { file } = source;
  const { holders, faults } = readContents(source);
  const upgrades = holders.map(({ resource, blocks }) => blocks.map((block) => upgradeBlock(block, resource, source)));
  const editable = upgrades.flat().filter(({ edits }) => edits?.length);
  const isExact = editable.length === 0 || readsBack(source, holders, editable);
  const safe = new Set(isExact ? editable : editable.filter((upgrade) => readsBack(source, holders, [upgrade])));

  const results = holders.map(({ resource, offset }, at): Result => {
    const upgraded = withTexts(
      resource,
      upgrades[at].map(({ block: { path }, text }) => ({ path, text })),
    );
    const isDefinition = definitionKindOf(resource.kind) !== undefined;
    const isHarmed =
      isDefinition &&
      upgrades[at].some((upgrade) => safe.has(upgrade)) &&
      errorsOnlyIn([upgraded, "1.10"], [resource, "1.10"], catalog).length > 0;
    if (isHarmed) for (const upgrade of upgrades[at]) safe.delete(upgrade);
    const findings = upgrades[at].flatMap((upgrade) =>
      upgrade.obstacles
        .toSorted((a, b) => a.offset - b.offset)
        .map((obstacle) => findingOf(obstacle, upgrade.block.path, source, obstacle.isRewritten && safe.has(upgrade))),
    );
    const hasKnownBreak = upgrades[at].some(({ obstacles }) =>
      obstacles.some((each) => each.breaks && !each.isRewritten),
    );
    for (const error of isDefinition && !hasKnownBreak
      ? errorsOnlyIn([upgraded, "1.11"], [upgraded, "1.10"], catalog)
      : []) {
      const help = "`velagate def vet --kubevela 1.11` shows the place";
      const obstacle = {
        offset,
        message: `this fails on KubeVela 1.11: ${error}`,
        help,
        breaks: true,
        isRewritten: false,
      };
      findings.push(findingOf(obstacle, [], source, false));
    }
    const [kind, name] = [textAt(resource, "kind"), textAt(resource, "metadata", "name")];
    return { file, kind, name, valid: isValid(findings), findings };
  });
  for (const { offset, message } of faults) {
    const obstacle = {
      offset,
      message: `this cannot be read: ${message}`,
      help: MEND_FIRST,
      breaks: true,
      isRewritten: false,
    };
    results.push({
      file,
      valid: false,
      findings: [{ ...findingOf(obstacle, [], source, false), rule: "invalid-definition" }],
    });
  }
  return {
    results,
    edits: [...safe].flatMap(({ edits }) => edits ?? []),
    mended: [...safe].flatMap(({ obstacles }) => obstacles.filter(({ isRewritten }) => isRewritten)).length,
  };
}
