import { bindingOf } from '../../../code/bindings.ts';
import { hazardsOf, isExportedDeclaration } from '../../../code/hazards.ts';
import { parentOf } from '../../../code/parents.ts';
import { removeDeclarators } from '../variables/variable.ts';
import type { NodeLift } from './node-lift.ts';

/** Drops a `let a;` that nothing names, as the temporaries of `?.` are once it is back. */
export const unusedVariables: NodeLift = (node, source) => {
  if (
    node.type !== 'VariableDeclaration' ||
    /^For(In|Of)Statement$/.test(parentOf(node)?.type ?? '')
  )
    return undefined;
  const unused = node.declarations.filter(({ id, init }) => {
    const binding = bindingOf(id);
    if (init || !binding || binding.references.length > 0 || binding.scope.type === 'global')
      return false;
    return !isExportedDeclaration(binding) && !hazardsOf(source).has(binding);
  });
  return unused.length > 0 ? removeDeclarators(unused) : undefined;
};
