import { type StyleItem, tokenTypes } from '../css/parse.ts';
import type { Report, Rule } from '../rule.ts';

function mediaQuery({ tokens }: StyleItem, report: Report): void {
  tokens.forEach((token, index) => {
    if (/^[<>=]$/.test(token.text)) report('css.at-rules.media.range_syntax', token);
    if (token.text === 'or') report('css.at-rules.media.or_syntax', token);
    if (token.type === tokenTypes.Ident && tokens[index - 1]?.text === '(') {
      // A browser that does not know the feature takes the query as false, as most users' do.
      report(`css.at-rules.media.${token.text}`, token, { guard: 'ignored-if-unknown' });
    }
  });
}

export const cssAtRules: Rule = {
  id: 'css/at-rule',
  style(item, report) {
    if (item.kind !== 'at-rule') return;
    const key = `css.at-rules.${item.name}`;
    // `@-moz-document` and `@-webkit-keyframes` are not in the data under those names.
    report(key, item);
    if (item.name === 'media') mediaQuery(item, report);
    for (const token of item.tokens) {
      if (item.name === 'import' && /^(layer\(?|supports\()$/.test(token.text)) {
        report(`${key}.${token.text.replace('(', '')}`, token);
      } else if (token.text === 'style(') {
        report(`${key}.style_queries_for_custom_properties`, token);
      } else if (token.text === 'scroll-state(') {
        report(`${key}.scroll-state_queries`, token);
      }
    }
  },
};
