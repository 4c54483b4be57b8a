import { RegExpValidator } from '@eslint-community/regexpp';
import type { NodeOfType } from '../../../../code/walk.ts';
import { sketchText } from '../js/expressions.ts';
import { meaningOf } from '../js/meaning.ts';
import type { Rule, ScriptContext } from '../rule.ts';

const FLAGS = new Map([
  ['d', 'hasIndices'],
  ['s', 'dotAll'],
  ['u', 'unicode'],
  ['v', 'unicodeSets'],
  ['y', 'sticky'],
]);

/** Stands for a part that is known only at run time. It is no flag, and fits in any pattern. */
const GAP = '_';

function featuresOf(pattern: string, flags: string): string[] {
  const found = new Set<string>();
  const groups = new Set<string>();
  const validator = new RegExpValidator({
    onLookaroundAssertionEnter(_start, kind) {
      if (kind === 'lookbehind') found.add('lookbehind_assertion');
    },
    onCapturingGroupEnter(start, name) {
      if (!name) return;
      found.add('named_capturing_group');
      // The validator reads a pattern with names twice, so a repeat must be at another place.
      if (groups.has(name) && !groups.has(`${name} ${start}`)) {
        found.add('named_capturing_group.duplicate_named_capturing_groups');
      }
      groups.add(name).add(`${name} ${start}`);
    },
    onBackreference(_start, _end, target) {
      if (typeof target === 'string') found.add('named_backreference');
    },
    onUnicodePropertyCharacterSet: () => found.add('unicode_character_class_escape'),
    onModifiersEnter: () => found.add('modifier'),
  });
  try {
    const mode = { unicode: flags.includes('u'), unicodeSets: flags.includes('v') };
    validator.validatePattern(pattern, 0, pattern.length, mode);
  } catch {
    // What was seen still counts, if a part that is added at run time may make the pattern whole.
    if (!pattern.includes(GAP)) found.clear();
  }
  const flagged = [...FLAGS].filter(([flag]) => flags.includes(flag));
  return [
    ...[...found].map((name) => `javascript.regular_expressions.${name}`),
    ...flagged.map(([, name]) => `javascript.builtins.RegExp.${name}`),
  ];
}

function constructed(
  node: NodeOfType<'CallExpression' | 'NewExpression'>,
  { use }: ScriptContext,
): void {
  const [source, flags] = node.arguments;
  if (!source || meaningOf(node.callee).type !== 'typeof RegExp') return;
  const features = featuresOf(sketchText(source, GAP), flags ? sketchText(flags, GAP) : '');
  for (const key of features) use(key, node);
}

export const jsRegexps: Rule = {
  id: 'js/regexp',
  script: {
    Literal(node, { syntax }) {
      if (!('regex' in node)) return;
      for (const key of featuresOf(node.regex.pattern, node.regex.flags)) syntax(key, node);
    },
    CallExpression: constructed,
    NewExpression: constructed,
  },
};
