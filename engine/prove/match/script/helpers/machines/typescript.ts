// Reads the machines of `__generator`, which return an instruction such as `[3, label]`.
import { returning } from '../../normal/flow.ts';
import { type Term, type Variable, constant, kidOf, term } from '../../term.ts';
import {
  type Scene,
  helperCall,
  isStore,
  methodCall,
  numberOf,
  objectOf,
  withKids,
  workOf,
} from '../scene.ts';
import { type Machine, type Region, insist, jumpTo, mapOwnCode, suspend } from './machine.ts';

const [RETURN, JUMP, YIELD, DELEGATE, END_FINALLY] = [2, 3, 4, 5, 7];

function regionOf(
  statement: Term | undefined,
  isState: (found?: Term) => boolean,
): Region | undefined {
  const [trys, entry, ...more] = methodCall(workOf(statement), 'push') ?? [];
  if (!isState(objectOf(trys, 'trys')) || entry?.op !== 'array' || more.length > 0)
    return undefined;
  insist(entry.kids.every((kid) => kid.op === 'none' || numberOf(kid) !== undefined));
  const [start, rescue, finish, end] = entry.kids.map(numberOf);
  insist(start !== undefined && end !== undefined);
  return { start, rescue, finish, end };
}

/** A yield may stand under an `if`, but in nothing else that the runtime would have to enter again. */
function withInstructions(scene: Scene, found: Term, label: number, canYield: boolean): Term {
  if (found.detail?.routine) return found;
  if (found.op !== 'return') {
    const mayYield = canYield && (found.op === 'if' || found.op === 'list');
    const kids = found.kids.map((kid) => withInstructions(scene, kid, label, mayYield));
    return kids.length > 0 ? withKids(found, kids) : found;
  }
  const instruction = kidOf(found, 0);
  const [code, value, ...more] = instruction.kids;
  insist(instruction.op === 'array' && more.length === 0 && value?.op !== '...');
  switch (numberOf(code)) {
    case RETURN: {
      const out: Term[] = [];
      returning(value ?? constant(undefined, found), found, out);
      return term('list', found, out);
    }
    case JUMP:
      return jumpTo(numberOf(value) ?? -1, found);
    case YIELD:
      insist(canYield);
      return suspend('yield', value ?? term('none', found), label + 1, found);
    case DELEGATE: {
      const [iterable] = helperCall(scene, value, 'values') ?? [];
      insist(canYield && iterable && value?.kids.length === 2);
      return suspend('yield*', iterable, label + 1, found);
    }
    default:
      insist(numberOf(code) === END_FINALLY && !value && canYield);
      return term('jump finish', found);
  }
}

export function readTypeScriptMachine(
  scene: Scene,
  body: readonly Term[],
  state: Variable | undefined,
): Machine {
  const isState = (found?: Term): boolean => !!state && found?.variable === state;
  const [first] = body;
  const hasCases =
    body.length === 1 && first?.op === 'switch' && isState(objectOf(first.kids[0], 'label'));
  const cases = hasCases ? first.kids.slice(1) : [];
  insist(cases.every((one, index) => numberOf(one.kids[0]) === index));
  const blocks = new Map<number, Term[]>();
  const regions: Region[] = [];
  const fallsInto: number[] = [];
  for (const [label, written] of (hasCases
    ? cases.map((one) => kidOf(one, 1).kids)
    : [body]
  ).entries()) {
    const region = regionOf(written[0], isState);
    insist(!region || region.start === label);
    if (region) regions.push(region);
    const statements = written.slice(region ? 1 : 0).map((statement, index, all) => {
      const work = workOf(statement);
      if (isStore(work) && isState(objectOf(work.kids[0], 'label'))) {
        insist(index === all.length - 1 && numberOf(work.kids[1]) === label + 1);
        fallsInto.push(label + 1);
        return jumpTo(label + 1, statement);
      }
      const plain = mapOwnCode(statement, (part) =>
        part.kids.length === 1 && isState(methodCall(part, 'sent')?.[0])
          ? term('sent', part)
          : undefined,
      );
      return withInstructions(scene, plain, label, true);
    });
    blocks.set(label, statements);
  }
  // Only an instruction tells the runtime that a try has been left.
  insist(regions.every(({ end }) => !fallsInto.includes(end) && blocks.has(end)));
  return { blocks, regions, mustReadSent: true };
}
