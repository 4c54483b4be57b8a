// A hash says which terms are worth comparing. It never makes two terms equal.
import { withGraph } from '../helpers/machines/graph.ts';
import { type Term, isHeld, kidOf, soleDefinitionOf } from '../term.ts';

const OP_HASHES = new Map<string, number>();
const LONG_OP = 40;

export function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) | 0;
}

function hashOfOp(op: string): number {
  let hash = OP_HASHES.get(op);
  if (hash !== undefined) return hash;
  hash = 0x811c9dc5 | 0;
  for (let index = 0; index < op.length; index++) hash = mix(hash, op.charCodeAt(index));
  if (op[0] !== '#' && op.length < LONG_OP) OP_HASHES.set(op, hash);
  return hash;
}

/** The kids of a term, without the statements that the normal form has taken out. */
export function liveKids({ op, kids }: Term): Term[] {
  return op === 'list' && kids.some(isGone) ? kids.filter((kid) => !isGone(kid)) : kids;
}

function isGone({ op }: Term): boolean {
  return op === 'gone';
}

/** It takes no account of which variable a reference is to. */
export function hashOf(found: Term): number {
  if (found.hash !== undefined) return found.hash;
  found.hash = 0;
  const standsFor = found.op === 'method' ? kidOf(found, 0) : soleDefinitionOf(found);
  if (standsFor) return (found.hash = hashOf(standsFor));
  let hash = hashOfOp(isHeld(found) ? 'ref' : found.op);
  for (const kid of liveKids(withGraph(found) ?? found)) hash = mix(hash, hashOf(kid));
  return (found.hash = hash);
}
