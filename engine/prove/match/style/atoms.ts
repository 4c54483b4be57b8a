// The normal form of selectors, values and conditions. White space and spelling count, except where
// a rule here says that they cannot.
import { ident, string, tokenTypes as T, url } from 'css-tree';
import { type Part, foldCase, isSpace, keywordOf, trim } from './syntax.ts';

export interface Atom {
  readonly text: string;
  readonly at: number;
  /** A custom property's value as it is written, which a script can read. */
  readonly spelling?: string;
}

interface Grammar {
  /** Whether the white space between two parts means nothing. */
  readonly ignoresSpace: (before: Part, after: Part) => boolean;
  /** The normal text of a token, where this grammar has its own. */
  readonly spell?: (part: Part, previous: Part | undefined) => string | undefined;
  readonly inside: (block: Part) => Grammar;
}

const NUMBER = /^[+-]?(\d*\.)?\d+(e[+-]?\d+)?/i;
const MATH =
  /^(-\w+-)?(calc|calc-size|min|max|clamp|round|mod|rem|abs|sign|pow|sqrt|hypot|log|exp|a?(sin|cos|tan)2?)$/;
/** Where `1.0` is `1`. Elsewhere it may be an invalid integer, as in `z-index`. */
const TAKES_FRACTIONS =
  /^(-\w+-)?((\w+-)?opacity|line-height|flex(-grow|-shrink)?|zoom|(scale|translate|rotate|matrix)(3d|[xyz])?|rgba?|hsla?|(ok)?l(ab|ch)|cubic-bezier|brightness|contrast|saturate|grayscale|invert|sepia|(margin|padding)(-\w+)?|stroke-width|aspect-ratio)$/;
const AN_PLUS_B = /^(?:even|odd|[+-]?\d+|[+-]?\d*n(?:[ ]?[+-][ ]?\d+)?)$/i;

const besides = (pattern: RegExp) => (before: Part, after: Part) =>
  pattern.test(before.raw) || pattern.test(after.raw);

/** For what is not understood. */
export const VERBATIM: Grammar = {
  ignoresSpace: () => false,
  spell: ({ raw }) => `raw ${raw}`,
  inside: () => VERBATIM,
};

export const LIST: Grammar = { ignoresSpace: besides(/^,$/), inside: () => LIST };

const ATTRIBUTE: Grammar = {
  ignoresSpace: (before, after) =>
    before.raw === '=' ||
    before.type === T.String ||
    (before.type === T.Ident && (after.type === T.Ident || /^[=~^$*]$/.test(after.raw))),
  spell: ({ type, raw }, previous) =>
    type === T.Ident && previous?.raw === '=' ? `string ${ident.decode(raw)}` : undefined,
  inside: () => VERBATIM,
};

const NTH: Grammar = { ignoresSpace: besides(/^,$/), inside: (block) => SELECTOR.inside(block) };

export const SELECTOR: Grammar = {
  ignoresSpace: besides(/^[,>+~]$/),
  spell: (part, previous) =>
    part.type === T.Ident && previous?.type === T.Colon ? `name ${keywordOf(part)}` : undefined,
  inside: (block) => {
    if (block.type === T.LeftSquareBracket) return ATTRIBUTE;
    return keywordOf(block).startsWith('nth-') ? NTH : SELECTOR;
  },
};

const besideOperator = besides(/^[,*/]$/);

/** `+` and `-` need the space around them, and no other sign is known not to. */
function ignoresSpaceInValue(before: Part, after: Part): boolean {
  const isSign = ({ type, raw }: Part): boolean => type === T.Delim && !'*/!'.includes(raw);
  return before.raw === ',' || after.raw === ',' || !(isSign(before) || isSign(after));
}

