import { installedBcd, namesBelow } from '../../data/bcd.ts';
import { featureOf, remember } from '../../data/catalog.ts';
import { type StyleItem, tokenTypes, tokensInside } from '../css/parse.ts';
import type { Report, Rule } from '../rule.ts';

const FUNCTION_GROUPS = [
  'color',
  'gradient',
  'image',
  'basic-shape',
  'easing-function',
  'filter-function',
  'transform-function',
];

/** The keys below `base`, by their own names and by those that their descriptions set as code. */
const keysByName = remember((base) => {
  const keys = new Map<string, string>();
  for (const name of namesBelow(installedBcd(), base)) {
    const key = `${base}.${name}`;
    const described = featureOf(key)?.description?.matchAll(/<code>([\w-]+\(?)\)?<\/code>/g) ?? [];
    for (const [, word = ''] of described) keys.set(word.toLowerCase(), key);
    keys.set(name.toLowerCase(), key);
  }
  return keys;
});

function keyOfFunction(text: string): string | undefined {
  const bases = [...FUNCTION_GROUPS.map((group) => `css.types.${group}`), 'css.types'];
  for (const base of bases) {
    const key = keysByName(base).get(text);
    if (key) return key;
  }
  return undefined;
}

function cssFunction({ name, tokens }: StyleItem, index: number, report: Report): void {
  const token = tokens[index];
  // The `rect()` of `clip` is far older than the shape of that name.
  const key = token && name !== 'clip' && keyOfFunction(token.text.replace(/^(rgb|hsl)a\(/, '$1('));
  if (!key) return;
  report(key, token);
  if (!/^css\.types\.(color|gradient)\./.test(key)) return;
  const inside = tokensInside(tokens, index).filter(({ depth }) => depth === token.depth + 1);
  const has = (word: string): boolean => inside.some(({ text }) => text === word);
  if (has('from')) report(`${key}.relative_syntax`, token);
  else if (has('in')) report(`${key}.interpolation_color_space`, token);
  else if (!has(',') && inside.length >= 3) report(`${key}.space_separated_parameters`, token);
}

/** Functions, units and colours. */
export const cssValues: Rule = {
  id: 'css/value',
  style(item, report) {
    // Only Internet Explorer's filters, such as `alpha(opacity=50)`, have an equals sign.
    if (item.kind !== 'declaration' || item.tokens.some(({ text }) => text === '=')) return;
    item.tokens.forEach((token, index) => {
      if (token.type === tokenTypes.Function) {
        cssFunction(item, index, report);
      } else if (token.type === tokenTypes.Dimension) {
        const unit = /[a-z]+$/.exec(token.text)?.[0] ?? '';
        report(keysByName('css.types.length').get(unit), token);
      } else if (token.type === tokenTypes.Hash && /^#([\da-f]{4}){1,2}$/.test(token.text)) {
        report('css.types.color.rgb_hexadecimal_notation.alpha_hexadecimal_notation', token);
      }
    });
  },
};
