// Takes away a function that a compiler put around some code, and keeps `this` and its kin right.
import { countMentions, visitLevels } from '../normal/levels.ts';
import { type Routine, type Term, kidOf, term } from '../term.ts';
import { become, setWord } from './scene.ts';

export const CONTEXT = /^(this|super|arguments|new\.target) (\d+)$/;

/** What `this` and `arguments` are inside, as terms of the function outside. */
export type Given = Readonly<Partial<Record<string, Term>>>;

export function routineOf(callable: Term): Routine {
  return callable.detail?.routine as Routine;
}

function deeper(value: Term, levels: number, at: Term): Term {
  const [, word, depth] = CONTEXT.exec(value.op) ?? [];
  return word
    ? term(`${word} ${Number(depth) + levels}`, at)
    : { ...value, start: at.start, end: at.end };
}

/** Gives the step that moves the code of `inner` into `outer`, unless it needs what is not given. */
export function planMove(
  code: readonly Term[],
  inner: Routine,
  outer: Routine,
  given: Given,
): (() => void) | undefined {
  const changes = new Map<Term, Term>();
  let canMove = !inner.growsScope;
  visitLevels(code, inner.defined, (found, { between: { length } }) => {
    if (found.op.startsWith('eval') || found.op === 'with') canMove = false;
    const [, word = '', depth] = CONTEXT.exec(found.op) ?? [];
    if (!word || Number(depth) < length) return;
    const value = Number(depth) > length ? deeper(found, -1, found) : given[word];
    if (!value) canMove = false;
    else changes.set(found, Number(depth) > length ? value : deeper(value, length, found));
  });
  if (!canMove) return undefined;
  return () => {
    for (const [found, value] of changes) become(found, value);
    inner.openedInto = outer;
    outer.defined.push(...inner.defined.splice(0));
  };
}

/** Works out anew whether a function uses its own `this` and its own name. */
export function refreshHeader(callable: Term): void {
  const routine = routineOf(callable);
  const mentions = countMentions(callable.kids.slice(1), routine.defined);
  routine.usesContext = ['this', 'super', 'arguments', 'new.target'].some((word) =>
    mentions.has(word),
  );
  setWord(callable, 'own-this', routine.usesContext);
  const { variable } = kidOf(callable, 0);
  if (variable && !mentions.has(variable)) callable.kids[0] = term('none', callable);
}