/** The value of a property, or the arguments of a function, called `name`. */
export function valueOf(name: string): Grammar {
  if (name === 'selector') return SELECTOR;
  if (/^(unicode-range|(-moz-)?element|expression|nav-\w+)$/.test(name)) return LIST;
  const isMath = MATH.test(name);
  const grammar: Grammar = {
    // In a sum, a var() may stand for a sign.
    ignoresSpace: isMath ? besideOperator : ignoresSpaceInValue,
    spell: (part, previous) => {
      const { type, raw } = part;
      if (type === T.Hash && /^#[\da-f]+$/i.test(raw)) return foldCase(raw);
      if (type === T.Ident && previous?.raw === '!') return `name ${keywordOf(part)}`;
      if (type === T.Percentage) return `${Number.parseFloat(raw)}%`;
      if (type === T.Dimension) {
        const unit = ident.decode(raw.replace(NUMBER, ''));
        return `dimension ${Number.parseFloat(raw)} ${foldCase(unit)}`;
      }
      if (type !== T.Number) return undefined;
      const isInteger = !/[.e]/i.test(raw) || isMath || TAKES_FRACTIONS.test(name);
      return `${Object.is(Number(raw), -0) ? '-0' : Number(raw)}${isInteger ? '' : ' fraction'}`;
    },
    inside: (block) => (block.type === T.Function ? valueOf(keywordOf(block)) : grammar),
  };
  return grammar;
}

const PLAIN_VALUE = valueOf('');
const isComparison = ({ raw }: Part): boolean => /^[<>=]$/.test(raw);

export const CONDITION: Grammar = {
  ignoresSpace: (before, after) =>
    isComparison(before) !== isComparison(after) || ignoresSpaceInValue(before, after),
  spell: PLAIN_VALUE.spell,
  inside: (block) => {
    if (block.type !== T.Function) return CONDITION;
    // A style query compares the spelling of values.
    return keywordOf(block) === 'style' ? STYLE_QUERY : valueOf(keywordOf(block));
  },
};

const STYLE_QUERY: Grammar = { ...VERBATIM, ignoresSpace: (before) => before.type === T.Colon };

/** Media queries and the steps of an animation hold keywords only, whose case means nothing. */
export const KEYWORDS: Grammar = {
  ignoresSpace: CONDITION.ignoresSpace,
  spell: (part, previous) =>
    part.type === T.Ident ? `name ${keywordOf(part)}` : PLAIN_VALUE.spell?.(part, previous),
  inside: (block) => (block.type === T.Function ? CONDITION.inside(block) : KEYWORDS),
};

function spellToken(part: Part): string {
  const { type, raw } = part;
  if (type === T.WhiteSpace) return ' ';
  if (type === T.Ident) return `name ${ident.decode(raw)}`;
  if (type === T.String) return `string ${string.decode(raw)}`;
  if (type === T.Url && /^url\(.*\)$/is.test(raw)) return `url ${url.decode(raw)}`;
  return type === T.Function ? `function ${keywordOf(part)}` : `raw ${raw}`;
}

/** The one atom that stands for all of `url("a")` or `:nth-child(2n + 1)`. */
function spellWhole(block: Part): string | undefined {
  if (block.type !== T.Function) return undefined;
  const name = keywordOf(block);
  const parts = trim(block.children ?? []);
  if (name === 'url' && parts.length === 1 && parts[0]?.type === T.String) {
    return `url ${string.decode(parts[0].raw)}`;
  }
  const isUnbroken = parts.every(
    (part, index) => part.start === (parts[index - 1]?.end ?? part.start),
  );
  if (!name.startsWith('nth-') || !isUnbroken) return undefined;
  const formula = parts.map((part) => (isSpace(part) ? ' ' : part.raw)).join('');
  return AN_PLUS_B.test(formula) ? `${name} ${foldCase(formula.replaceAll(' ', ''))}` : undefined;
}

export function writeAtoms(untrimmed: readonly Part[], grammar: Grammar, atoms: Atom[]): void {
  const parts = trim(untrimmed);
  let previous: Part | undefined;
  for (const [index, part] of parts.entries()) {
    const next = parts[index + 1];
    if (isSpace(part) && previous && next && grammar.ignoresSpace(previous, next)) continue;
    const whole = spellWhole(part);
    const own = isSpace(part) ? undefined : grammar.spell?.(part, previous);
    atoms.push({ text: whole ?? own ?? spellToken(part), at: part.start });
    if (part.children && whole === undefined) {
      writeAtoms(part.children, grammar.inside(part), atoms);
      atoms.push({ text: 'end', at: part.end - 1 });
    }
    previous = part;
  }
}
