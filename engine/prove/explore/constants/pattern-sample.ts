// A text that a regular expression accepts.
import { type AST, RegExpParser } from '@eslint-community/regexpp';

const LETTERS = [...'1aA-_. @/:é'];
const MAX_REPEATS = 40;

function sampleOf(node: AST.Pattern | AST.Element, flags: string): string {
  switch (node.type) {
    case 'Pattern':
    case 'Group':
    case 'CapturingGroup':
      return node.alternatives[0]?.elements.map((inner) => sampleOf(inner, flags)).join('') ?? '';
    case 'Character':
      return String.fromCodePoint(node.value);
    case 'Quantifier': {
      const repeats = Math.min(Math.max(node.min, node.max > 1 ? 2 : 0), MAX_REPEATS);
      return sampleOf(node.element, flags)
        .repeat(repeats)
        .slice(0, 10 * MAX_REPEATS);
    }
    case 'CharacterClass':
    case 'CharacterSet':
    case 'ExpressionCharacterClass': {
      const set = new RegExp(node.raw, flags);
      return [...LETTERS, ...node.raw].find((letter) => set.test(letter)) ?? '';
    }
    default:
      return '';
  }
}

/** It is a guess where the pattern looks around. The pattern is never run: it could take for ever. */
export function sampleOfPattern(pattern: string, flags = ''): string | undefined {
  const mode = { unicode: flags.includes('u'), unicodeSets: flags.includes('v') };
  try {
    const parsed = new RegExpParser().parsePattern(pattern, 0, pattern.length, mode);
    return sampleOf(parsed, flags.replace(/[^uv]/g, '')) || undefined;
  } catch {
    return undefined;
  }
}
