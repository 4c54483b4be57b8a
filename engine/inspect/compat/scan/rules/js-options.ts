import { type NodeOfType, propertyNameOf } from '../../../../code/walk.ts';
import { firstKnown, isEverywhere } from '../../data/catalog.ts';
import { constantText, meaningOf } from '../js/meaning.ts';
import type { Rule, ScriptContext } from '../rule.ts';
import { constructorKeyOf } from './js-constructors.ts';

function options(
  node: NodeOfType<'CallExpression' | 'NewExpression'>,
  { use }: ScriptContext,
): void {
  const last = node.arguments.at(-1);
  if (last?.type !== 'ObjectExpression') return;
  const callee = meaningOf(node.callee);
  const isError = /^typeof (Type|Range|Syntax|Reference|Eval|URI)Error$/.test(callee.type ?? '');
  const base = constructorKeyOf(isError ? 'typeof Error' : callee.type) ?? callee.key;
  for (const property of base ? last.properties : []) {
    const name = propertyNameOf(property);
    const key = firstKnown(
      `${base}.options_${name}_parameter`,
      `${base}.options_parameter.options_${name}_parameter`,
      `${base}.options_parameter.${name}`,
    );
    if (!key || property.type !== 'Property' || constantText(property.value) === 'classic')
      continue;
    // An option that some browser still lacks is a hint, which that browser passes over.
    const guard = isEverywhere(key) ? undefined : 'ignored-if-unknown';
    use(key, property, { origin: callee.origin, guard });
  }
}

/** Options that came later than the function that takes them, such as an error's `cause`. */
export const jsOptions: Rule = {
  id: 'js/option',
  script: { CallExpression: options, NewExpression: options },
};
