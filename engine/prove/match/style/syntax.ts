// The grammar of CSS Syntax Level 3, which knows no property and no selector. It keeps every token
// but comments, so that what a browser would throw away still counts.
import { ident, tokenTypes as T, tokenize } from 'css-tree';
import type { Span } from '../../../code/edit.ts';

/** A token, or a bracket or function with what it holds. */
export interface Part extends Span {
  readonly type: number;
  readonly raw: string;
  readonly children?: readonly Part[];
}

const CLOSED_BY = new Map([
  [T.LeftCurlyBracket, T.RightCurlyBracket],
  [T.LeftSquareBracket, T.RightSquareBracket],
  [T.LeftParenthesis, T.RightParenthesis],
  [T.Function, T.RightParenthesis],
]);

export function readParts(text: string): Part[] {
  const top: Part[] = [];
  const open: { type: number; end: number; children: Part[] }[] = [];
  tokenize(text, (type, start, end) => {
    const parent = open.at(-1);
    const siblings = parent?.children ?? top;
    if (type === T.Comment || (type === T.WhiteSpace && siblings.at(-1)?.type === type)) return;
    const token = { type, start, end, raw: text.slice(start, end) };
    if (parent && type === CLOSED_BY.get(parent.type)) {
      parent.end = end;
      open.pop();
    } else if (CLOSED_BY.has(type)) {
      const block = { ...token, end: text.length, children: [] };
      siblings.push(block);
      open.push(block);
    } else siblings.push(token);
  });
  return top;
}

export function trim(parts: readonly Part[]): readonly Part[] {
  return parts.slice(
    parts[0]?.type === T.WhiteSpace ? 1 : 0,
    isSpace(parts.at(-1)) ? -1 : undefined,
  );
}

export function isSpace(part: Part | undefined): boolean {
  return part?.type === T.WhiteSpace;
}

/** CSS folds the case of ASCII letters only, and never that of a name such as `--Main`. */
export function foldCase(name: string): string {
  return name.startsWith('--') ? name : name.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** The name of a property, a function or an at-rule. */
export function keywordOf({ type, raw }: Part): string {
  const name = raw.slice(type === T.AtKeyword ? 1 : 0, type === T.Function ? -1 : undefined);
  return foldCase(ident.decode(name));
}

/** A rule or a declaration. */
export interface Statement extends Span {
  readonly head: readonly Part[];
  readonly block?: Part;
}

/** In a list of rules a stray `;` spoils the next rule. Among declarations it only separates. */
export function splitStatements(
  parts: readonly Part[],
  list: 'rules' | 'declarations',
): Statement[] {
  const statements: Statement[] = [];
  let head: Part[] = [];
  const finish = (last: Part | undefined, block?: Part): void => {
    const first = head[0] ?? block;
    if (first && last)
      statements.push({ head: trim(head), block, start: first.start, end: last.end });
    head = [];
  };
  for (const part of parts) {
    const [first] = head;
    if (!first && isSpace(part)) continue;
    const endsAtSemicolon = list === 'declarations' || first?.type === T.AtKeyword;
    if (part.type === T.Semicolon && endsAtSemicolon) finish(part);
    else if (part.type !== T.LeftCurlyBracket) head.push(part);
    else if (list === 'declarations' && declarationOf(head)?.name.startsWith('--')) head.push(part);
    else finish(part, part);
  }
  finish(head.at(-1));
  return statements;
}

export function declarationOf(
  head: readonly Part[],
): { name: string; value: readonly Part[] } | undefined {
  const [first] = head;
  const colon = isSpace(head[1]) ? 2 : 1;
  if (first?.type !== T.Ident || head[colon]?.type !== T.Colon) return undefined;
  return { name: keywordOf(first), value: trim(head.slice(colon + 1)) };
}
