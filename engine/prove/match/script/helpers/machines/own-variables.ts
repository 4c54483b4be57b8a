// A `var` of the machine itself starts anew at each step. A minifier makes those when it inlines a call.
import { type Term, type Variable, kidOf } from '../../term.ts';

/** These always work out all their kids, in order. */
const UNCONDITIONAL =
  /^(list|do|return|throw|,|\.|call|new|array|object|init|[!+-]|===?|= strict|typeof|yield\*?)$/;

/** Whether each read of the variables surely follows a write, with no yield between. */
export function areWrittenFirst(code: Term, variables: ReadonlySet<Variable>): boolean {
  let holds = true;
  const visit = (found: Term, written: Set<Variable>): void => {
    const { op, kids, variable, detail } = found;
    if (variable && variables.has(variable) && !written.has(variable)) holds = false;
    if (detail?.routine || kids.length === 0) return;
    const target = op === '=' ? kidOf(found, 0).variable : undefined;
    if (target) {
      visit(kidOf(found, 1), written);
      return void written.add(target);
    }
    if (UNCONDITIONAL.test(op) || (kids.length === 1 && !op.startsWith('loop'))) {
      for (const kid of kids) visit(kid, written);
      if (op.startsWith('yield')) written.clear();
      return;
    }
    // After a test, each way starts from what the test has written. Where control may jump, nothing is sure.
    const hasTest = /^(if|\?:|&&|\|\||all)$/.test(op);
    if (hasTest) visit(kidOf(found, 0), written);
    else if (/^(loop|try|switch|label|catch|case)/.test(op)) written.clear();
    for (const kid of kids.slice(Number(hasTest))) {
      const inner = new Set(written);
      visit(kid, inner);
      for (const one of written) if (!inner.has(one)) written.delete(one);
    }
  };
  if (variables.size > 0) visit(code, new Set());
  return holds && [...variables].every((one) => one.kind === 'var' && !one.isCaptured);
}
