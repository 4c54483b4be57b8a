import { indexFrom } from '../../code/spans.ts';
import type { FileProgress, Hotspot, NameCounts, NameSamples } from '../../protocol/cleanup.ts';
import { decodeText } from '../../support/text.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { type LineIndex, lineIndexOf } from '../../code/positions.ts';
import type { Allowlist } from './allowlist.ts';
import {
  type Declaration,
  listDeclarations,
  listNamedScopes,
  tryParseWithScopes,
} from './declarations.ts';

export const SAMPLE_SIZE = 25;
export const MAX_HOTSPOTS = 200;

export interface FileAnalysis {
  readonly progress: FileProgress;
  readonly hotspots: readonly Hotspot[];
}

export function analyzeFile(file: string, content: Uint8Array, allowlist: Allowlist): FileAnalysis {
  const { text } = decodeText(content);
  const lines = lineIndexOf(text);
  const outcome = tryParseWithScopes(file, text);
  const declarations = outcome.ok ? listDeclarations(outcome.source, allowlist) : [];
  const topLevel = declarations.filter(({ isTopLevel }) => isTopLevel);
  const progress: FileProgress = {
    file,
    bytes: content.length,
    lines: lines.lineCount,
    ...countNames(topLevel),
    allScopes: countNames(declarations),
    ...sampleNames([...topLevel, ...declarations]),
  };
  if (outcome.ok) return { progress, hotspots: findHotspots(outcome.source, declarations, lines) };
  const parseError = `line ${lines.positionAt(outcome.fault.offset).line}: ${outcome.fault.message}`;
  return { progress: { ...progress, parseError }, hotspots: [] };
}

function countsOf(total: number, mangled: number, placeholders: number): NameCounts {
  return {
    totalDeclarations: total,
    mangledDeclarations: mangled,
    placeholderDeclarations: placeholders,
    mangledRatio: total === 0 ? 0 : mangled / total,
  };
}

function countNames(declarations: readonly Declaration[]): NameCounts {
  const mangled = declarations.filter(({ reason }) => reason);
  const placeholders = mangled.filter(({ reason }) => reason === 'cleanup-placeholder');
  return countsOf(declarations.length, mangled.length, placeholders.length);
}

export function sumCounts(counts: readonly NameCounts[]): NameCounts {
  const sum = (key: keyof NameCounts): number =>
    counts.reduce((total, count) => total + count[key], 0);
  return countsOf(
    sum('totalDeclarations'),
    sum('mangledDeclarations'),
    sum('placeholderDeclarations'),
  );
}

export function sampleOf(names: readonly string[]): string[] {
  return [...new Set(names)].slice(0, SAMPLE_SIZE);
}

function sampleNames(declarations: readonly Declaration[]): NameSamples {
  const mangled = declarations.filter(({ reason }) => reason);
  const placeholders = mangled.filter(({ reason }) => reason === 'cleanup-placeholder');
  return {
    sampleMangled: sampleOf(mangled.map(({ name }) => name)),
    samplePlaceholders: sampleOf(placeholders.map(({ name }) => name)),
  };
}

export function rankHotspots(hotspots: readonly Hotspot[], limit: number): Hotspot[] {
  return hotspots.toSorted((a, b) => b.mangledDeclarations - a.mangledDeclarations).slice(0, limit);
}

function findHotspots(
  source: ParsedSource,
  declarations: readonly Declaration[],
  lines: LineIndex,
): Hotspot[] {
  const mangled = declarations.filter(({ reason }) => reason);
  const hotspots = listNamedScopes(source).map(({ name, kind, start, innerStart, end }) => ({
    file: source.file,
    name,
    kind,
    ...lines.positionAt(start),
    endLine: lines.positionAt(end).line,
    mangledDeclarations: indexFrom(mangled, end) - indexFrom(mangled, innerStart),
    totalDeclarations: indexFrom(declarations, end) - indexFrom(declarations, innerStart),
  }));
  return rankHotspots(
    hotspots.filter(({ mangledDeclarations }) => mangledDeclarations > 0),
    MAX_HOTSPOTS,
  );
}
