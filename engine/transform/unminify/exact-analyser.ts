import type { Analyse } from '../../code/analysis.ts';
import { type TextEdit, applyTextEdits } from '../../code/edit.ts';
import { type ParsedSource, parse } from '../../code/parse.ts';
import { rewriteExactly } from './exact.ts';

/** A script that is ready for the formatter. */
export interface Prepared {
  readonly text: string;
  readonly isModule: boolean;
}

/** The map describes the deployed bytes, so the link to it goes. */
export function mapLinkEdits({ comments }: ParsedSource): TextEdit[] {
  const link = comments.findLast(({ value }) => /^[#@] sourceMappingURL=/.test(value));
  return link ? [{ start: link.start, end: link.end, text: '' }] : [];
}

export const analyse: Analyse<Prepared> = (source) => {
  const unlinked = applyTextEdits(source.text, mapLinkEdits(source));
  const cleaned = unlinked === source.text ? source : parse(source.file, unlinked);
  return { text: rewriteExactly(cleaned), isModule: source.sourceType === 'module' };
};
