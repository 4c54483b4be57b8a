import { type TextEdit, applyTextEdits, sliceWith } from '../../../code/edit.ts';
import { holdsJsx, pragmasOf } from '../../../code/jsx-pragma.ts';
import { parentOf } from '../../../code/parents.ts';
import { type ParsedSource, tryParse } from '../../../code/parse.ts';
import type { Node } from '../../../code/walk.ts';
import { listStatement } from '../../vendor/rewrite/module-edits.ts';
import { refuseMove } from './paths.ts';

/** Gathers the changes to one module's imports, exports and code, and then prints it. */
export class ModuleEditor {
  readonly source: ParsedSource;
  readonly edits: TextEdit[] = [];
  /** Statements for just after the imports, and for the end. */
  readonly opening: string[] = [];
  readonly closing: string[] = [];
  readonly exports = new Set<string>();
  readonly #imports = new Map<string, Set<string>>();
  readonly #dropped = new Map<Node, Set<Node>>();
  readonly #unloaded = new Set<Node>();
  #banner = '';

  constructor(source: ParsedSource) {
    this.source = source;
  }

  /** Without an item, the module is imported for its effects. */
  addImport(specifier: string, item?: string): void {
    const items = this.#imports.get(specifier) ?? new Set();
    this.#imports.set(specifier, item === undefined ? items : items.add(item));
  }

  /** Takes a name out of an import or export list. An emptied import stays if it `mustLoad`. */
  dropClause(clause: Node, mustLoad = true): void {
    const statement = parentOf(clause) as Node;
    this.#dropped.set(statement, (this.#dropped.get(statement) ?? new Set()).add(clause));
    if (!mustLoad) this.#unloaded.add(statement);
  }

  /** Makes the file compile JSX as one with these comments does. */
  needJsx(pragmas: readonly string[]): void {
    const { file, program } = this.source;
    if (!/\.[jt]sx$/.test(file)) refuseMove(`${file} cannot hold JSX. Choose a .jsx or .tsx file.`);
    const own = pragmasOf(this.source);
    if (own.join() === pragmas.join()) return;
    if (own.length > 0 || holdsJsx(program))
      refuseMove(`${file} compiles its JSX to other calls. Choose a new file.`);
    this.#banner = pragmas.map((pragma) => `${pragma}\n`).join('');
  }

  print(): string {
    const { file, text, program } = this.source;
    const lists = [...this.#dropped].map(([statement, gone]) => this.#without(statement, gone));
    const imports = [...this.#imports].map(([from, items]) =>
      listStatement('import', [...items], from),
    );
    const closing = [...this.closing];
    if (this.exports.size > 0) closing.push('', listStatement('export', [...this.exports]));
    const firstCode = program.body.findIndex(
      (node) => !('source' in node && node.source) && !('directive' in node && node.directive),
    );
    const lastLink = firstCode < 0 ? program.body.at(-1) : program.body[firstCode - 1];
    // A pragma counts only ahead of all code.
    const lastPragma = pragmasOf(this.source).at(-1);
    const pragmasEnd = lastPragma ? text.indexOf(lastPragma) + lastPragma.length : undefined;
    const at = lastLink?.end ?? pragmasEnd ?? program.hashbang?.end ?? 0;
    const newline = text.includes('\r\n') ? '\r\n' : '\n';
    const insert = (start: number, lines: readonly string[]): TextEdit[] => {
      if (lines.length === 0) return [];
      const block = start === 0 ? `${lines.join('\n')}\n` : `\n${lines.join('\n')}`;
      return [{ start, end: start, text: block.replace(/\r?\n/g, newline) }];
    };
    const edits = [...this.edits, ...lists];
    const after = edits.find(({ start, end }) => start < at && at < end)?.end ?? at;
    const opened = applyTextEdits(text, [
      ...insert(after, [...imports, ...this.opening]),
      ...edits,
    ]);
    const ending = ['', ...closing, ''].join('\n').replace(/\r?\n/g, newline);
    const body = closing.length > 0 ? (opened.trimEnd() + ending).trimStart() : opened;
    const printed = this.#banner + body;
    const outcome = tryParse(file, printed, { sourceType: 'module' });
    if (outcome.ok) return printed;
    return refuseMove(
      `${file} would not parse: ${outcome.fault.message} Choose a file of the code's own language.`,
    );
  }

  #without(statement: Node, gone: ReadonlySet<Node>): TextEdit {
    const { text } = this.source;
    const { start, end } = statement;
    const clauses: readonly Node[] = 'specifiers' in statement ? statement.specifiers : [];
    const kept = clauses.filter((clause) => !gone.has(clause));
    const from = 'source' in statement ? statement.source : undefined;
    if (kept.length === 0 && (!from || this.#unloaded.has(statement))) {
      const { body } = this.source.program;
      const before = body[body.findIndex((node) => node === statement) - 1];
      const takesLine =
        before?.type === 'ImportDeclaration' && !text.slice(before.end, start).trim();
      return { start: takesLine ? before.end : start, end, text: '' };
    }
    const isNamed = ({ type }: Node): boolean => /^(Import|Export)Specifier$/.test(type);
    const named = kept.filter(isNamed).map((clause) => sliceWith(text, clause));
    const items = kept.filter((clause) => !isNamed(clause)).map((one) => sliceWith(text, one));
    if (named.length > 0) items.push(`{ ${named.join(', ')} }`);
    const keyword = /^(import|export)(\s+type\b(?!\s*(,|from\b)))?/.exec(text.slice(start, end));
    const tail = from ? text.slice(from.start, end) : '';
    if (kept.length === 0) return { start, end, text: `import ${tail}` };
    return {
      start,
      end,
      text: `${keyword?.[0]} ${items.join(', ')}${from ? ` from ${tail}` : ';'}`,
    };
  }
}
