import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { isExportedDeclaration } from '../../../code/hazards.ts';
import { type TextEdit, sliceWith } from '../../../code/edit.ts';
import { relativeSpecifier, respell } from '../../../code/modules/specifiers.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import type { Node } from '../../../code/walk.ts';
import { importAgain } from '../../vendor/move/vendor-module.ts';
import { checkedModule, listStatement } from '../../vendor/rewrite/module-edits.ts';
import { spanAt } from '../../../code/spans.ts';
import { moduleMarker } from '../classic.ts';
import { editsForMove, marginsOf } from '../slices.ts';
import type { Unit } from './graph.ts';
import { type PackageIndex, addIndexes } from './package-index.ts';
import { scheduleImports } from './schedule.ts';

export interface Piece {
  readonly file: string;
  readonly units: readonly Unit[];
  /** It may run at any time before its first use. */
  readonly isConstant?: boolean;
  /** Set where it should be reached through its package's index. */
  readonly packageName?: string;
}

export function statementOf(
  source: ParsedSource,
  { node }: Unit,
  file: string,
  edits: readonly TextEdit[] = [],
): string {
  const code = sliceWith(source.text, node, [...edits, ...editsForMove(node, source.file, file)]);
  const parent = parentOf(node);
  const statement = parent?.type === 'VariableDeclaration' ? parent : node;
  const isFirst = parent?.type !== 'VariableDeclaration' || parent.declarations[0] === node;
  const lead = isFirst ? commentsBefore(source, statement.start) : '';
  if (parent?.type === 'VariableDeclaration') return `${lead}${parent.kind} ${code};`;
  if (/^(Function|Class)Declaration$/.test(node.type)) return `\n${lead}${code}\n`;
  return `${lead}${code}${code.endsWith(';') ? '' : ';'}`;
}

/** The comments that stand right before a place, such as a licence. The file's banner is not one. */
export function commentsBefore({ text, comments, program }: ParsedSource, offset: number): string {
  if (offset === program.body[0]?.start) return '';
  let start = offset;
  for (;;) {
    let at = start - 1;
    while (/\s/.test(text[at] ?? '')) at--;
    const comment = spanAt(comments, at);
    if (!comment) return text.slice(start, offset);
    start = comment.start;
  }
}

/** `import { a } from "x"` for all that a file takes from outside the bundle. */
function outerImports(source: ParsedSource, used: readonly Binding[], file: string): string[] {
  const named = new Map<Node, Binding[]>();
  const lines: string[] = [];
  for (const binding of used.filter(({ kind }) => kind === 'import')) {
    const { node, parent } = binding.defs[0] ?? {};
    if (node?.type !== 'ImportSpecifier' || !parent) lines.push(importAgain(source, binding, file));
    else named.set(parent, [...(named.get(parent) ?? []), binding]);
  }
  for (const [declaration, bindings] of named) {
    if (declaration.type !== 'ImportDeclaration') continue;
    const items = bindings.flatMap(({ defs }) =>
      defs.map(({ node }) => sliceWith(source.text, node, [])),
    );
    lines.push(
      listStatement('import', items, respell(declaration.source.value, source.file, file)),
    );
  }
  return lines;
}

/** The entry keeps every link to other files, in order, so that they still run before all else. */
function entryLinks(source: ParsedSource, used: ReadonlySet<Binding>): string[] {
  return source.program.body.flatMap((node) => {
    if (!('source' in node) || !node.source) return [];
    if (node.type !== 'ImportDeclaration' || node.attributes?.length)
      return [sliceWith(source.text, node, [])];
    const bindings = [...used].filter(({ defs }) => defs[0]?.parent === node);
    const lines = outerImports(source, bindings, source.file);
    return lines.length > 0 ? lines : [listStatement('import', [], node.source.value)];
  });
}

