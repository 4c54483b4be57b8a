// Writes a structured machine as statements. A jump becomes the plainest `break` or `continue`.
import type { types } from 'recast';
import { Printer, build } from '../print.ts';
import { expectThat } from '../reading.ts';
import type { Item, Jump } from './flow.ts';

type Statement = Parameters<typeof build.blockStatement>[0][number];

interface Around {
  readonly item: Item & { kind: 'loop' | 'block' | 'switch' };
  label?: string;
}

/** `i = 0; for (; …; i++)` → `for (i = 0; …; i++)` */
function withStarts(items: readonly Item[]): Item[] {
  const out: Item[] = [];
  for (const item of items) {
    const last = out.at(-1);
    const start = last?.kind === 'code' ? last.effect : undefined;
    const name = /^([\w$]+) = /.exec(start ?? '')?.[1];
    const isCounter = item.kind === 'loop' && name && item.update?.split(/[^\w$]/).includes(name);
    if (isCounter && !/\sin\s/.test(start ?? '')) out[out.length - 1] = { ...item, start };
    else out.push(item);
  }
  return out;
}

class Writer {
  readonly printer = new Printer();
  private readonly around: Around[] = [];

  block(items: readonly Item[]): types.namedTypes.BlockStatement {
    return build.blockStatement(withStarts(items).map((item) => this.statement(item)));
  }

  /** Inside kept text, a loop that is not known here may lie between. */
  private jump({ to }: Jump, needsLabel: boolean): string {
    const depth = this.around.findLastIndex(
      ({ item }) => item.end === to || (item.kind === 'loop' && item.again === to),
    );
    const target = this.around[depth];
    expectThat(target);
    const word = target.item.end === to ? 'break' : 'continue';
    const nearest = this.around.findLast(
      ({ item }) => item.kind === 'loop' || (word === 'break' && item.kind === 'switch'),
    );
    if (nearest === target && !needsLabel) return `${word};`;
    target.label ??= `${target.item.kind === 'loop' ? 'outer' : 'done'}${depth > 0 ? depth + 1 : ''}`;
    return `${word} ${target.label};`;
  }

  private within(item: Around['item'], write: () => Statement): Statement {
    const entry: Around = { item };
    this.around.push(entry);
    const made = write();
    this.around.pop();
    return entry.label ? build.labeledStatement(build.identifier(entry.label), made) : made;
  }

  private statement(item: Item): Statement {
    const { printer } = this;
    const kept = (text: string | undefined): types.namedTypes.Identifier | null =>
      text ? printer.kept(text) : null;
    switch (item.kind) {
      case 'jump':
        return printer.keptStatements(this.jump(item, false));
      case 'code':
        return printer.keptStatements(
          item.pieces.map((one) => (typeof one === 'string' ? one : this.jump(one, true))).join(''),
        );
      case 'if': {
        const [only, ...more] = item.no;
        const otherwise =
          only?.kind === 'if' && more.length === 0
            ? this.statement(only)
            : only && this.block(item.no);
        return build.ifStatement(
          printer.kept(item.test.holds),
          this.block(item.yes),
          otherwise ?? null,
        );
      }
      case 'try': {
        const handler =
          item.rescue && build.catchClause(kept(item.caught), null, this.block(item.rescue));
        return build.tryStatement(
          this.block(item.attempt),
          handler ?? null,
          item.finish ? this.block(item.finish) : null,
        );
      }
      case 'loop':
        return this.within(item, () =>
          item.update
            ? build.forStatement(
                kept(item.start),
                kept(item.test),
                kept(item.update),
                this.block(item.body),
              )
            : build.whileStatement(printer.kept(item.test ?? 'true'), this.block(item.body)),
        );
      case 'switch':
        return this.within(item, () =>
          build.switchStatement(
            printer.kept(item.subject),
            item.cases.map(({ test, body }) => build.switchCase(kept(test), this.block(body).body)),
          ),
        );
      default:
        expectThat(item.kind === 'block');
        return this.within(item, () => this.block(item.body));
    }
  }
}

export function writeStatements(items: readonly Item[]): string {
  const writer = new Writer();
  return writer.printer.print(writer.block(items)).slice(1, -1);
}
