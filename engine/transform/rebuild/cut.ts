// Cuts code out of a bundle, and finds what it needs of the rest.
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { type TextEdit, sliceWith } from '../../code/edit.ts';
import { loadOf } from '../../code/modules/syntax.ts';
import { parentOf } from '../../code/parents.ts';
import { contains } from '../../code/spans.ts';
import { type Node, walk } from '../../code/walk.ts';
import type { Deployed } from './deployed/deployed.ts';
import type { Piece } from './deployed/pieces.ts';
import type { Tracer } from './deployed/trace.ts';

/** Turns the path of a module among the sources into the text of an import of it. */
export type Spell = (target: string) => string;

export class Cut {
  /** What the code uses and does not declare, with each use. */
  readonly needs = new Map<Binding, Node[]>();
  /** Each `import()` of another chunk, with the module that answers for it once that is known. */
  readonly chunks = new Map<Node, string | undefined>();
  private readonly tracer: Tracer;
  private readonly pieces = new Set<Piece>();
  private readonly preloads: Node[] = [];

  constructor(tracer: Tracer) {
    this.tracer = tracer;
  }

  get isEmpty(): boolean {
    return this.pieces.size === 0;
  }

  get runsFactory(): boolean {
    return [...this.pieces].some(({ node }) => this.tracer.isFactory(node));
  }

  has(binding: Binding): boolean {
    const piece = this.tracer.pieceOf(binding);
    return piece !== undefined && this.pieces.has(piece);
  }

  add(pieces: readonly Piece[]): void {
    const added = pieces.filter((piece) => !this.pieces.has(piece));
    for (const piece of added) this.pieces.add(piece);
    for (const { node } of added) this.read(node);
  }

  /** Notes what an expression needs. */
  read(root: Node): void {
    const load = this.tracer.isFactory(root) ? bindingOf(root.params[2]) : undefined;
    walk(root, (node) => {
      if (node.type === 'ImportExpression' && loadOf(node)) this.notePreloads(node);
      if (this.preloads.includes(node)) return false;
      const binding = bindingOf(node);
      const declared = binding?.defs[0]?.name;
      if (!binding || !declared || declared === node) return true;
      if (!contains(root, declared)) this.need(binding, node);
      else if (binding === load) this.note(binding, node);
      return true;
    });
  }

  /** Vite lists the files to load beside a chunk, and those are built anew. */
  private notePreloads(load: Node): void {
    this.chunks.set(load, undefined);
    const call = parentOf(parentOf(load));
    const list = call?.type === 'CallExpression' ? call.arguments[1] : undefined;
    if (list && parentOf(load)?.type === 'ArrowFunctionExpression') this.preloads.push(list);
  }

  private need(binding: Binding, use: Node): void {
    if (this.has(binding)) return;
    const { tracer } = this;
    const piece = tracer.pieceOf(binding);
    const isShared =
      binding.kind === 'import' || tracer.isWebpackRequire(binding) || tracer.membersOf(binding);
    // What the bundler wrote has no module of its own, so it comes along.
    if (piece && !isShared && tracer.isGlue(binding)) this.add([piece, ...this.settersOf(binding)]);
    else this.note(binding, use);
  }

  private note(binding: Binding, use: Node): void {
    if (this.needs.has(binding)) this.needs.get(binding)?.push(use);
    else this.needs.set(binding, [use]);
  }

  private settersOf({ references }: Binding): Piece[] {
    return references
      .filter((reference) => reference.isWrite())
      .flatMap(({ identifier }) => this.tracer.pieceAt(identifier) ?? [])
      .filter(({ owner }) => !owner);
  }

  textOf(node: Node, spell: Spell): string {
    const { bundle }: Deployed = this.tracer.deployedAt(node);
    const edits: TextEdit[] = this.preloads.map(({ start, end }) => ({ start, end, text: '[]' }));
    for (const [load, target] of this.chunks) {
      const { start, end } = loadOf(load) ?? load;
      if (target !== undefined) edits.push({ start, end, text: spell(target) });
    }
    return sliceWith(bundle.text, node, edits);
  }

  /** The pieces as statements, in their deployed order. A function of webpack's table is run. */
  format(spell: Spell, webpackRequire: string): string[] {
    return [...this.pieces]
      .sort((a, b) => a.start - b.start)
      .map(({ node }) => {
        const text = this.textOf(node, spell);
        const parent = parentOf(node);
        if (parent?.type === 'VariableDeclaration') return `${parent.kind} ${text};`;
        if (this.tracer.isFactory(node)) {
          const lead = parent?.type === 'Property' && parent.method ? 'function ' : '';
          // Loaders of styles tell their sheets apart by it.
          const id = JSON.stringify(this.tracer.idOfFactory(node));
          const named = /\.push\(\[[\w$]+\.id?,/.test(text)
            ? `module.id = module.i = ${id};\n`
            : '';
          return `${named}(${lead}${text}).call(module.exports, module, module.exports, ${webpackRequire});`;
        }
        return /(Statement|Declaration)$/.test(node.type) ? text : `(${text});`;
      });
  }
}
