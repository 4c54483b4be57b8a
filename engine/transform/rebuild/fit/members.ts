// In `a.b.c`, one token that is paired says what its neighbours are, mapped or not.
import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';
import { isWrapper, unwrap } from './leaves.ts';
import type { Anchor, Misfit, Pairing } from './pairing.ts';

/** What lowering reads of a value, and the keys that a bundler gives to exports. */
const ADDED = /^([\w$]{1,3}|default|prototype|call|apply|bind|concat|toString)$/;

function memberAround(node: Node): Node | undefined {
  const parent = parentOf(node);
  if (parent && isWrapper(parent)) return memberAround(parent);
  return parent?.type === 'MemberExpression' && parent.object === node ? parent : undefined;
}

function nameOf(node: Node | undefined): string | undefined {
  return node?.type === 'MemberExpression' ? propertyNameOf(node) : undefined;
}

function isImported(node: Node): boolean {
  return node.type === 'MemberExpression'
    ? isImported(unwrap(node.object))
    : bindingOf(node)?.kind === 'import';
}

function compare(pairing: Pairing, written?: Node, deployed?: Node): Misfit | undefined {
  const [has, needs] = [nameOf(written), nameOf(deployed)];
  if (written?.type !== 'MemberExpression' || !has || !needs || has === needs) return undefined;
  if (pairing.counterpartOf(written.property)) return undefined;
  const isShort = needs.length <= 3;
  if (ADDED.test(needs) && (!isShort || isImported(written))) return undefined;
  const message = `has ${has} where the deployed code has ${needs}`;
  return { offset: written.property.start, message, deployed };
}

export function judgeMembers(pairing: Pairing, { written, deployed }: Anchor): Misfit | undefined {
  const [a, b] = [parentOf(written), parentOf(deployed)];
  const isRead = a?.type === 'MemberExpression' && a.property === written;
  if (!isRead) return compare(pairing, memberAround(written), memberAround(deployed));
  if (b?.type !== 'MemberExpression' || b.property !== deployed || !nameOf(a)) return undefined;
  return (
    compare(pairing, memberAround(a), memberAround(b)) ??
    compare(pairing, unwrap(a.object), b.object)
  );
}
