// The small edits by which a source may differ from the one that was built.
import { minifySync, transformSync } from 'rolldown/utils';
import { bindingOf } from '../../engine/code/bindings.ts';
import { type TextEdit, applyTextEdits } from '../../engine/code/edit.ts';
import { findAncestor, parentOf } from '../../engine/code/parents.ts';
import { type Node, isFunction, walk } from '../../engine/code/walk.ts';
import type { MappedSource } from '../../engine/transform/rebuild/bundles.ts';
import { isType, leafOf } from '../../engine/transform/rebuild/fit/leaves.ts';
import { isLive } from '../../engine/transform/rebuild/fit/live.ts';
import type { Pairing } from '../../engine/transform/rebuild/fit/pairing.ts';

export interface Stale extends TextEdit {
  readonly kind: string;
  readonly source: MappedSource;
}

const OTHER_OPERATOR: Record<string, string> = {
  '+': '-',
  '-': '+',
  '*': '/',
  '/': '*',
  '<': '<=',
  '>': '<',
  '<=': '>=',
  '>=': '>',
  '===': '!==',
  '!==': '===',
  '&&': '||',
  '||': '&&',
  '+=': '-=',
};

/** Where it can, an edit keeps its length: a shift of the text would give it away. */
function editAt(node: Node, text: string): (TextEdit & { kind: string }) | undefined {
  const { start, end } = node;
  const written = text.slice(start, end);
  const other = 'operator' in node && 'left' in node && OTHER_OPERATOR[node.operator];
  if (other) {
    const at = text.indexOf(node.operator, node.left.end);
    return { kind: 'operator', start: at, end: at + node.operator.length, text: other };
  }
  if (node.type === 'UnaryExpression' && node.operator === '!')
    return { kind: 'dropped !', start, end: start + 1, text: ' ' };
  if (node.type === 'ExpressionStatement' && !node.directive)
    return {
      kind: 'dropped statement',
      start,
      end,
      text: written.replace(/./g, ' ').replace(' ', ';'),
    };
  if (node.type === 'CallExpression') {
    const [a = '', b = ''] = node.arguments.map((one) => text.slice(one.start, one.end));
    const [first, second] = node.arguments;
    if (!first || !second || a === b) return undefined;
    const swapped = b + text.slice(first.end, second.start) + a;
    return { kind: 'swapped arguments', start: first.start, end: second.end, text: swapped };
  }
  const { kind, value } = leafOf(node) ?? {};
  const changed = (at: number, usual: string, spare: string): string =>
    written.slice(0, at) + (written[at] === usual ? spare : usual) + written.slice(at + 1);
  if (kind === 'property' && parentOf(node)?.type === 'MemberExpression')
    return { kind: 'property name', start, end, text: changed(written.length - 1, 'q', 'z') };
  if (node.type !== 'Literal' || 'regex' in node) return undefined;
  if (typeof value === 'number')
    return { kind: 'number', start, end, text: changed(written.length - 1, '7', '3') };
  const isPlain = typeof value === 'string' && /^\w/.test(value);
  return isPlain ? { kind: 'string', start, end, text: changed(1, 'q', 'z') } : undefined;
}

/** The edits that need a neighbour: the next statement, or another variable of the same scope. */
function movesAt(node: Node, text: string): (TextEdit & { kind: string })[] {
  const { start, end } = node;
  const parent = parentOf(node);
  if (node.type === 'ExpressionStatement' && !node.directive && parent?.type === 'BlockStatement') {
    const written = text.slice(start, end);
    const added = { kind: 'added statement', start, end, text: `${written};report();` };
    const next = parent.body[parent.body.indexOf(node) + 1];
    if (!next) return [added];
    const swapped = text.slice(next.start, next.end) + text.slice(end, next.start) + written;
    return [added, { kind: 'moved statement', start, end: next.end, text: swapped }];
  }
  const binding = node.type === 'Identifier' ? bindingOf(node) : undefined;
  const isRead = binding?.defs.every(({ name }) => name !== node);
  if (!binding || !isRead || binding.kind === 'import' || parent?.type === 'Property') return [];
  const other = binding.scope.variables.find(
    ({ name, defs }) =>
      name !== binding.name &&
      name.length === binding.name.length &&
      defs.some(({ type }) => type === 'Variable' || type === 'Parameter'),
  );
  return other ? [{ kind: 'swapped variable', start, end, text: other.name }] : [];
}

/** Edits of the flow. What is added goes at the end of a line, where it shifts no mapping. */
function reshapingsAt(node: Node, text: string): (TextEdit & { kind: string })[] {
  const { start, end } = node;
  const replaced = (
    kind: string,
    from: number,
    to: number,
    by: string,
  ): TextEdit & { kind: string } => ({
    kind,
    start: from,
    end: to,
    text: by + text.slice(from + by.length, to).replace(/./g, ' '),
  });
  const added = (kind: string, code: string): (TextEdit & { kind: string })[] =>
    /^\r?\n/.test(text.slice(end, end + 2)) ? [{ kind, start: end, end, text: `;${code}` }] : [];
  switch (node.type) {
    case 'Literal':
      return node.value === true
        ? [replaced('flag', start, end, '!1')]
        : node.value === false
          ? [replaced('flag', start, end, 'true')]
          : [];
    case 'ContinueStatement':
    case 'BreakStatement':
      return [replaced('jump', start, end, node.type === 'BreakStatement' ? ';' : 'break;')];
    case 'ReturnStatement':
      return [replaced('dropped return', start, start + 'return'.length, ';')];
    case 'AwaitExpression':
      return [replaced('dropped await', start, start + 'await'.length, '')];
    case 'IfStatement':
      return [
        replaced(
          'dropped branch',
          node.alternate ? node.consequent.end : start,
          end,
          node.alternate ? '' : ';',
        ),
      ];
    case 'VariableDeclaration': {
      const name = bindingOf(node.declarations[0]?.id)?.name;
      const isInFunction =
        parentOf(node)?.type === 'BlockStatement' && findAncestor(node, isFunction);
      return name && isInFunction ? added('added branch', `if (${name}) return;`) : [];
    }
    case 'ExpressionStatement':
      return /^(Program|BlockStatement)$/.test(parentOf(node)?.type ?? '') &&
        !text.slice(start, end).includes('\n')
        ? added('repeated statement', text.slice(start, end))
        : [];
    default:
      return [];
  }
}

/** Decided by a compiler and a minifier, and not by the fit. */
export function changesProgram({ source, ...edit }: Stale): boolean {
  const file = source.path.replace(/\.js$/, '.jsx');
  const compile = (text: string): string =>
    minifySync('module.js', transformSync(file, text).code, { module: true }).code;
  const built = compile(source.content);
  return built === '' || built !== compile(applyTextEdits(source.content, [edit]));
}

/** Only in code that was deployed: nothing can be known of the rest. */
export function listEdits(source: MappedSource, pairing: Pairing): Stale[] {
  const edits: Stale[] = [];
  walk(pairing.parsed.program, (node) => {
    if (isType(node) || /^(Import|ExportAll)/.test(node.type) || ('source' in node && node.source))
      return false;
    for (const edit of [
      editAt(node, source.content),
      ...movesAt(node, source.content),
      ...reshapingsAt(node, source.content),
    ])
      if (edit && isLive(pairing, node)) edits.push({ ...edit, source });
    return true;
  });
  return edits;
}
