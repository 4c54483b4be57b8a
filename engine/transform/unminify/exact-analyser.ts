import type { Analyse } from '../../code/analysis.ts';
import { applyTextEdits } from '../../code/edit.ts';
import { type ParsedSource, parse } from '../../code/parse.ts';
import { rewriteExactly } from './exact.ts';

export interface Unminified {
  /** With its layout alone to be changed. */
  readonly original: string;
  readonly rewritten: string;
  readonly isModule: boolean;
}

/** The map describes the deployed bytes, so the link to it goes. */
function withoutMapLink(text: string, { comments }: ParsedSource): string {
  const link = comments.findLast(({ value }) => /^[#@] sourceMappingURL=/.test(value));
  return link ? applyTextEdits(text, [{ start: link.start, end: link.end, text: '' }]) : text;
}

export const analyse: Analyse<Unminified> = (source) => {
  const original = withoutMapLink(source.text, source);
  const cleaned = original === source.text ? source : parse(source.file, original);
  return { original, rewritten: rewriteExactly(cleaned), isModule: source.sourceType === 'module' };
};
