// The keys that lead from one place to another.
import type { UnmatchedUnit } from '../../engine/protocol/match.ts';
import type { SourcePlace, SourceReferences } from '../../engine/protocol/source.ts';
import { call, setParams, showToast } from '../client/index.ts';
import type { SourceDocument } from './document.ts';
import { goTo, useSource } from './store.ts';

/** Leaves the cursor's place in the history, so that Back returns to it. */
function jump(
  { word }: SourceDocument,
  place: Pick<UnmatchedUnit, 'file' | 'line' | 'column'>,
): void {
  setParams({ line: String(word.line), column: String(word.column), focus: undefined });
  goTo(place);
}

function placeOf({ word: { file, line, column } }: SourceDocument): SourcePlace {
  return { file, line, column };
}

/** The first look-up in a large project takes seconds. */
function shown<Result>(work: Promise<Result>): Promise<Result> {
  const count = (change: number): void =>
    useSource.setState(({ lookUps }) => ({ lookUps: lookUps + change }));
  count(1);
  return work.finally(() => count(-1));
}

export function showSearch(query?: string): void {
  useSource.setState((state) => ({
    tab: 'search',
    query: query || state.query,
    references: undefined,
  }));
}

/** The engine knows the saved text only, so an unsaved file falls back on a search, as a property does. */
async function lookUp(source: SourceDocument): Promise<SourceReferences | null> {
  const input = { workspace: source.workspace, ...placeOf(source) };
  const found = source.isDirty ? null : await shown(call('source.references', input));
  if (!found) showSearch(source.word.name);
  return found;
}

export async function goToDefinition(source: SourceDocument): Promise<void> {
  const found = await lookUp(source);
  if (found) jump(source, found.definition);
}

export async function listReferences(source: SourceDocument): Promise<void> {
  const references = await lookUp(source);
  if (references) useSource.setState({ tab: 'search', references });
}

export async function goToNextName(source: SourceDocument): Promise<void> {
  const input = { workspace: source.workspace, ...placeOf(source) };
  const next = await shown(call('source.nextName', input));
  if (next) jump(source, next);
  else showToast('No mangled name is left in the app’s own code');
}

export function goToNextOpen(source: SourceDocument, units: readonly UnmatchedUnit[]): void {
  const { file, line } = source.word;
  const open = units.filter(({ evidence }) => evidence !== 'accepted');
  const isLater = (unit: UnmatchedUnit): boolean =>
    unit.file === file ? (unit.line ?? 1) > line : unit.file > file;
  const next = open.find(isLater) ?? open[0];
  if (next) jump(source, next);
}
