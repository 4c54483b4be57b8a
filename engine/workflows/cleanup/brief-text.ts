import type { SymbolCard } from '../../protocol/cleanup.ts';
import type { Job } from '../../protocol/operation.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { loadEffectiveAllowlist } from '../../inspect/progress/allowlist.ts';
import { type CutBrief, type StudiedFile, studyFile } from './cut-briefs.ts';
import { symbolCardsOf } from './symbol-cards.ts';

/** A run of backticks that `code` cannot close, whatever it holds. */
function fenceFor(code: string, least: number): string {
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(least, longest + 1));
}

export function codeBlock(code: string, language: string): string {
  const fence = fenceFor(code, 3);
  return `${fence}${language}\n${code.trimEnd()}\n${fence}`;
}

function codeSpan(code: string): string {
  const fence = fenceFor(code, 1);
  return fence.length > 1 ? `${fence} ${code} ${fence}` : `\`${code}\``;
}

function renderCard(card: SymbolCard): string {
  const { name, kind, line, column, uses, reason } = card;
  const facts = [
    kind,
    `line ${line}`,
    `column ${column}`,
    `${uses} ${uses === 1 ? 'use' : 'uses'}`,
  ];
  if (reason === 'cleanup-placeholder') facts.push('placeholder');
  return [
    `- ${codeSpan(name)} (${facts.join(', ')}): ${codeSpan(card.declaration)}`,
    ...card.usedElsewhere.map((use) => `  - used elsewhere: ${codeSpan(use)}`),
  ].join('\n');
}

export function renderBrief(studied: StudiedFile, brief: CutBrief): string {
  const { id, file, region } = brief;
  return [
    `## Brief ${id}`,
    `${codeSpan(file)}, lines ${region.startLine} to ${region.endLine}.`,
    codeBlock(studied.source.text.slice(region.start, region.end), studied.source.language),
    '### Symbol cards',
    `${symbolCardsOf(studied, brief).map(renderCard).join('\n')}\n`,
  ].join('\n\n');
}

/** The files of `briefs` one at a time, each parsed once, so that few trees are in memory. */
export async function* studyBriefs(
  workspace: Workspace,
  briefs: readonly CutBrief[],
  { signal }: Job = {},
): AsyncGenerator<[StudiedFile, CutBrief[]]> {
  const allowlist = await loadEffectiveAllowlist({ workspaceRoot: workspace.root });
  for (const file of new Set(briefs.map((brief) => brief.file))) {
    signal?.throwIfAborted();
    const studied = await studyFile(workspace, file, allowlist);
    yield [studied, briefs.filter((brief) => brief.file === file)];
  }
}
