import type { Analyse } from '../../../code/analysis.ts';
import { loadOf } from '../../../code/modules/syntax.ts';
import { isFunction, walk } from '../../../code/walk.ts';

export interface Outline {
  readonly hasModuleSyntax: boolean;
  readonly functions: number;
  readonly imports: readonly { readonly specifier: string; readonly isStatic: boolean }[];
}

export const analyse: Analyse<Outline> = ({ program, sourceType }) => {
  let functions = 0;
  const imports: Outline['imports'][number][] = [];
  walk(program, (node) => {
    if (isFunction(node) || node.type === 'StaticBlock') functions++;
    const load = loadOf(node);
    if (load && load.kind !== 'require') {
      imports.push({ specifier: load.specifier, isStatic: load.kind !== 'dynamic' });
    }
  });
  return { hasModuleSyntax: sourceType === 'module', functions, imports };
};
