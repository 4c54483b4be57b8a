import type { Evidence } from '../../../protocol/compat.ts';
import { decodeText } from '../../../support/text.ts';
import type { AnalysisFault } from '../../../code/analysis.ts';
import type { Span } from '../../../code/edit.ts';
import { decodeHtml } from '../../../code/html.ts';
import { isScriptFile } from '../../../code/parse.ts';
import { analyseInWorker } from '../../../code/pool.ts';
import { type LineIndex, lineIndexOf } from '../../../code/positions.ts';
import { scanStyles } from './css/scan.ts';
import { type UseGroup, groupUses } from './groups.ts';
import { type Embedded, type MarkupScan, emptyMarkupScan, scanMarkup } from './html/scan.ts';
import type { ScriptScan } from './js/analyse.ts';
import type { ScriptFacts } from './rule.ts';

const SNIPPET = { before: 24, length: 120 };

export interface PlacedGroup extends Omit<UseGroup, 'spans'> {
  readonly places: readonly Pick<Evidence, 'loc' | 'snippet'>[];
}

/** It holds neither the file's path nor its text, so that equal files can share one. */
export interface FileScan extends ScriptFacts, Pick<MarkupScan, 'scripts' | 'legacyScripts'> {
  readonly groups: readonly PlacedGroup[];
  /** Why parts of the file could not be read. */
  readonly faults: readonly string[];
}

export function kindOfFile(file: string): 'script' | 'style' | 'page' | undefined {
  if (isScriptFile(file)) return 'script';
  if (/\.css$/i.test(file)) return 'style';
  return /\.x?html?$/i.test(file) ? 'page' : undefined;
}

function splitFile(file: string, text: string): MarkupScan {
  const whole: Embedded = { text, place: ({ start, end }) => ({ start, end }) };
  const kind = kindOfFile(file);
  if (kind === 'page') return scanMarkup(whole);
  return {
    ...emptyMarkupScan(),
    ...(kind === 'style' ? { uses: scanStyles(text) } : { code: [whole] }),
  };
}

export async function scanFile(
  file: string,
  bytes: Uint8Array,
  signal?: AbortSignal,
): Promise<FileScan> {
  const { text } = kindOfFile(file) === 'page' ? decodeHtml(bytes) : decodeText(bytes);
  const lines = lineIndexOf(text);
  const { uses, code, scripts, legacyScripts } = splitFile(file, text);
  const request = {
    analyser: 'inspect/compat/scan/js/analyse',
    file: isScriptFile(file) ? file : 'inline.js',
  };
  const parts = await Promise.all(
    code.map(async (part) => ({
      part,
      ...(await analyseInWorker<ScriptScan>({ ...request, content: part.text }, signal)),
    })),
  );
  const scriptGroups = parts.flatMap(({ part, facts }) =>
    (facts?.groups ?? []).map((group) => ({ ...group, spans: group.spans.map(part.place) })),
  );
  const joined = (field: keyof ScriptFacts): Set<string> =>
    new Set(parts.flatMap(({ facts }) => [...(facts?.[field] ?? [])]));
  // The copy lets go of the file's text, which slices of it would keep alive.
  return structuredClone({
    defines: joined('defines'),
    provides: joined('provides'),
    imports: joined('imports'),
    scripts,
    legacyScripts,
    groups: [...groupUses(uses), ...scriptGroups].map((group) => withPlaces(group, text, lines)),
    faults: parts.flatMap(({ part, fault }) => (fault ? describeFault(fault, part, lines) : [])),
  });
}

function describeFault(fault: AnalysisFault, part: Embedded, lines: LineIndex): string {
  const { kind, message, line = 1, column = 1 } = fault;
  if (kind === 'limit') return message;
  const offset = lineIndexOf(part.text).offsetAt({ line, column });
  const { start } = part.place({ start: offset, end: offset });
  return `Syntax error at ${pointAt(lines, start)}: ${message}`;
}

function withPlaces({ spans, ...group }: UseGroup, text: string, lines: LineIndex): PlacedGroup {
  const places = spans.map((span) => ({
    loc: `${pointAt(lines, span.start)}-${pointAt(lines, span.end)}`,
    snippet: snippetAt(text, span),
  }));
  return { ...group, places };
}

function pointAt(lines: LineIndex, offset: number): string {
  const { line, column } = lines.positionAt(offset);
  return `${line}:${column}`;
}

/** A use with the start of its statement, which is kept short so that a narrow cell shows the use. */
function snippetAt(text: string, { start }: Span): string {
  const lead = text.slice(Math.max(0, start - SNIPPET.before), start);
  const before = lead.split(/[\r\n;]/).at(-1) ?? '';
  const [after] = text.slice(start, start + SNIPPET.length - before.length).split(/[\r\n]/);
  return `${before}${after}`.trim();
}
