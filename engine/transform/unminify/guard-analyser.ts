import type { Analyse } from '../../code/analysis.ts';
import { applyTextEdits } from '../../code/edit.ts';
import { reflectionOf } from '../../code/reflection.ts';
import { type Prepared, mapLinkEdits } from './exact-analyser.ts';

/** Tells the formatter, now and later, to leave alone each function whose text the app may read. */
export const analyse: Analyse<Prepared> = (source) => {
  const marks = [...reflectionOf(source).stringified].map(({ start }) => {
    return { start, end: start, text: '/* prettier-ignore */ ' };
  });
  const text = applyTextEdits(source.text, [...marks, ...mapLinkEdits(source)]);
  return { text, isModule: source.sourceType === 'module' };
};
