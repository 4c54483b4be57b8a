// The body of a class is strict, and the function that a compiler makes of it may not be.
import { visitLevels } from '../../normal/levels.ts';
import { type Term, kidOf } from '../../term.ts';
import { hasWord, setWord } from '../scene.ts';

const WRITE = /^((\*\*|<<|>>>?|&&|\|\||\?\?|[-+*/%&|^])?=|(pre|post)(\+\+|--))$/;
const SLOPPY_ONLY = /^(with|eval.*|copy-to-var|unwritten-block|#string callee|delete Identifier)$/;

function changesArguments(callable: Term): boolean {
  let usesArguments = false;
  visitLevels([callable], [], ({ op }) => void (usesArguments ||= op.startsWith('arguments')));
  return (
    usesArguments && kidOf(callable, 1).kids.some(({ variable }) => (variable?.writes ?? 1) > 1)
  );
}

/** Whether the term itself shows that it would do something else in strict code. */
function needsSloppiness(found: Term): boolean {
  const {
    op,
    kids: [first],
  } = found;
  if (op.startsWith('function')) return !hasWord(found, 'strict') && changesArguments(found);
  if (op === 'call')
    return (
      !!first?.op.startsWith('function') && hasWord(first, 'own-this') && !hasWord(first, 'strict')
    );
  if (!WRITE.test(op) || !first) return SLOPPY_ONLY.test(op);
  const isArgument = first.op === '.' && kidOf(first, 0).op.startsWith('arguments');
  return isArgument || first.op.startsWith('global ') || first.variable?.kind === 'own-name';
}

export function canBeStrict(code: readonly Term[]): boolean {
  let can = true;
  visitLevels(code, [], (found) => void (can &&= !needsSloppiness(found)));
  return can;
}

export function makeStrict(code: readonly Term[]): void {
  visitLevels(code, [], (found) => {
    const {
      op,
      kids: [first],
    } = found;
    const isLocal = !!first?.variable && !first.variable.kind.startsWith('global-');
    const isWrite = WRITE.test(op) && !isLocal && !first?.op.endsWith('-pattern');
    if (op.startsWith('function')) setWord(found, 'strict', true);
    else if (isWrite || /^delete \w+$/.test(op)) found.op = `${op} strict`;
  });
}
