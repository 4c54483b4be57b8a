// Reads the cases of Babel's machines, for its runtime since 7.27 and the one before.
import { type Node, propertyNameOf, stringValueOf } from '../../../../code/walk.ts';
import {
  type Part,
  argumentsOf,
  bodyOf,
  callOf,
  expectThat,
  freshName,
  holderOf,
  numberIn,
  partsOf,
  returnOf,
  walkOwn,
} from '../reading.ts';
import { type Blocks, FINISHED, type Item, effect, jump } from './flow.ts';
import { MachineReader, type MachineSite } from './reader.ts';

/** The old runtime's names, and the new one's. */
const NAMES = {
  prev: 'p',
  next: 'n',
  sent: 'v',
  abrupt: 'a',
  finish: 'f',
  delegateYield: 'd',
} as const;

type Word = keyof typeof NAMES;

class Reader extends MachineReader {
  private readonly names = new Map<string, string>();

  readAll(table: Node | undefined): Blocks {
    const loop = bodyOf(this.site.machine).find(({ type }) => type !== 'VariableDeclaration');
    const inner = loop && 'body' in loop ? (loop.body as Node) : undefined;
    const choice = inner?.type === 'BlockStatement' ? inner.body[0] : inner;
    expectThat(choice?.type === 'SwitchStatement');
    for (const entry of table?.type === 'ArrayExpression' ? table.elements : []) {
      const [start, rescue, finish, end] =
        entry?.type === 'ArrayExpression' ? entry.elements.map(numberIn) : [];
      expectThat(start !== undefined);
      this.ranges.push({ start, rescue, finish, end });
    }
    walkOwn(choice, (node) => {
      const key =
        node.type === 'MemberExpression' && this.isState(node.object) && propertyNameOf(node);
      if (key && /^t\d+$/.test(key)) this.copier.change(node, this.temporary(key));
    });
    const blocks = new Map<number, Part[]>();
    let label = 0;
    for (const { test, consequent } of choice.cases) {
      blocks.set((label = numberIn(test) ?? label), blocks.get(label) ?? []);
      for (const part of partsOf(consequent)) {
        const place = numberIn(this.storedIn(part, 'prev'));
        if (place === undefined) blocks.get(label)?.push(part);
        else blocks.set((label = place), blocks.get(label) ?? []);
      }
    }
    for (const [at, parts] of blocks)
      this.addBlock(
        at,
        parts,
        this.ranges.some(({ rescue }) => rescue === at),
      );
    return this;
  }

  private temporary(key: string): string {
    if (!this.names.has(key)) {
      this.temporaries.push(freshName(`temp${key.slice(1)}`, this.copier.of(this.site.machine)));
      this.names.set(key, this.temporaries.at(-1) as string);
    }
    return this.names.get(key) as string;
  }

  private isPart(node: Node | null | undefined, word: Word): boolean {
    return this.isState(holderOf(node, word) ?? holderOf(node, NAMES[word]));
  }

  private storedIn({ kind, node }: Part, word: Word): Node | undefined {
    const isStore = kind === 'effect' && node.type === 'AssignmentExpression';
    return isStore && this.isPart(node.left, word) ? node.right : undefined;
  }

  private given(node: Node | null, word: Word): readonly Node[] | undefined {
    return node?.type === 'CallExpression' && this.isPart(node.callee, word)
      ? node.arguments
      : undefined;
  }

  protected isSent(node: Node): boolean {
    return this.isPart(node, 'sent') || this.isState(callOf(node, 'catch')?.[0]);
  }

  protected read(parts: readonly Part[]): Item[] {
    const items: Item[] = [];
    for (const [index, part] of parts.entries()) {
      if (part.kind === 'return') return [...items, ...this.order(part.node)];
      const [next, rest] = [this.storedIn(part, 'next'), parts.slice(index + 1)];
      const { node } = part;
      if (next) return [...items, ...this.departure(next, rest)];
      if (node.type === 'IfStatement' && this.steers(node)) {
        return [...items, ...this.choose(node.test, ...this.branchesOf(node), rest)];
      }
      items.push(this.plain(part));
    }
    return items;
  }

  private departure(next: Node, rest: readonly Part[]): Item[] {
    if (rest[0]?.node?.type === 'BreakStatement') return this.target(next);
    const end = rest.findIndex(({ kind }) => kind !== 'effect');
    expectThat(rest[end]?.kind === 'return');
    return [...this.read(rest.slice(0, end)), ...this.wait(rest[end]?.node)];
  }

  private target(next: Node): Item[] {
    if (next.type !== 'ConditionalExpression') return [jump(numberIn(next) ?? Number.NaN)];
    const { test } = next;
    const [yes, no] = [this.target(next.consequent), this.target(next.alternate)];
    const sides =
      test.type === 'BinaryExpression' && test.operator === '===' ? [test.left, test.right] : [];
    const [subject, value] = sides[0]?.type === 'Literal' ? sides.reverse() : sides;
    if (!subject || value?.type !== 'Literal')
      return [{ kind: 'if', test: this.testOf(test), yes, no: [] }, ...no];
    // A row of comparisons was a switch.
    const choice = { kind: 'switch', subject: this.copier.of(subject), end: Number.NaN } as const;
    const [later] = no;
    const others = later?.kind === 'switch' && later.subject === choice.subject ? later.cases : [];
    const cases = [{ test: this.copier.of(value), body: yes }, ...others];
    return [{ ...choice, cases }, ...no.slice(Number(others.length > 0))];
  }

  private order(node: Node | null): Item[] {
    if (node?.type === 'ConditionalExpression')
      return this.choose(node.test, returnOf(node.consequent), returnOf(node.alternate), []);
    if (this.isState(callOf(node, 'stop')?.[0])) return [this.returning(null)];
    if (this.given(node, 'finish')) return [jump(FINISHED)];
    const [how, value] = this.given(node, 'abrupt') ?? [];
    if (how)
      return numberIn(how) === 2 || stringValueOf(how) === 'return'
        ? [this.returning(value)]
        : this.target(value ?? how);
    const [source, name] = this.given(node, 'delegateYield') ?? [];
    const key = stringValueOf(name);
    expectThat(source && this.site.word === 'yield');
    if (key) return [effect(`${this.temporary(key)} = yield* (${this.copier.of(source)})`)];
    return this.wait(argumentsOf(this.site.context, source, 'values')?.[0] ?? source, true);
  }
}

export function readRegeneratorCases(site: MachineSite, table: Node | undefined): Blocks {
  return new Reader(site).readAll(table);
}
