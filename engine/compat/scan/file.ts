import type { Evidence } from '../../protocol/compat.ts';
import { decodeText } from '../../support/text.ts';
import type { Span } from '../../syntax/edit.ts';
import { decodeHtml } from '../../syntax/html.ts';
import { isScriptFile } from '../../syntax/parse.ts';
import { type LineIndex, lineIndexOf } from '../../syntax/positions.ts';
import { scanStyles } from './css/scan.ts';
import { scanMarkup } from './html/scan.ts';
import { scanScript } from './js/scan.ts';
import type { FileFacts, Use, UseDetails } from './rule.ts';

export const MAX_EVIDENCE = 5;
const SNIPPET = { before: 40, length: 120 };

export type Place = Pick<Evidence, 'loc' | 'rule' | 'snippet'>;

/** Uses in one file that are alike in all but their place. */
export interface UseGroup extends UseDetails {
  readonly key: string;
  count: number;
  readonly places: Place[];
}

/** It holds neither the file's path nor its tree, so that equal files can share one. */
export interface FileScan extends Omit<FileFacts, 'faults'> {
  readonly groups: readonly UseGroup[];
  readonly faults: readonly string[];
}

export function kindOfFile(file: string): 'script' | 'style' | 'page' | undefined {
  if (isScriptFile(file)) return 'script';
  if (/\.css$/i.test(file)) return 'style';
  return /\.x?html?$/i.test(file) ? 'page' : undefined;
}

export function scanFile(file: string, bytes: Uint8Array): FileScan {
  const facts: FileFacts = {
    defines: new Set(),
    provides: new Set(),
    imports: new Set(),
    scripts: new Set(),
    legacyScripts: new Set(),
    faults: [],
  };
  const kind = kindOfFile(file);
  const { text } = kind === 'page' ? decodeHtml(bytes) : decodeText(bytes);
  const uses =
    kind === 'script'
      ? scanScript(file, text, facts)
      : kind === 'page'
        ? scanMarkup(text, facts)
        : scanStyles(text);
  const lines = lineIndexOf(text);
  const faults = facts.faults.map(({ offset, message }) => {
    return `Syntax error at ${pointAt(lines, offset)}: ${message}`;
  });
  // The copy lets go of the file's text, which slices of it would keep alive.
  return structuredClone({ ...facts, groups: groupUses(uses, text, lines), faults });
}

function groupUses(uses: readonly Use[], text: string, lines: LineIndex): UseGroup[] {
  const groups = new Map<string, UseGroup>();
  for (const use of uses) {
    const { key, guard, doubt, isPossible, unlessDefined, prefix } = use;
    const id = `${key} ${guard} ${doubt} ${isPossible} ${unlessDefined} ${prefix}`;
    let group = groups.get(id);
    if (!group) {
      group = { key, guard, doubt, isPossible, unlessDefined, prefix, count: 0, places: [] };
      groups.set(id, group);
    }
    if (group.count++ >= MAX_EVIDENCE) continue;
    const loc = `${pointAt(lines, use.start)}-${pointAt(lines, use.end)}`;
    group.places.push({ loc, rule: use.rule, snippet: snippetAt(text, use) });
  }
  return [...groups.values()];
}

function pointAt(lines: LineIndex, offset: number): string {
  const { line, column } = lines.positionAt(offset);
  return `${line}:${column}`;
}

/** The line of a use, cut to the part around it. */
function snippetAt(text: string, { start }: Span): string {
  const before =
    text
      .slice(Math.max(0, start - SNIPPET.before), start)
      .split(/[\r\n]/)
      .at(-1) ?? '';
  const [after] = text.slice(start, start + SNIPPET.length - before.length).split(/[\r\n]/);
  return `${before}${after}`.trim();
}
