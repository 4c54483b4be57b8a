// Plants edits in the text of a map's sources, one at a time, and asks the fit about each.
import { applyTextEdits } from '../../engine/code/edit.ts';
import { exportsOf } from '../../engine/code/modules/syntax.ts';
import { lineIndexOf } from '../../engine/code/positions.ts';
import { seededRandom, shuffled } from '../../engine/support/random.ts';
import { shorten } from '../../engine/support/text.ts';
import type { MappedSource } from '../../engine/transform/rebuild/bundles.ts';
import { dryRun } from '../../engine/transform/rebuild/fit/dry-run/dry-run.ts';
import { programOf } from '../../engine/transform/rebuild/fit/dry-run/names.ts';
import { type Links, projectOf } from '../../engine/transform/rebuild/fit/dry-run/project.ts';
import { findMisfit } from '../../engine/transform/rebuild/fit/fit.ts';
import { Pairing } from '../../engine/transform/rebuild/fit/pairing.ts';
import type { Linker } from '../../engine/transform/rebuild/link.ts';
import { readModuleFacts } from '../../engine/transform/rebuild/module-facts.ts';
import { type Stale, changesProgram, listEdits } from './edits.ts';

const PER_KIND = 25;
const MAX_FILES = 120;

/** The edited text under the mappings of the true one. Undefined if it does not parse. */
function pairingAfter(edit: Stale, before: Pairing): Pairing | undefined {
  const content = applyTextEdits(edit.source.content, [edit]);
  const parsed = readModuleFacts(edit.source.path, content)?.parsed;
  const [old, now] = [lineIndexOf(edit.source.content), lineIndexOf(content)];
  const moved = (offset: number): number =>
    offset < 0 ? offset : now.offsetAt(old.positionAt(offset));
  const landings = before.landings.map((landing) => ({
    ...landing,
    offset: moved(landing.offset),
  }));
  return parsed && new Pairing(parsed, landings, before.reached.map(moved));
}

/** The links of the project, with one source replaced. */
function linksWith(
  linker: Linker,
  links: Links,
  source: MappedSource,
  [before, after]: readonly [Pairing, Pairing],
): Links {
  const [old, now] = [exportsOf(before.parsed).named, exportsOf(after.parsed).named];
  const replacements = new Map([...old].map(([name, exported]) => [exported, now.get(name)]));
  return {
    ...links,
    sourceAt: (program) => (program === after.parsed.program ? source : links.sourceAt(program)),
    pairingOf: (copy) => (copy === source ? after : links.pairingOf(copy)),
    exportBehind(imported, member) {
      const found =
        programOf(imported) === after.parsed.program
          ? linker.exportBehind(source, imported, member)
          : links.exportBehind(imported, member);
      return (found && replacements.get(found)) ?? found;
    },
  };
}

function describe({ kind, source: { path, content }, start, end, text }: Stale): string {
  const around = `${content.slice(Math.max(0, start - 40), start)}»${content.slice(start, end + 30)}`;
  const brief = (code: string): string => shorten(code.replace(/\s+/g, ' '), 120);
  return `${kind} in ${path}: ${brief(around)} → ${brief(text)}`;
}

/** Counts only the edits that change the program. */
export function plantEdits(
  linker: Linker,
  links: Links,
  scripts: readonly MappedSource[],
  seed: number,
): { planted: number; passed: string[] } {
  const project = projectOf(links);
  const pairings = new Map(
    [...linker.files].flatMap((file) => {
      const pairing = file.isVendor ? undefined : links.pairingOf(file);
      return pairing ? [[file, pairing] as const] : [];
    }),
  );
  // A function that a minifier moved to another file is judged there.
  const borrowed = new Map(
    [...pairings].map(([file, pairing]) => [file, dryRun(project, file, pairing).borrowed]),
  );

  const isRefused = (edit: Stale): boolean | undefined => {
    const before = pairings.get(edit.source) as Pairing;
    const after = pairingAfter(edit, before);
    if (!after) return undefined;
    const stale = projectOf(linksWith(linker, links, edit.source, [before, after]));
    const hosts = [...pairings].filter(
      ([file]) => file !== edit.source && borrowed.get(file)?.has(edit.source),
    );
    return (
      findMisfit(after, stale.constants) !== undefined ||
      [[edit.source, after] as const, ...hosts].some(
        ([file, pairing]) => dryRun(stale, file, pairing).misfit,
      )
    );
  };

  const random = seededRandom(seed);
  const edits = shuffled(
    scripts.filter((source) => pairings.has(source)),
    random,
  )
    .slice(0, MAX_FILES)
    .flatMap((source) => listEdits(source, pairings.get(source) as Pairing));
  const judged = [...Map.groupBy(shuffled(edits, random), ({ kind }) => kind).values()]
    .flatMap((ofKind) => ofKind.slice(0, PER_KIND))
    .filter(changesProgram)
    .map((edit) => ({ edit, refused: isRefused(edit) }))
    .filter(({ refused }) => refused !== undefined);
  const passed = judged.filter(({ refused }) => !refused);
  return { planted: judged.length, passed: passed.map(({ edit }) => describe(edit)) };
}
