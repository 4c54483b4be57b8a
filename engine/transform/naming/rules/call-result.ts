import { bindingOf } from '../../../code/bindings.ts';
import type { CallNode } from '../../../code/values.ts';
import { type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { calledName, calleeIn, returnsOf } from '../shapes.ts';
import { afterVerb, camelCase, wordsOf } from '../words.ts';

const PRODUCES =
  /^(get|create|make|build|find|load|read|fetch|compute|calc|calculate|parse|resolve|generate|select|pick|extract|ensure|require|lookup|to|as|use|new|alloc|allocate|next)$/;
/** Types and manners, as in `parseInt` and `asMutable`, and what other rules name better. */
const SAYS_LITTLE =
  /^((u?int|float)\d*|string|number|array|item|arg|fixed|(lower|upper)Case|(im)?mutable|many|multi|all|state|ref|memo|callback|context|element|syncExternalStore|block|elementBlock|(element|text|comment)?VNode)$/i;

/** `a = getWorldMatrix()`, `a = isVisible()`, and calls of a function whose result has a name. */
export const callResult: Rule = {
  id: 'call-result',
  ofValue(value, known) {
    if (value.type !== 'CallExpression') return undefined;
    const binding = bindingOf(calleeIn(value));
    const callee = binding ? known.nameOf(binding) : clue(calledName(value), 1);
    if (
      callee &&
      /^(is|has|can|should)[A-Z]/.test(callee.name) &&
      callee.name !== 'hasOwnProperty'
    ) {
      return derive(callee, 0.7);
    }
    const produced = derive(callee, 0.8, (name) => afterVerb(name, PRODUCES));
    if (produced && !SAYS_LITTLE.test(produced.name)) {
      return { ...produced, qualified: qualifiedByArgument(produced.name, value, known) };
    }
    const called = binding && known.calleeOf(value);
    const [returned, ...others] = called ? returnsOf(called) : [];
    if (others.length > 0 || bindingOf(returned)?.kind === 'param') return undefined;
    return derive(known.describe(returned), 0.75);
  },
};

/** `coneMesh` for `createMesh(new ConeGeometry())`. */
function qualifiedByArgument(name: string, call: CallNode, known: Knowledge): string | undefined {
  const [first] = call.arguments;
  const made = first?.type === 'NewExpression' ? known.describe(first)?.qualified : undefined;
  return made && camelCase(...wordsOf(made).slice(0, -1), name);
}
