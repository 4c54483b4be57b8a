// Prepares a donor and a candidate in which the unmatched functions are watched.
import type { Span } from '../../code/edit.ts';
import { listElements } from '../../code/html.ts';
import { storedAnalysis } from '../../workspace/analysis-store.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { type Site, donorSite } from '../../workspace/site.ts';
import type { BuildMatch, FileMatch, Finding } from '../match/site/compare-build.ts';
import { type Watch, instrument, serving } from './instrument.ts';
import type { FunctionOutline, UnitOutline, UnitPlace } from './outline-work.ts';
import type { Primitive } from './probe/api.ts';

export const SIDES = ['donor', 'candidate'] as const;

export type SideName = (typeof SIDES)[number];
export type Sides<Value> = Readonly<Record<SideName, Value>>;

export interface Unit {
  readonly file: FileMatch;
  readonly finding: Finding;
}

interface Outlined extends UnitOutline {
  readonly offset: number;
}

export interface Subject extends Unit {
  readonly outlines: Sides<FunctionOutline>;
  readonly constants: readonly Primitive[];
  /** Another changed unit that may make up for a difference in this one. */
  readonly tiedTo?: string;
  /** A style rule has changed, so a text that differs may be a class that was renamed. */
  readonly isRestyled: boolean;
}

export interface Plan {
  /** The probe knows each by its index. */
  readonly subjects: readonly Subject[];
  readonly sites: Sides<Site>;
}

export const MAX_SUBJECTS = 100;

type Outlines = Map<Finding, Partial<Record<SideName, Outlined>>>;

function scriptOf({ texts }: FileMatch, finding: Finding, side: SideName): Span | undefined {
  if (!finding.inline) return { start: 0, end: texts[side].length };
  const { start, end } = finding[side];
  return listElements(texts[side])
    .map(({ content }) => content)
    .findLast((content) => content.start <= start && end <= content.end);
}

async function outlineFile(
  workspace: Workspace,
  file: FileMatch,
  outlines: Outlines,
  signal?: AbortSignal,
): Promise<void> {
  const inCode = file.findings.filter(({ kind }) => kind === 'function' || kind === 'top-level');
  for (const side of SIDES) {
    for (const findings of Map.groupBy(inCode, ({ inline }) => inline?.start).values()) {
      const script = findings[0] && scriptOf(file, findings[0], side);
      if (!script) continue;
      const input = findings.map(({ kind, outer = [], [side]: { start, end } }): UnitPlace => ({
        start: start - script.start,
        end: end - script.start,
        isFunction: kind === 'function',
        outer: outer.map((pair) => pair[side]),
      }));
      const content = file.texts[side].slice(script.start, script.end);
      const request = {
        analyser: 'prove/old-against-new/outline-work',
        file: 'script.js',
        content,
      };
      const { facts } = await storedAnalysis<UnitOutline[]>(
        workspace,
        { ...request, input },
        signal,
      );
      for (const [index, finding] of findings.entries()) {
        const outline = facts?.[index] && { ...facts[index], offset: script.start };
        outlines.set(finding, { ...outlines.get(finding), [side]: outline });
      }
    }
  }
}

/** Only within one script can it be told that two units have nothing to do with each other. */
function areTied(one: Unit, other: Unit, outlines: Outlines): boolean {
  if (other.finding.kind === 'asset' || other.finding.kind === 'style') return false;
  if (one.file !== other.file) return true;
  // A callback that one side alone has is a part of the function that holds it.
  const isPartOfIt = SIDES.some((side) => {
    const [outer, inner] = [one.finding[side], other.finding[side]];
    const lacking = other.finding[side === 'donor' ? 'candidate' : 'donor'];
    return lacking.start === lacking.end && outer.start <= inner.start && inner.end <= outer.end;
  });
  if (isPartOfIt) return false;
  return SIDES.some((side) => {
    const [a, b] = [one, other].map(({ finding }) => outlines.get(finding)?.[side]);
    if (!a || !b || a.offset !== b.offset) return true;
    return (
      a.offers.some((name) => b.uses.includes(name)) ||
      b.offers.some((name) => a.uses.includes(name))
    );
  });
}

function watchOf(
  { finding, outlines }: Subject,
  index: number,
  side: SideName,
  offset: number,
): Watch {
  const outer = (finding.outer ?? []).flatMap((_, at) => {
    const [before, now] = SIDES.map((name) => outlines[name].outer[at]);
    return before && now ? [[now, side === 'donor' ? before : now] as const] : [];
  });
  const usesThis = SIDES.some((name) => outlines[name].usesThis);
  return { index, offset, outer, outline: { ...outlines[side], usesThis } };
}

export async function planCalls(
  workspace: Workspace,
  match: BuildMatch,
  wanted: readonly Unit[],
  signal?: AbortSignal,
): Promise<Plan> {
  const outlines: Outlines = new Map();
  const files = new Set(wanted.map(({ file }) => file));
  for (const file of files) await outlineFile(workspace, file, outlines, signal);
  const changed = match.files.flatMap((file) =>
    file.findings.map((finding) => ({ file, finding })),
  );
  const isRestyled = changed.some(({ finding }) => finding.kind === 'style');
  const subjects = wanted.slice(0, MAX_SUBJECTS).flatMap((unit): Subject[] => {
    const [donor, candidate] = SIDES.map((side) => outlines.get(unit.finding)?.[side]?.watchable);
    if (!donor || !candidate) return [];
    const tie = changed.find(
      (other) => other.finding !== unit.finding && areTied(unit, other, outlines),
    );
    const constants = [...new Set([...donor.constants, ...candidate.constants])];
    return [
      { ...unit, outlines: { donor, candidate }, constants, tiedTo: tie?.finding.name, isRestyled },
    ];
  });
  const siteOf = (side: SideName, site: Site): Site => {
    const texts = [...files].map((file): [string, string] => {
      const watches = subjects.flatMap((subject, index) => {
        const offset = outlines.get(subject.finding)?.[side]?.offset ?? 0;
        return subject.file === file ? watchOf(subject, index, side, offset) : [];
      });
      return [file.url, instrument(file.texts[side], watches)];
    });
    return serving(site, new Map(texts));
  };
  // A sourced build is what such a file was matched against, and fits only the files built with it.
  const old = match.files.some(({ sourced }) => sourced) ? match.site : await donorSite(workspace);
  return {
    subjects,
    sites: { donor: siteOf('donor', old), candidate: siteOf('candidate', match.site) },
  };
}
