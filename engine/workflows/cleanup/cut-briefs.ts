import fs from 'node:fs/promises';
import { indexFrom } from '../../code/spans.ts';
import type { Brief, BriefRegion } from '../../protocol/cleanup.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { resolveInside } from '../../support/paths.ts';
import { decodeText, listSome, shorten } from '../../support/text.ts';
import type { Span } from '../../code/edit.ts';
import { type ParsedSource, parse } from '../../code/parse.ts';
import { type LineIndex, lineIndexOf } from '../../code/positions.ts';
import type { Workspace } from '../../workspace/layout.ts';
import type { Allowlist } from '../../inspect/progress/allowlist.ts';
import {
  type Declaration,
  type NamedScope,
  listDeclarations,
  listNamedScopes,
} from '../../inspect/progress/declarations.ts';
import { cutRegions } from './regions.ts';

export const DEFAULT_REGION_BYTES = 8192;

/** A brief that has code behind it. Rows that other tools wrote may have none. */
export type CutBrief = Brief & { readonly file: string; readonly region: BriefRegion };

export function isCut(brief: Brief): brief is CutBrief {
  return brief.file !== undefined && brief.region !== undefined;
}

export interface StudiedFile {
  readonly source: ParsedSource;
  readonly hash: string;
  readonly lines: LineIndex;
  readonly declarations: readonly Declaration[];
}

export async function studyFile(
  { candidateRoot }: Workspace,
  file: string,
  allowlist: Allowlist,
): Promise<StudiedFile> {
  const content = await fs.readFile(await resolveInside(candidateRoot, file));
  const source = parse(file, decodeText(content).text);
  const declarations = listDeclarations(source, allowlist);
  return { source, hash: sha256(content), lines: lineIndexOf(source.text), declarations };
}

interface Claim extends Span {
  readonly names: [number, number];
}

/**
 * Gives each mangled name to exactly one region: the one that holds it, or else the next one,
 * which for the head of a large function is the start of its body.
 */
function claimNames(
  regions: readonly Span[],
  mangled: readonly Declaration[],
  area: Span,
): Claim[] {
  // With nothing small enough around them, the names themselves are the work.
  const spans =
    regions.length > 0
      ? regions
      : mangled.map(({ start, name }) => ({ start, end: start + name.length }));
  return spans
    .map((span, index): Claim => {
      const from = spans[index - 1]?.end ?? area.start;
      return { ...span, names: [from, index === spans.length - 1 ? area.end : span.end] };
    })
    .filter(({ names }) => indexFrom(mangled, names[1]) > indexFrom(mangled, names[0]));
}

/** The briefs of a file, or of the part of it `within`. Regions with no mangled name make none. */
export function cutBriefs(studied: StudiedFile, maxBytes: number, within?: Span): CutBrief[] {
  const { source, lines, hash } = studied;
  const area = within ?? { start: 0, end: source.text.length };
  const mangled = studied.declarations.filter(
    ({ reason, start }) => reason && start >= area.start && start < area.end,
  );
  const claims = claimNames(cutRegions(source, maxBytes, area), mangled, area);
  const scopes = listNamedScopes(source);
  const newId = idMaker(source.file);
  const briefs = claims.map(({ start, end, names }): CutBrief => {
    const code = source.text.slice(start, end);
    const own = mangled.slice(indexFrom(mangled, names[0]), indexFrom(mangled, names[1]));
    return {
      id: newId(code),
      title: titleOf(scopes, { start, end }, own),
      file: source.file,
      status: 'queued',
      mangled: own.length,
      region: {
        start,
        end,
        startLine: lines.positionAt(start).line,
        endLine: lines.positionAt(end).line,
        bytes: Buffer.byteLength(code),
        fileHash: hash,
        names,
      },
    };
  });
  return linkBriefs(briefs, studied.declarations);
}

/** Ids come from the code, so a brief keeps its id when other parts of its file change. */
function idMaker(file: string): (code: string) => string {
  const seen = new Map<string, number>();
  return (code) => {
    const repeat = seen.get(code) ?? 0;
    seen.set(code, repeat + 1);
    return `b-${hexOf(sha256(`${file}\0${repeat}\0${code}`)).slice(0, 10)}`;
  };
}

function titleOf(scopes: readonly NamedScope[], region: Span, own: readonly Declaration[]): string {
  const first = indexFrom(scopes, region.start);
  const names: string[] = [];
  let reached = 0;
  for (const scope of scopes.slice(first, indexFrom(scopes, region.end))) {
    if (scope.start < reached || scope.end > region.end) continue;
    // The class is named once, at the end.
    names.push(scope.name.split('.').at(-1) ?? '');
    reached = scope.end;
  }
  const listed = [...new Set(names.length > 0 ? names : own.map(({ name }) => name))];
  const outer = scopes.findLast(({ start, end }) => start < region.start && end >= region.end);
  return shorten(`${listSome(listed, 3)}${outer ? ` in ${outer.name}` : ''}`, 100);
}

/** Notes for each brief which others declare the names that it uses. */
function linkBriefs(briefs: readonly CutBrief[], declarations: readonly Declaration[]): CutBrief[] {
  const owners = briefs.map((brief) => ({ brief, start: brief.region.names[0] }));
  const ownerAt = (offset: number): CutBrief | undefined => {
    const brief = owners[indexFrom(owners, offset + 1) - 1]?.brief;
    return brief && offset < brief.region.names[1] ? brief : undefined;
  };
  const uses = new Map(briefs.map((brief) => [brief, new Set<string>()]));
  for (const { start, variable } of declarations) {
    const declarer = ownerAt(start);
    if (!declarer) continue;
    for (const { identifier } of variable.references) {
      const user = ownerAt(identifier.start);
      if (user && user !== declarer) uses.get(user)?.add(declarer.id);
    }
  }
  return briefs.map((brief) => ({ ...brief, dependsOn: [...(uses.get(brief) ?? [])] }));
}
