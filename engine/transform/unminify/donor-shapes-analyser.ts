import type { Analyse } from '../../code/analysis.ts';
import { tryParse } from '../../code/parse.ts';
import { rewriteExactly } from './exact.ts';
import { analyse as listFunctions } from '../../prove/coverage/functions.ts';

/** The shapes of a donor script's functions, as deployed and after the exact rewrites. */
export const analyse: Analyse<string[]> = (source) => {
  const rewritten = tryParse(source.file, rewriteExactly(source));
  const versions = rewritten.ok ? [source, rewritten.source] : [source];
  return [...new Set(versions.flatMap(listFunctions).map(({ shape }) => shape))];
};
