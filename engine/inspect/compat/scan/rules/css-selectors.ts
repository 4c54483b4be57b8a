import { type Token, isWithin, tokenTypes, tokensInside } from '../css/parse.ts';
import type { Report, Rule } from '../rule.ts';

function pseudo(tokens: readonly Token[], index: number, report: Report): void {
  const token = tokens[index];
  if (token?.type !== tokenTypes.Ident && token?.type !== tokenTypes.Function) return;
  const key = `css.selectors.${token.text.replace('(', '')}`;
  report(key, token);
  if (token.type !== tokenTypes.Function) return;
  const inside = tokensInside(tokens, index).filter(({ depth }) => depth === token.depth + 1);
  if (inside.some(({ text }) => text === 'of')) report(`${key}.of_syntax`, token);
  if (inside.some(({ text }) => text === ',')) report(`${key}.selector_list`, token);
}

/** Pseudo-classes, pseudo-elements, attribute flags and nesting. */
export const cssSelectors: Rule = {
  id: 'css/selector',
  style(item, report) {
    if (item.kind === 'declaration') return;
    if (isWithin(item, ({ kind }) => kind === 'rule')) report('css.selectors.nesting', item);
    if (item.kind !== 'rule') return;
    const { tokens } = item;
    tokens.forEach((token, index) => {
      if (token.type === tokenTypes.Colon) pseudo(tokens, index + 1, report);
      const isFlag = tokens[index + 1]?.text === ']' && tokens[index - 2]?.text === '=';
      if (isFlag && token.text === 'i') {
        report('css.selectors.attribute.case_insensitive_modifier', token);
      }
    });
  },
};
