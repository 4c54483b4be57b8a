// What reading the cases of a machine has in common, whichever runtime it is for.
import { bindingOf } from '../../../../code/bindings.ts';
import { type FunctionNode, type Node } from '../../../../code/walk.ts';
import type { LiftContext } from '../../lift.ts';
import {
  type Copier,
  type Part,
  expectThat,
  freshName,
  partsOf,
  textOfPart,
  walkOwn,
} from '../reading.ts';
import {
  type Blocks,
  type Code,
  type Item,
  type Range,
  type Test,
  effect,
  leaves,
  opposite,
} from './flow.ts';

export interface MachineSite {
  readonly machine: FunctionNode;
  readonly copier: Copier;
  readonly context: LiftContext;
  readonly word: 'await' | 'yield';
}

const OPPOSITES: Readonly<Record<string, string>> = {
  '===': '!==',
  '!==': '===',
  '==': '!=',
  '!=': '==',
};

export abstract class MachineReader implements Blocks {
  readonly blocks = new Map<number, Item[]>();
  readonly ranges: Range[] = [];
  readonly caught = new Map<number, string>();
  readonly temporaries: string[] = [];
  protected readonly site: MachineSite;
  protected readonly copier: Copier;
  /** What the block that was read last ends by waiting for. */
  private waited: string | undefined;

  constructor(site: MachineSite) {
    this.site = site;
    this.copier = site.copier;
  }

  /** Whether an expression reads what a yield or a catch was sent. */
  protected abstract isSent(node: Node): boolean;

  protected abstract read(parts: readonly Part[]): Item[];

  protected isState(node: Node | null | undefined): boolean {
    return !!bindingOf(node) && bindingOf(node) === bindingOf(this.site.machine.params[0]);
  }

  /** Whether a statement returns or names the state. */
  protected steers(node: Node): boolean {
    let steers = false;
    walkOwn(
      node,
      (inner) => {
        steers ||= inner.type === 'ReturnStatement' || this.isState(inner);
        return !this.isSent(inner);
      },
      true,
    );
    return steers;
  }

  protected wait(value: Node | null | undefined, isDelegating = false): Item[] {
    const { word } = this.site;
    expectThat(!this.waited && (word === 'yield' || !isDelegating));
    const operand = value ? ` (${this.copier.of(value)})` : word === 'await' ? ' undefined' : '';
    this.waited = `${word}${isDelegating ? '*' : ''}${operand}`;
    return [];
  }

  protected addBlock(label: number, written: readonly Part[], isCatch: boolean): void {
    let parts = written;
    let sent: Node | undefined;
    if (parts[0]?.node)
      walkOwn(parts[0].node, (node) => void (sent ??= this.isSent(node) ? node : undefined), true);
    const first = parts[0]?.kind === 'effect' ? parts[0].node : undefined;
    if (isCatch && sent) {
      const isStored = first?.type === 'AssignmentExpression' && first.right === sent;
      const name = isStored ? this.copier.of(first.left) : '';
      const isPlain = /^[\w$]+$/.test(name);
      if (first !== sent)
        this.caught.set(
          label,
          isPlain ? name : freshName('error', this.copier.of(this.site.machine)),
        );
      if (isPlain || first === sent) parts = parts.slice(1);
      else this.copier.change(sent, this.caught.get(label) ?? '');
    } else if (this.waited && sent) {
      this.copier.change(sent, `(${this.waited})`);
    } else if (this.waited) {
      [...this.blocks.values()].at(-1)?.push(effect(this.waited));
    }
    this.waited = undefined;
    this.blocks.set(label, this.read(parts));
  }

  protected testOf(node: Node): Test {
    const { copier } = this;
    const holds = copier.of(node);
    if (node.type === 'UnaryExpression' && node.operator === '!')
      return { holds, fails: copier.of(node.argument) };
    const turned = node.type === 'BinaryExpression' && OPPOSITES[node.operator];
    return {
      holds,
      fails: turned
        ? `(${copier.of(node.left)}) ${turned} (${copier.of(node.right)})`
        : `!(${holds})`,
    };
  }

  /** The way that waits comes last, so that the next block follows it. */
  protected choose(
    test: Node,
    yes: readonly Part[],
    no: readonly Part[],
    rest: readonly Part[],
  ): Item[] {
    const condition = this.testOf(test);
    const first = this.read(yes);
    const yesWaits = !!this.waited;
    const waited = this.waited;
    this.waited = undefined;
    const second = this.read(yesWaits ? [...no, ...rest] : no);
    if (yesWaits) {
      expectThat(!this.waited && leaves(second));
      this.waited = waited;
      return [{ kind: 'if', test: opposite(condition), yes: second, no: [] }, ...first];
    }
    if (!this.waited)
      return [{ kind: 'if', test: condition, yes: first, no: second }, ...this.read(rest)];
    expectThat(leaves(first));
    return [{ kind: 'if', test: condition, yes: first, no: [] }, ...second];
  }

  protected branchesOf(node: Node & { type: 'IfStatement' }): [Part[], Part[]] {
    const partsIn = (arm: Node | null): Part[] =>
      partsOf(arm?.type === 'BlockStatement' ? arm.body : arm ? [arm] : []);
    return [partsIn(node.consequent), partsIn(node.alternate)];
  }

  protected returning(node: Node | null | undefined): Code {
    return {
      kind: 'code',
      pieces: [textOfPart(this.copier, { kind: 'return', node: node ?? null })],
      leaves: true,
    };
  }

  protected plain(part: Part & { node: Node }): Code {
    if (part.kind === 'effect') return effect(this.copier.of(part.node));
    return {
      kind: 'code',
      pieces: [textOfPart(this.copier, part)],
      leaves: part.node.type === 'ThrowStatement',
    };
  }
}
