// Names a file for what its code speaks of, and the other files do not.
import { isMangledName } from '../../inspect/progress/classify.ts';
import { wordsOf } from '../naming/words.ts';
import { type Node, propertyNameOf, stringValueOf, walk } from '../../code/walk.ts';

const DULL = new Set(
  `add all and append apply args array assign bind call children class concat configurable const
  constructor create current data default define div element enumerable error exports false filter
  for from function get group has index init join key keys length map max mesh min module name new next not
  null number object own pop position property prototype push return set size slice span strict
  string that the this true type undefined uniforms update use value values void with wrapper writable`.split(
    /\s+/,
  ),
);

const LONGEST_NAME = 40;
/** How far down its words a file looks for one that no other file is named for. */
const CHOICES = 3;
const WEIGHTS = { method: 4, key: 1.5, text: 1, read: 0.3 };

export function kebabCase(name: string): string {
  return wordsOf(name).join('-').toLowerCase().slice(0, LONGEST_NAME);
}

/** The name that a node gives to a thing of its own: a declaration's, or a `displayName`. */
function givenName(node: Node): string | undefined {
  if (node.type === 'AssignmentExpression') {
    return propertyNameOf(node.left) === 'displayName' ? stringValueOf(node.right) : undefined;
  }
  const id = 'id' in node ? node.id : undefined;
  return id?.type === 'Identifier' && id.name.length > 3 && !isMangledName(id.name)
    ? id.name
    : undefined;
}

/** The name of the largest thing that the nodes declare, if it is a good part of them. */
function declaredName(nodes: readonly Node[]): string | undefined {
  const sizeOf = ({ start, end }: Node): number => end - start;
  const total = nodes.reduce((sum, node) => sum + sizeOf(node), 0);
  const [largest] = nodes.filter(givenName).sort((a, b) => sizeOf(b) - sizeOf(a));
  const isTelling =
    largest && (largest.type === 'AssignmentExpression' || sizeOf(largest) > total / 5);
  return isTelling ? givenName(largest) : undefined;
}

/** The weight of each word, and of each pair that stands together in a name, as `first-second`. */
function weighWords(nodes: readonly Node[]): Map<string, number> {
  const weights = new Map<string, number>();
  const isTelling = (word: string): boolean =>
    word.length > 2 && !DULL.has(word) && !/\d/.test(word);
  const add = (text: string | undefined, weight: number): void => {
    if (!text || text.length > LONGEST_NAME || /^#|\d{2}/.test(text)) return;
    const words = wordsOf(text).map((one) => one.toLowerCase());
    for (const [index, word] of words.entries()) {
      if (!isTelling(word)) continue;
      const next = words[index + 1] ?? '';
      for (const term of isTelling(next) ? [word, `${word}-${next}`] : [word]) {
        weights.set(term, (weights.get(term) ?? 0) + weight);
      }
    }
  };
  for (const root of nodes) {
    walk(root, (node, ancestors) => {
      const parent = ancestors.at(-1);
      const isAssigned = parent?.type === 'AssignmentExpression' && parent.left === node;
      if (node.type === 'MethodDefinition') add(propertyNameOf(node), WEIGHTS.method);
      else if (node.type.startsWith('Property') || isAssigned)
        add(propertyNameOf(node), WEIGHTS.key);
      else if (node.type === 'MemberExpression') add(propertyNameOf(node), WEIGHTS.read);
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

/** A name for each group of nodes. Undefined where its code gives none. */
export function topicsOf(groups: readonly (readonly Node[])[]): (string | undefined)[] {
  const weighed = groups.map(weighWords);
  const spread = new Map<string, number>();
  for (const word of weighed.flatMap((weights) => [...weights.keys()])) {
    spread.set(word, (spread.get(word) ?? 0) + 1);
  }
  const score = ([word, weight]: [string, number]): number =>
    Math.log1p(weight) * Math.log1p(groups.length / (spread.get(word) ?? 1));
  const taken = new Set<string>();
  return weighed.map((weights, index) => {
    const declared = kebabCase(declaredName(groups[index] ?? []) ?? '');
    const words = [...weights].filter(([term]) => !term.includes('-'));
    const best = words.sort((a, b) => score(b) - score(a)).slice(0, CHOICES);
    const phrases = best.map(([word]) => phraseAround(word, weights));
    const name = declared || (phrases.find((phrase) => !taken.has(phrase)) ?? phrases[0]);
    if (name) taken.add(name);
    return name;
  });
}
