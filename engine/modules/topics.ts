// Names a file for what its code speaks of, and the other files do not.
import { isMangledName } from '../cleanup/classify.ts';
import { wordsOf } from '../naming/words.ts';
import { type Node, propertyNameOf, stringValueOf, walk } from '../syntax/walk.ts';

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

function weighWords(nodes: readonly Node[]): Map<string, number> {
  const weights = new Map<string, number>();
  const add = (text: string | undefined, weight: number): void => {
    if (!text || text.length > LONGEST_NAME || /^#|\d{2}/.test(text)) return;
    for (const word of wordsOf(text).map((one) => one.toLowerCase())) {
      if (word.length > 2 && !DULL.has(word) && !/\d/.test(word)) {
        weights.set(word, (weights.get(word) ?? 0) + weight);
      }
    }
  };
  for (const root of nodes) {
    walk(root, (node, ancestors) => {
      const parent = ancestors.at(-1);
      const isAssigned = parent?.type === 'AssignmentExpression' && parent.left === node;
      if (/^(Method|Property)Definition$/.test(node.type))
        add(propertyNameOf(node), WEIGHTS.method);
      else if (node.type === 'Property' || isAssigned) add(propertyNameOf(node), WEIGHTS.key);
      else if (node.type === 'MemberExpression') add(propertyNameOf(node), WEIGHTS.read);
      else add(stringValueOf(node), WEIGHTS.text);
    });
  }
  return weights;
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
  return weighed.map((weights, index) => {
    const declared = kebabCase(declaredName(groups[index] ?? []) ?? '');
    const best = [...weights].sort((a, b) => score(b) - score(a)).slice(0, 2);
    return declared || best.map(([word]) => word).join('-') || undefined;
  });
}
