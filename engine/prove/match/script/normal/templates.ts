import { type Term, constant, kidOf, stringOf, term } from '../term.ts';

const TEMPLATE = 'template ';

function textsOf(found: Term): string[] | undefined {
  if (found.op.startsWith(TEMPLATE)) return JSON.parse(found.op.slice(TEMPLATE.length)) as string[];
  const text = stringOf(found);
  return text === undefined ? undefined : [text];
}

/**
 * `"a".concat(b, "c")` is a template. With two values in one call it is not, as both would be worked
 * out before the first is turned into text.
 */
export function concatenation(found: Term): Term | undefined {
  const callee = found.op === 'call' ? found.kids[0] : undefined;
  if (callee?.op !== '.' || kidOf(callee, 1).op !== '#string concat') return undefined;
  const given = found.kids.slice(1);
  const start = kidOf(callee, 0);
  const texts = textsOf(start);
  if (!texts || given.some(({ op }) => op === '...')) return undefined;
  const values = given.filter((one) => stringOf(one) === undefined);
  if (values.length > 1) return undefined;
  for (const one of given) {
    const text = stringOf(one);
    texts.push(text === undefined ? '' : `${texts.pop()}${text}`);
  }
  if (texts.length === 1) return constant(texts[0], found);
  return term(TEMPLATE + JSON.stringify(texts), found, [...start.kids, ...values]);
}
