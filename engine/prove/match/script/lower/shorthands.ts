// Optional chains and logical assignments, spelled out as the tests that they make.
import { parentOf } from '../../../../code/parents.ts';
import type { Node, NodeOfType } from '../../../../code/walk.ts';
import { held, isPresent } from '../normal/nullish.ts';
import { type Term, constant, term } from '../term.ts';
import { type Lowering, inPlainestForm } from './context.ts';
import { variableOf } from './variables.ts';

type Link = NodeOfType<'MemberExpression' | 'CallExpression'>;

function startOf(link: Link): Node {
  return link.type === 'MemberExpression' ? link.object : link.callee;
}

/** The links of a chain from its first optional one on. */
function linksOf({ expression }: NodeOfType<'ChainExpression'>): Link[] {
  const links: Link[] = [];
  for (let at: Node = expression; at.type === 'MemberExpression' || at.type === 'CallExpression';) {
    links.unshift(at);
    at = startOf(at);
  }
  return links.slice(links.findIndex(({ optional }) => optional));
}

/** A chain that is called or deleted is more than its value. */
function isReference(chain: Node): boolean {
  const parent = parentOf(chain);
  if (parent?.type === 'CallExpression') return parent.callee === chain;
  if (parent?.type === 'UnaryExpression') return parent.operator === 'delete';
  return parent?.type === 'TaggedTemplateExpression';
}

export function spellOutChain(
  lowering: Lowering,
  chain: NodeOfType<'ChainExpression'>,
  lowerKey: (member: NodeOfType<'MemberExpression'>) => Term,
): Term | undefined {
  const links = linksOf(chain);
  const root = startOf(links[0] as Link);
  if (lowering.place.isInWith || isReference(chain)) return undefined;
  if (root.type === 'ChainExpression' && isReference(root)) return undefined;
  const tests: Term[] = [];
  let value = lowering.expression(root);
  for (const link of links) {
    if (link.optional) {
      tests.push(...isPresent(value, startOf(link)));
      value = held(startOf(link));
    }
    if (link.type === 'MemberExpression') {
      value = term('.', link, [value, lowerKey(link)]);
      continue;
    }
    const given = link.arguments.map((argument) => lowering.expression(argument));
    const keepsThis = link.optional && link.callee.type === 'MemberExpression';
    value = keepsThis ? term('call-held', link, given) : term('call', link, [value, ...given]);
    value = inPlainestForm(lowering, value);
  }
  return term('?:', chain, [term('all', chain, tests), value, constant(undefined, chain)]);
}

/** Whether naming a target twice is the same as naming it once. */
function isFixedTarget({ variables, place }: Lowering, target: Node): boolean {
  if (place.isInWith) return false;
  if (target.type === 'Identifier') return !!variableOf(target);
  if (target.type !== 'MemberExpression' || target.computed) return false;
  const { object } = target;
  return object.type === 'ThisExpression' || variables.isSteady(variableOf(object));
}

/** `a ||= b` is `a || (a = b)`. */
export function spellOutAssignment(
  lowering: Lowering,
  node: NodeOfType<'AssignmentExpression'>,
): Term | undefined {
  const operator = node.operator.slice(0, -1);
  if (!/^(\|\||&&|\?\?)$/.test(operator) || !isFixedTarget(lowering, node.left)) return undefined;
  const kids = [node.left, { ...node, operator: '=' as const }];
  return term(
    operator,
    node,
    kids.map((kid) => lowering.expression(kid)),
  );
}
