// Names a file for what its code speaks of, and the other files do not.
import { bindingOf } from '../../code/bindings.ts';
import { wordsOf } from '../naming/words.ts';
import { type Node, isPropertyName, propertyNameOf, stringValueOf, walk } from '../../code/walk.ts';
import { subjectOf } from './subject.ts';

const DULL = new Set(
  `add all and append apply args array assign bind call children class concat configurable const
  constructor create current data default define div element enumerable error exports false filter
  for from function get group has index init join key keys length map max mesh min module name new next not
  null number object own pop position property prototype push return set size slice span strict
  string that the this true type undefined uniforms update use value values void with wrapper writable`.split(
    /\s+/,
  ),
);

const MEANINGLESS =
  /\d|^(and|default|exports|for|from|function|module|strict|that|the|this|undefined|use|with)$/;

const LONGEST_NAME = 40;
/** How far down its words a file looks for one that no other file is named for. */
const CHOICES = 4;
/** A dull word counts for this much, and so names only what has no other. */
const DULL_SHARE = 0.001;
const WEIGHTS = { method: 4, key: 1.5, text: 1, read: 0.3 };

export function kebabCase(name: string): string {
  return wordsOf(name).join('-').toLowerCase().slice(0, LONGEST_NAME);
}

function isGlobal(node: Node, parent: Node | undefined): boolean {
  return !bindingOf(node) && !isPropertyName(node, parent) && node.end - node.start > 3;
}

/** The weight of each word, and of each pair that stands together in a name, as `first-second`. */
function weighWords(nodes: readonly Node[]): Map<string, number> {
  const weights = new Map<string, number>();
  const isWord = (word: string): boolean => word.length > 2 && !MEANINGLESS.test(word);
  const add = (text: string | undefined, weight: number): void => {
    if (!text || text.length > LONGEST_NAME || /^#|\d{2}/.test(text)) return;
    const words = wordsOf(text).map((one) => one.toLowerCase());
    for (const [index, word] of words.entries()) {
      if (!isWord(word)) continue;
      const next = words[index + 1] ?? '';
      for (const term of isWord(next) ? [word, `${word}-${next}`] : [word]) {
        weights.set(term, (weights.get(term) ?? 0) + weight * (DULL.has(word) ? DULL_SHARE : 1));
      }
    }
  };
  for (const root of nodes.filter(({ type }) => type !== 'ImportDeclaration')) {
    walk(root, (node, ancestors) => {
      const parent = ancestors.at(-1);
      const isAssigned = parent?.type === 'AssignmentExpression' && parent.left === node;
      if (node.type === 'MethodDefinition') add(propertyNameOf(node), WEIGHTS.method);
      else if (node.type.startsWith('Property') || isAssigned)
        add(propertyNameOf(node), WEIGHTS.key);
      else if (node.type === 'MemberExpression') add(propertyNameOf(node), WEIGHTS.read);
      else if (node.type === 'Identifier' && isGlobal(node, parent))
        add(node.name, WEIGHTS.read * DULL_SHARE);
      else add(stringValueOf(node), WEIGHTS.text);
    });
  }
  return weights;
}

/** The word, or the pair that it mostly stands in. */
function phraseAround(word: string, weights: ReadonlyMap<string, number>): string {
  const isUsualPair = ([term, weight]: [string, number]): boolean =>
    term !== word && term.split('-').includes(word) && weight > (weights.get(word) ?? 0) / 2;
  return [...weights].find(isUsualPair)?.[0] ?? word;
}

/** For each group of nodes, the phrases that could name it, best first. */
export function phrasesOf(groups: readonly (readonly Node[])[]): string[][] {
  const weighed = groups.map(weighWords);
  const spread = new Map<string, number>();
  for (const word of weighed.flatMap((weights) => [...weights.keys()])) {
    spread.set(word, (spread.get(word) ?? 0) + 1);
  }
  const score = ([word, weight]: [string, number]): number =>
    Math.log1p(weight) * Math.log1p(groups.length / (spread.get(word) ?? 1));
  return weighed.map((weights) => {
    const words = [...weights].filter(([term]) => !term.includes('-'));
    const best = words.sort((a, b) => score(b) - score(a)).slice(0, CHOICES);
    const phrases = [...new Set(best.map(([word]) => phraseAround(word, weights)))];
    const pairs = phrases.slice(1).map((phrase) => joinPhrases(phrases[0] ?? '', phrase));
    return [...phrases.slice(0, 1), ...pairs, ...phrases.slice(1)];
  });
}

export function joinPhrases(...phrases: readonly string[]): string {
  return [...new Set(phrases.flatMap((phrase) => kebabCase(phrase).split('-')))].join('-');
}

/** A name for each group of nodes. Undefined where its code gives none. */
export function topicsOf(groups: readonly (readonly Node[])[]): (string | undefined)[] {
  const taken = new Set<string>();
  return phrasesOf(groups).map((phrases, index) => {
    const declared = kebabCase(subjectOf(groups[index] ?? [])?.name ?? '');
    const choices = declared
      ? [declared, ...phrases.map((phrase) => joinPhrases(declared, phrase))]
      : phrases;
    const name = choices.find((choice) => !taken.has(choice)) ?? choices[0];
    if (name) taken.add(name);
    return name;
  });
}
