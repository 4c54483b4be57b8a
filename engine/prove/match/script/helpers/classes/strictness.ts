// The body of a class is strict, and the function that a compiler makes of it may not be.
import { visitLevels } from '../../normal/levels.ts';
import { type Term, kidOf } from '../../term.ts';
import { hasWord, methodCall, objectOf, setWord } from '../scene.ts';

const WRITE = /^((\*\*|<<|>>>?|&&|\|\||\?\?|[-+*/%&|^])?=|(pre|post)(\+\+|--))$/;
const SLOPPY_ONLY = /^(with|eval.*|copy-to-var|unwritten-block|#string callee|delete Identifier)$/;

/** The operand that a term only reads the elements of. */
function listReadBy(found: Term): Term | undefined {
  if (found.op === '.' || found.op === '...') return found.kids[0];
  const [method, list] = methodCall(found, 'call') ?? [];
  return objectOf(method, 'slice') ? list : methodCall(found, 'apply')?.[2];
}

/** In sloppy code, a change of a parameter or of `arguments` shows in the other. */
function changesArguments(callable: Term): boolean {
  const parameters = kidOf(callable, 1).kids;
  const onlyRead = new Set<Term | undefined>();
  let [usesArguments, handsThemOn] = [false, false];
  visitLevels([callable], [], (found, { between }) => {
    onlyRead.add(listReadBy(found));
    usesArguments ||= found.op.startsWith('arguments');
    handsThemOn ||= found.op === `arguments ${between.length - 1}` && !onlyRead.has(found);
  });
  if (handsThemOn && parameters.some(({ variable }) => variable)) return true;
  return usesArguments && parameters.some(({ variable }) => (variable?.writes ?? 1) > 1);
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