/** The text of each piece. They run in the order given, and the last is the entry. */
export function printPieces(
  source: ParsedSource,
  pieces: readonly Piece[],
  directive: string,
  claimIndex: (packageName: string) => string,
): Map<string, string> {
  const entry = pieces.length - 1;
  const homes = new Map(
    pieces.flatMap(({ units }, index) =>
      units.flatMap(({ declares }) => [...declares].map((one) => [one, index] as const)),
    ),
  );
  const exportLists = source.program.body.filter(
    (node) => node.type === 'ExportNamedDeclaration' && !node.declaration && !node.source,
  );
  const declared = [...homes.keys()].filter(isExportedDeclaration);
  const uses = pieces.map(({ units }, index) => {
    const inCode = units.flatMap((unit) => [...unit.uses]);
    return new Set(
      index === entry ? [...inCode, ...declared, ...exportLists.flatMap(listedIn)] : inCode,
    );
  });
  const foreign = uses.map((used, index) =>
    [...used].filter((one) => (homes.get(one) ?? index) !== index),
  );
  const needs = foreign.map((used) => new Set(used.map((one) => homes.get(one) ?? entry)));
  const inert = new Set(pieces.flatMap(({ isConstant }, index) => (isConstant ? [index] : [])));
  const { imports, indexes } = addIndexes({
    packages: pieces.map(({ packageName }) => packageName),
    needs,
    imports: scheduleImports(needs, inert),
    inert,
  });
  const files = [
    ...pieces.map(({ file }) => file),
    ...indexes.map(({ packageName }) => claimIndex(packageName)),
  ];
  const shared = new Set(foreign.flat());
  const namesFrom = (from: readonly number[], users: Iterable<number>): string[] => {
    const used = new Set([...users].flatMap((user) => foreign[user] ?? []));
    return [...used]
      .filter((one) => from.includes(homes.get(one) ?? entry))
      .map(({ name }) => name);
  };
  const printIndex = ({ members, users }: PackageIndex, place: number): [string, string] => {
    const file = files[pieces.length + place] ?? '';
    const lines = members.map((member) =>
      listStatement(
        'export',
        namesFrom([member], users),
        relativeSpecifier(file, files[member] ?? ''),
      ),
    );
    return [file, `${lines.join('\n')}\n`];
  };

  const print = ({ file, units }: Piece, index: number): string => {
    const used = uses[index] ?? new Set();
    const inner = (imports[index] ?? []).map((other) => {
      const isGathered = indexes.some((one) => one.users.has(index) && one.members.includes(other));
      const from = indexes[other - pieces.length]?.members ?? (isGathered ? [] : [other]);
      const names = namesFrom(from, [index]);
      return listStatement('import', names, relativeSpecifier(file, files[other] ?? ''));
    });
    const code = units.map((unit) => statementOf(source, unit, file));
    if (index !== entry) {
      const offered = units
        .flatMap(({ declares }) => [...declares])
        .filter((one) => shared.has(one));
      const exports = listStatement(
        'export',
        offered.map(({ name }) => name),
      );
      return [
        ...outerImports(source, [...used], file),
        ...inner,
        '',
        ...code,
        '',
        exports,
        '',
      ].join('\n');
    }
    const exports = exportLists.map((node) => sliceWith(source.text, node, []));
    if (declared.length > 0)
      exports.push(
        listStatement(
          'export',
          declared.map(({ name }) => name),
        ),
      );
    if (exports.length === 0) exports.push(moduleMarker(source));
    const { banner, trailer } = marginsOf(source);
    return [
      banner + directive,
      ...entryLinks(source, used),
      ...inner,
      '',
      ...code,
      ...exports,
      trailer,
    ].join('\n');
  };
  return new Map([
    ...pieces.map(
      (piece, index) => [piece.file, checkedModule(piece.file, print(piece, index))] as const,
    ),
    ...indexes.map(printIndex),
  ]);
}

function listedIn(list: Node): Binding[] {
  const specifiers = list.type === 'ExportNamedDeclaration' ? list.specifiers : [];
  return specifiers.flatMap(({ local }) => bindingOf(local) ?? []);
}
