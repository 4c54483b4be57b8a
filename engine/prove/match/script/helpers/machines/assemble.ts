// Makes one statement of a machine: blocks that jump to each other, inside real `try` terms.
import type { Span } from '../../../../../code/edit.ts';
import { newVariable } from '../../lower/variables.ts';
import { visitLevels } from '../../normal/levels.ts';
import { type Routine, type Term, type Variable, kidOf, refTo, term } from '../../term.ts';
import { replaceFirstStep } from '../first-step.ts';
import { statementOf, workOf } from '../scene.ts';
import { type Machine, type Region, insist, jumpTo, mapOwnCode } from './machine.ts';
import { calleeReadsIn } from './temporaries.ts';

export interface Setting {
  /** The function that gets the machine's code. */
  readonly routine: Routine;
  readonly at: Span;
  /** Whether no other code can change a variable while the function waits. */
  isSteady(variable: Variable): boolean;
}

/** Its name starts with `loop`, because its statements may run again. */
export const BLOCKS = 'loop of blocks';

function holds(code: readonly Term[], test: (found: Term) => boolean): boolean {
  let isThere = false;
  visitLevels(code, [], (found) => void (isThere ||= test(found)));
  return isThere;
}

const isSent = ({ op }: Term): boolean => op === 'sent';

/** Which tries guard a label, and in which of their parts it is. */
function guardsOf(regions: readonly Region[], label: number): string {
  const partOf = ({ start, rescue, finish, end }: Region): number => {
    if (label < start || label >= (finish === undefined ? (rescue ?? end) : end)) return -1;
    return [rescue, finish].filter((one) => one !== undefined && one <= label).length;
  };
  return regions.map(partOf).join();
}

/** Puts each yield in the place where its value is read, with the rest of that block after it. */
function foldYields({ blocks, regions, mustReadSent }: Machine, setting: Setting): void {
  const resumed = (label: number, site: Term): Term | undefined => {
    if (!site.op.startsWith('jump suspend ')) return undefined;
    const next = Number(site.op.slice('jump suspend '.length));
    const yielded = kidOf(site, 0);
    const [first, ...rest] = blocks.get(next) ?? [];
    const isWritten = (variable: Variable): boolean =>
      variable.writes !== 1 && holds([yielded], (one) => one.variable === variable);
    const calleeReads = calleeReadsIn(first);
    const filled = replaceFirstStep(first, {
      replace: (found) => (isSent(found) ? yielded : undefined),
      isQuiet: (read) =>
        calleeReads.has(read) ||
        (!!read.variable && setting.isSteady(read.variable) && !isWritten(read.variable)),
    });

    if (!filled) {
      insist(!mustReadSent);
      return term('list', site, [statementOf(yielded), jumpTo(next, site)]);
    }
    insist(next > label && guardsOf(regions, label) === guardsOf(regions, next));
    insist(regions.every(({ start, rescue, finish }) => ![start, rescue, finish].includes(next)));
    blocks.delete(next);
    return term('list', site, [filled, ...rest, term('jump stuck', site)]);
  };
  for (const label of [...blocks.keys()].reverse()) {
    const folded = (blocks.get(label) ?? []).map((one) =>
      mapOwnCode(one, (part) => resumed(label, part)),
    );
    blocks.set(
      label,
      folded.flatMap((one) => (one.op === 'list' ? one.kids : one)),
    );
  }
}

/** The variable of a catch, and its statements. The caught value is read by the first of them. */
function readCatch(statements: readonly Term[], { routine, at }: Setting): [Term, Term[]] {
  const [first, ...rest] = statements;
  const work = workOf(first);
  if (!first || !holds([first], isSent)) return [term('none', at), [...statements]];
  if (work && isSent(work)) return [term('none', at), rest];
  const [target, value] = work?.op === '=' ? work.kids : [];
  if (target?.variable && value && isSent(value)) return [target, rest];
  const variable = Object.assign(newVariable('error', first, 'var'), { owner: routine, writes: 1 });
  const filled = replaceFirstStep(first, {
    replace: (found) => (isSent(found) ? refTo(variable, found) : undefined),
    // Reading the caught value has no effect, so it need not come first. No yield may.
    isQuiet: ({ op }) => !op.startsWith('yield'),
  });
  insist(filled);
  return [refTo(variable, first), [filled, ...rest]];
}

export function assemble(machine: Machine, setting: Setting): Term {
  foldYields(machine, setting);
  const { blocks, regions } = machine;
  const { at } = setting;
  const waiting = new Set(regions);
  const listOf = (statements: Term[]): Term => term('list', at, statements);

  /** Only the zone around a try can jump to its first block, and nothing to that of its other parts. */
  const zone = (from: number, to: number, isOutermost = false): Term => {
    insist(blocks.has(from) && from < to);
    const kids: Term[] = [];
    let reached = from;
    for (const label of blocks.keys()) {
      if (label < reached || label >= to) continue;
      const region = regions.find((one) => one.start === label && waiting.has(one));
      insist(!region || region.end <= to);
      const statements = region ? [tryOf(region)] : (blocks.get(label) ?? []);
      const name = label > from || isOutermost ? label : 'first';
      kids.push(term(`block ${name}`, at, [listOf([...statements, term('jump stuck', at)])]));
      reached = region?.end ?? label;
    }
    return listOf([term(BLOCKS, at, kids)]);
  };

  const tryOf = (region: Region): Term => {
    const { start, rescue, finish, end } = region;
    insist(waiting.delete(region) && (rescue ?? finish) !== undefined);
    const attempt = zone(start, rescue ?? finish ?? end);
    let handler = term('none', at);
    if (rescue !== undefined) {
      insist(blocks.has(rescue) && regions.every((one) => one.start !== rescue));
      const [caught, statements] = readCatch(blocks.get(rescue) ?? [], setting);
      blocks.set(rescue, statements);
      handler = term('catch', at, [caught, zone(rescue, finish ?? end)]);
    }
    if (finish === undefined) return term('try', at, [attempt, handler, term('none', at)]);
    const whole = term('try', at, [attempt, handler, zone(finish, end)]);
    return listOf([whole, jumpTo(end, at)]);
  };

  const whole = kidOf(zone(0, Infinity, true), 0);
  insist(waiting.size === 0 && !holds([whole], isSent));
  return whole;
}
