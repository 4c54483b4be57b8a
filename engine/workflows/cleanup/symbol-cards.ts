import { indexFrom } from '../../code/spans.ts';
import type { SymbolCard } from '../../protocol/cleanup.ts';
import type { Span } from '../../code/edit.ts';
import type { CutBrief, StudiedFile } from './cut-briefs.ts';
import type { Declaration } from '../../inspect/progress/declarations.ts';

const KINDS: Readonly<Record<string, string>> = {
  FunctionName: 'function',
  ClassName: 'class',
  Parameter: 'param',
  CatchClause: 'catch',
  ImportBinding: 'import',
};

const USES_SHOWN = 3;

function kindOf({ variable }: Declaration): string {
  const { type = '', parent } = variable.defs[0] ?? {};
  return KINDS[type] ?? (parent?.type === 'VariableDeclaration' ? parent.kind : 'type');
}

function snippetAt(text: string, offset: number, before: number, after: number): string {
  const cutsWord = (at: number): boolean => at > 0 && /^[\w$]{2}/.test(text.slice(at - 1, at + 1));
  let [start, end] = [Math.max(0, offset - before), offset + after];
  while (start < offset && cutsWord(start)) start++;
  while (end < offset + 2 * after && cutsWord(end)) end++;
  return text.slice(start, end).replace(/\s+/g, ' ').trim();
}

export function contains({ start, end }: Span, offset: number): boolean {
  return offset >= start && offset < end;
}

export function symbolCardsOf(studied: StudiedFile, { region }: CutBrief): SymbolCard[] {
  const { declarations, lines, source } = studied;
  const [from, to] = region.names;
  const own = declarations.slice(indexFrom(declarations, from), indexFrom(declarations, to));
  return own.flatMap((declaration) => {
    const { name, start, reason, variable } = declaration;
    if (!reason) return [];
    const uses = variable.references
      .map(({ identifier }) => identifier.start)
      .filter((offset) => offset !== start);
    return {
      name,
      kind: kindOf(declaration),
      reason,
      ...lines.positionAt(start),
      uses: uses.length,
      declaration: snippetAt(source.text, start, 12, 36),
      usedElsewhere: uses
        .filter((offset) => !contains(region, offset))
        .slice(0, USES_SHOWN)
        .map((offset) => snippetAt(source.text, offset, 30, 50)),
    };
  });
}
