import { bindingOf } from '../../../code/bindings.ts';
import { hazardsOf } from '../../../code/hazards.ts';
import { declaredBy } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import { walk } from '../../../code/walk.ts';
import { type Lift, insertAt, replace } from '../lift.ts';
import { isWrittenOnce, keywordOf } from '../variables/variable.ts';

/** `let a = 1` → `const a = 1`. Minifiers do the reverse, to save two bytes. */
export const constants: Lift = {
  name: 'constants',
  propose(source) {
    const rewrites: ReturnType<Lift['propose']> = [];
    walk(source.program, (node) => {
      if (node.type !== 'VariableDeclaration' || node.kind !== 'let') return;
      const parent = parentOf(node);
      const isLoopVariable = !!parent && 'left' in parent;
      if (!isLoopVariable && node.declarations.some(({ init }) => !init)) return;
      const names = declaredBy(node);
      const isConstant = names
        .map(bindingOf)
        .every(
          (binding) =>
            binding &&
            isWrittenOnce(binding) &&
            binding.scope.type !== 'global' &&
            hazardsOf(source).get(binding) !== 'eval',
        );
      const anchors = names.map(({ start }) => insertAt(start, ''));
      if (isConstant) rewrites.push([replace(keywordOf(node), 'const'), ...anchors]);
    });
    return rewrites;
  },
};
