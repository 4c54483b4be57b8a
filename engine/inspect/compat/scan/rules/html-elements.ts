import { comesWith, firstKnown } from '../../data/catalog.ts';
import type { Rule, UseDetails } from '../rule.ts';

/** These tune loading or typing, and the page works the same without them. */
const HINT_ELEMENTS = new Set(['link', 'meta']);
const HINT_ATTRIBUTES = new Set([
  'autocapitalize',
  'autocomplete',
  'autocorrect',
  'capture',
  'crossorigin',
  'decoding',
  'enterkeyhint',
  'fetchpriority',
  'inputmode',
  'integrity',
  'spellcheck',
  'translate',
]);

/** Elements, attributes and their keywords. */
export const htmlElements: Rule = {
  id: 'html/element',
  markup({ tag, attributes, startTag }, report) {
    const element = `html.elements.${tag}`;
    report(tag === 'math' ? 'mathml.elements.math' : element, startTag);
    for (const [name, attribute] of attributes) {
      const isHint = HINT_ELEMENTS.has(tag) || HINT_ATTRIBUTES.has(name);
      const details: UseDetails = isHint ? { guard: 'ignored-if-unknown' } : {};
      const key = firstKnown(`${element}.${name}`, `html.global_attributes.${name}`);
      report(key, attribute, details);
      for (const word of attribute.value.toLowerCase().split(/\s+/, 20)) {
        const keyword = firstKnown(`${element}.${name}_${word}`, `${key}.${word}`);
        if (keyword && !(key && comesWith(keyword, key))) report(keyword, attribute, details);
      }
    }
  },
};
