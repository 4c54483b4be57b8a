// Reads the cases of a `__generator` machine.
import { parentOf } from '../../../../code/parents.ts';
import { type Node, STATEMENT_LISTS } from '../../../../code/walk.ts';
import {
  type Part,
  argumentsOf,
  callOf,
  expectThat,
  holderOf,
  isBareDeclaration,
  numberIn,
  partsOf,
  partsOfFunction,
  returnOf,
  walkOwn,
} from '../reading.ts';
import { type Blocks, type Code, FINISHED, type Item, jump } from './flow.ts';
import { MachineReader, type MachineSite } from './reader.ts';

const [RETURN, JUMP, YIELD, DELEGATE, END_FINALLY] = [2, 3, 4, 5, 7];

function piecesOf(items: readonly Item[]): Code['pieces'] {
  return items.flatMap((item) => {
    if (item.kind === 'jump') return item;
    if (item.kind === 'code') return item.pieces;
    expectThat(item.kind === 'if');
    return [
      `if (${item.test.holds}) {`,
      ...piecesOf(item.yes),
      '} else {',
      ...piecesOf(item.no),
      '}',
    ];
  });
}

class Reader extends MachineReader {
  readAll(): Blocks {
    const whole = partsOfFunction(this.site.machine).filter((part) => !isBareDeclaration(part));
    const node = whole[0]?.node;
    const hasCases =
      node?.type === 'SwitchStatement' && this.isState(holderOf(node.discriminant, 'label'));
    const cases = hasCases ? node.cases.map(({ consequent }) => partsOf(consequent)) : [whole];
    for (const [label, parts] of cases.entries()) {
      const [trys, entry] = callOf(parts[0]?.node, 'push') ?? [];
      const opens = this.isState(holderOf(trys, 'trys')) && entry?.type === 'ArrayExpression';
      const [, rescue, finish, end] = opens ? entry.elements.map(numberIn) : [];
      if (opens) this.ranges.push({ start: label, rescue, finish, end });
      this.addBlock(
        label,
        parts.slice(Number(opens)),
        this.ranges.some((range) => range.rescue === label),
      );
    }
    return this;
  }

  protected isSent(node: Node): boolean {
    return this.isState(callOf(node, 'sent')?.[0]);
  }

  protected read(parts: readonly Part[]): Item[] {
    const items: Item[] = [];
    for (const [index, part] of parts.entries()) {
      if (part.kind === 'return') return [...items, ...this.instruction(part.node)];
      const { node } = part;
      if (node.type === 'AssignmentExpression' && this.isState(holderOf(node.left, 'label')))
        continue;
      if (!this.steers(node)) items.push(this.plain(part));
      else if (node.type !== 'IfStatement') items.push(this.dispatch(node) ?? this.compound(node));
      else
        return [
          ...items,
          ...this.choose(node.test, ...this.branchesOf(node), parts.slice(index + 1)),
        ];
    }
    return items;
  }

  private instruction(node: Node | null): Item[] {
    if (node?.type === 'ConditionalExpression') {
      return this.choose(node.test, returnOf(node.consequent), returnOf(node.alternate), []);
    }
    expectThat(node?.type === 'ArrayExpression');
    const [code, value] = node.elements;
    switch (numberIn(code)) {
      case RETURN:
        return [this.returning(value)];
      case JUMP:
        return [jump(numberIn(value) ?? Number.NaN)];
      case YIELD:
        return this.wait(value);
      case DELEGATE: {
        const [iterable] = argumentsOf(this.site.context, value, 'values') ?? [];
        expectThat(iterable);
        return this.wait(iterable, true);
      }
      default:
        expectThat(numberIn(code) === END_FINALLY);
        return [jump(FINISHED)];
    }
  }

  /** A switch whose cases only jump to their code. */
  private dispatch(node: Node): Item | undefined {
    if (node.type !== 'SwitchStatement') return undefined;
    const targets: number[] = [];
    for (const { test, consequent } of node.cases.toReversed()) {
      const [only] = partsOf(consequent);
      const [code, label] =
        only?.kind === 'return' && only.node?.type === 'ArrayExpression' ? only.node.elements : [];
      const target = only ? numberIn(code) === JUMP && numberIn(label) : targets[0];
      if (!test || typeof target !== 'number') return undefined;
      targets.unshift(target);
    }
    const cases = node.cases.map(({ test }, index) => ({
      test: this.copier.of(test as Node),
      body: [jump(targets[index] as number)],
    }));
    return { kind: 'switch', subject: this.copier.of(node.discriminant), end: Number.NaN, cases };
  }

  /** A loop, switch or try that does not wait. Only its returns change. */
  private compound(node: Node): Code {
    const pieces: Code['pieces'][number][] = [];
    let start = node.start;
    walkOwn(
      node,
      (inner) => {
        if (inner.type !== 'ReturnStatement') return true;
        const items = this.read(partsOf([inner]));
        const isAlone = items.length === 1 || STATEMENT_LISTS.has(parentOf(inner)?.type ?? '');
        pieces.push(
          this.copier.of({ start, end: inner.start }),
          isAlone ? '' : '{',
          ...piecesOf(items),
          isAlone ? '' : '}',
        );
        start = inner.end;
        return false;
      },
      true,
    );
    return { kind: 'code', pieces: [...pieces, this.copier.of({ start, end: node.end })] };
  }
}

export function readTypeScriptCases(site: MachineSite): Blocks {
  return new Reader(site).readAll();
}
