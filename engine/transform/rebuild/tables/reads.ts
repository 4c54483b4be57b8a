// How deployed code in a table reaches other modules.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { type TextEdit, sliceWith } from '../../../code/edit.ts';
import { contains } from '../../../code/spans.ts';
import { soleValueOf } from '../../../code/values.ts';
import { type Node, propertyNameOf, walk } from '../../../code/walk.ts';
import { idOf } from '../../modules/tables/find.ts';
import type { Tracer } from '../deployed/trace.ts';
import type { Unit } from './units.ts';

export interface Read {
  readonly id: string;
  /** None for the whole module. */
  readonly key?: string;
}

const MAX_STEPS = 6;

export class Reader {
  private readonly tracer: Tracer;
  private readonly contexts: ReadonlySet<Binding | undefined>;

  /** `turbopack` are the units whose first parameter loads modules. */
  constructor(tracer: Tracer, turbopack: readonly Unit[]) {
    this.tracer = tracer;
    this.contexts = new Set(turbopack.map(({ factory }) => bindingOf(factory?.params[0])));
  }

  isLoader(node: Node): boolean {
    const binding = bindingOf(node);
    if (!binding) return false;
    return this.contexts.size > 0
      ? this.contexts.has(binding)
      : this.tracer.isWebpackRequire(binding);
  }

  /** The module, and the export of it, that an expression holds. */
  readOf(node: Node | undefined, steps = MAX_STEPS): Read | undefined {
    if (!node || steps === 0) return undefined;
    if (node.type === 'MemberExpression') {
      const read = this.readOf(node.object, steps - 1);
      const key = propertyNameOf(node);
      if (read?.key === 'default' && key === 'a') return read;
      return read && read.key === undefined && key !== undefined ? { ...read, key } : undefined;
    }
    if (node.type !== 'CallExpression') return this.readOf(soleValueOf(bindingOf(node)), steps - 1);
    const { callee, arguments: given } = node;
    const method = 'object' in callee && this.isLoader(callee.object) && propertyNameOf(callee);
    const id = idOf(given[0]);
    if (id !== undefined && (this.isLoader(callee) || method === 'i' || method === 'r'))
      return { id: String(id) };
    if (method === 'n' || method === 't') {
      const read = this.readOf(given[0], steps - 1);
      return read && method === 'n' ? { ...read, key: 'default' } : read;
    }
    // The getter that webpack's `n` gives is called.
    const read = given.length === 0 ? this.readOf(callee, steps - 1) : undefined;
    return read?.key === 'default' ? read : undefined;
  }

  /** An expression as it can stand in any file of a table. Undefined if it needs other variables. */
  codeOf(root: Node, steps = MAX_STEPS): string | undefined {
    const edits: TextEdit[] = [];
    let isClosed = steps > 0;
    walk(root, (node) => {
      const binding = bindingOf(node);
      const declared = binding?.defs[0]?.name;
      if (!isClosed || !declared || (root !== node && contains(root, declared))) return isClosed;
      const value = soleValueOf(binding);
      const inner = value && this.codeOf(value, steps - 1);
      const text = this.isLoader(node)
        ? 'require'
        : inner && (node === root ? inner : `(${inner})`);
      if (text) edits.push({ start: node.start, end: node.end, text });
      else isClosed = false;
      return isClosed;
    });
    return isClosed ? sliceWith(this.tracer.deployedAt(root).bundle.text, root, edits) : undefined;
  }
}
