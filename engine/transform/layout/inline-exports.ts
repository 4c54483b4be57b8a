import { bindingOf, bindingsOf } from '../../code/bindings.ts';
import { type TextEdit, applyTextEdits, sliceWith } from '../../code/edit.ts';
import { clauseName } from '../../code/modules/syntax.ts';
import { parentOf } from '../../code/parents.ts';
import type { ParsedSource } from '../../code/parse.ts';
import type { Node, NodeOfType } from '../../code/walk.ts';

/** The edit that exports a name where it is declared, if that statement declares nothing else. */
function exportInPlace({ local, exported }: NodeOfType<'ExportSpecifier'>): TextEdit | undefined {
  const [definition, another] = bindingOf(local)?.defs ?? [];
  const node: Node | undefined = definition?.node;
  if (!node || another) return undefined;
  const isVariable = node.type === 'VariableDeclarator' && node.id.type === 'Identifier';
  const statement = isVariable ? parentOf(node) : node;
  if (!statement || parentOf(statement)?.type !== 'Program') return undefined;
  const isAlone =
    statement.type === 'VariableDeclaration'
      ? statement.declarations.length === 1
      : /^(Function|Class)Declaration$/.test(statement.type);
  const isDefault = clauseName(exported) === 'default' && node.type === 'FunctionDeclaration';
  if (!isAlone || (!isDefault && clauseName(exported) !== clauseName(local))) return undefined;
  const { start } = statement;
  return { start, end: start, text: isDefault ? 'export default ' : 'export ' };
}

/** The module with `export` before its declarations, as people write it, and not in a list. */
export function withExportsInPlace(source: ParsedSource): string {
  bindingsOf(source);
  const { text, program } = source;
  const edits: TextEdit[] = [];
  for (const [index, list] of program.body.entries()) {
    if (list.type !== 'ExportNamedDeclaration' || list.declaration || list.source) continue;
    const left = list.specifiers.filter((specifier) => {
      const edit = exportInPlace(specifier);
      if (!edit || edits.some(({ start }) => start === edit.start)) return true;
      edits.push(edit);
      return false;
    });
    if (left.length === list.specifiers.length) continue;
    const names = left.map((specifier) => sliceWith(text, specifier)).join(', ');
    const previousEnd = program.body[index - 1]?.end ?? list.start;
    const takesGap = left.length === 0 && text.slice(previousEnd, list.start).trim() === '';
    const start = takesGap ? previousEnd : list.start;
    edits.push({ start, end: list.end, text: names && `export { ${names} };` });
  }
  return applyTextEdits(text, edits);
}
