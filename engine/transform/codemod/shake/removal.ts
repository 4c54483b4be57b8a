// Takes nodes out of their lists, so that what is left still parses and means the same.
import type { Span, TextEdit } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Node, type NodeOfType, stringValueOf } from '../../../code/walk.ts';
import { bindingsOf } from '../../../code/bindings.ts';

/** A statement that starts so would continue one before it that has no semicolon. */
const CONTINUES = /^[([`+\-/<]/;
const CANNOT_START_STATEMENT = /^(function\b|class\b|async\b|let\b|\{|\/[/*]|["'])/;
const LEGAL_COMMENT = /^!|@license|@preserve|copyright/i;

/**
 * The edits that remove statements, declarators, import specifiers and the parts of a comma
 * statement. No node may lie inside another. An import that loses all its names stays.
 */
export function editsForRemoval(source: ParsedSource, nodes: Iterable<Node>): TextEdit[] {
  bindingsOf(source);
  const gone = new Set(nodes);
  const trimmed = new Set<Node>();
  const blocks = new Set<Node>();
  for (const node of gone) {
    const parent = parentOf(node) as Node;
    if (parent.type === 'ExpressionStatement') gone.add(parent);
    else (itemsOf(parent) ? trimmed : blocks).add(parent);
    if (!trimmed.has(parent) || parent.type === 'ImportDeclaration') continue;
    if (itemsOf(parent)?.findLast((item) => !gone.has(item)) === undefined) gone.add(parent);
  }
  const commentEndingAt = new Map(source.comments.map((comment) => [comment.end, comment]));
  const context = { text: source.text, gone, commentEndingAt };
  return [
    ...[...trimmed].filter((list) => !gone.has(list)).flatMap((list) => trimList(list, context)),
    ...[...blocks].flatMap((block) => trimBlock(block, context)),
  ];
}

interface Context {
  readonly text: string;
  readonly gone: ReadonlySet<Node>;
  readonly commentEndingAt: ReadonlyMap<number, Span & { value: string }>;
}

function itemsOf(node: Node): readonly Node[] | undefined {
  if (node.type === 'VariableDeclaration') return node.declarations;
  if (node.type === 'SequenceExpression') return node.expressions;
  if (node.type !== 'ImportDeclaration') return undefined;
  return node.specifiers.filter(({ type }) => type === 'ImportSpecifier');
}

function statementsOf(block: Node | undefined): readonly Node[] {
  if (block?.type === 'SwitchCase') return block.consequent;
  return (block as NodeOfType<'BlockStatement'> | undefined)?.body ?? [];
}

function trimBlock(block: Node, context: Context): TextEdit[] {
  const { text, gone } = context;
  const edits: TextEdit[] = [];
  let kept: Node | undefined;
  let followsGap = false;
  for (const statement of statementsOf(block)) {
    if (gone.has(statement)) {
      const floor = Math.max(edits.at(-1)?.end ?? 0, kept?.end ?? block.start);
      edits.push({
        ...withOwnLines(statement, Math.min(floor, statement.start), context),
        text: '',
      });
    } else {
      if (followsGap && needsSeparator(kept, statement, text)) {
        edits.push({ ...(edits.pop() as TextEdit), text: ';' });
      }
      kept = statement;
    }
    followsGap = gone.has(statement);
  }
  return edits;
}

function needsSeparator(before: Node | undefined, after: Node, text: string): boolean {
  const mayBecomeDirective =
    after.type === 'ExpressionStatement' && stringValueOf(after.expression) !== undefined;
  if (mayBecomeDirective) return true;
  return !!before && text[before.end - 1] !== ';' && CONTINUES.test(text[after.start] ?? '');
}

/** Widens a statement that has its lines to itself, to those lines and the comment above it. */
function withOwnLines(statement: Span, floor: number, { text, commentEndingAt }: Context): Span {
  const lineStartOf = (offset: number): number | undefined => {
    let start = offset;
    while (start > floor && ' \t'.includes(text[start - 1] as string)) start--;
    return start >= floor && (start === 0 || text[start - 1] === '\n') ? start : undefined;
  };
  let start = lineStartOf(statement.start);
  const rest = /^[ \t]*\r?\n/.exec(text.slice(statement.end, statement.end + 80));
  if (start === undefined || !rest) return { start: statement.start, end: statement.end };
  for (;;) {
    const comment = commentEndingAt.get(start - (text[start - 2] === '\r' ? 2 : 1));
    const isOwn = comment && !LEGAL_COMMENT.test(comment.value) && text[comment.start] === '/';
    const above: number | undefined = isOwn ? lineStartOf(comment.start) : undefined;
    if (above === undefined) return { start, end: statement.end + rest[0].length };
    start = above;
  }
}

function trimList(list: Node, { text, gone }: Context): TextEdit[] {
  const items = itemsOf(list) ?? [];
  const last = items.at(-1) as Node;
  const isSequence = list.type === 'SequenceExpression';
  // Parentheses are not in the tree, so the commas are the only safe places to cut.
  const cutAfter = (index: number): number => {
    const item = items[index] as Node;
    if (item !== last) return findComma(text, item.end);
    return isSequence ? list.end : last.end;
  };
  const start = isSequence ? list.start : (items[0] as Node).start;
  const firstKept = items.findIndex((item) => !gone.has(item));
  if (firstKept < 0)
    return [{ start, end: findComma(text, last.end, '}'), text: '' }, ...trailingComma(text, last)];

  const edits: TextEdit[] = [];
  if (firstKept > 0) {
    let end = cutAfter(firstKept - 1) + 1;
    while (/\s/.test(text[end] as string)) end++;
    const opening = text.slice(end, end + 9);
    const isUnsafe = CANNOT_START_STATEMENT.test(opening) || CONTINUES.test(opening);
    edits.push({ start, end, text: isSequence && isUnsafe ? '0,' : spaceAfterWord(text, start) });
  }
  const statement = isSequence ? (parentOf(list) as Node) : list;
  const isOpen = list.type !== 'ImportDeclaration' && text[statement.end - 1] !== ';';
  items.forEach((item, index) => {
    if (index < firstKept || !gone.has(item)) return;
    const end = cutAfter(index);
    edits.push({
      start: cutAfter(index - 1),
      end,
      text: isOpen && end === statement.end ? ';' : '',
    });
  });
  return edits;
}

function spaceAfterWord(text: string, offset: number): string {
  return /\w/.test(text[offset - 1] ?? '') ? ' ' : '';
}

function trailingComma(text: string, last: Node): TextEdit[] {
  const start = findComma(text, last.end, '}');
  return text[start] === ',' ? [{ start, end: start + 1, text: '' }] : [];
}

/** The next comma, or `stop`, outside comments. Only brackets and blanks may lie before it. */
function findComma(text: string, from: number, stop = ','): number {
  let offset = from;
  while (offset < text.length && text[offset] !== ',' && text[offset] !== stop) {
    if (text.startsWith('/*', offset)) offset = text.indexOf('*/', offset + 2) + 2;
    else if (text.startsWith('//', offset)) offset = text.indexOf('\n', offset) + 1 || text.length;
    else offset++;
  }
  return offset;
}
