// The comments that say which function a file's JSX calls.
import { memoize } from '../support/memo.ts';
import { type Binding, bindingOf, bindingsOf, scopeAt } from './bindings.ts';
import type { ParsedSource } from './parse.ts';
import { type Scope, scopesOf } from './scope.ts';
import { type Node, walk } from './walk.ts';

const NAMES_CALLEE = /@jsx(?:s?Call|Frag)?\s+(?:\(0,\s*)?([\w$]+)/g;

/** Each as it is written. */
export function pragmasOf({ comments, program, text }: ParsedSource): string[] {
  const firstCode = program.body[0]?.start ?? text.length;
  return comments
    .filter(({ value, end }) => end <= firstCode && value.includes('@jsx'))
    .map(({ start, end }) => text.slice(start, end));
}

function isJsx({ type }: Node): boolean {
  return type === 'JSXElement' || type === 'JSXFragment';
}

export function holdsJsx(root: Node): boolean {
  let holds = false;
  walk(root, (node) => !(holds ||= isJsx(node)));
  return holds;
}

/** The names that the file's JSX calls, by its pragmas. */
export const factoryNamesOf = memoize((source: ParsedSource): string[] =>
  [...pragmasOf(source).join().matchAll(NAMES_CALLEE)].map(([, name = '']) => name),
);

/** The bindings that the JSX within `root` calls, though it never spells them. */
export function factoriesCalledIn(source: ParsedSource, root: Node = source.program): Set<Binding> {
  const names = factoryNamesOf(source);
  const called = new Set<Binding>();
  if (names.length === 0) return called;
  bindingsOf(source);
  walk(root, (node) => {
    if (!isJsx(node)) return;
    for (const name of names) {
      let scope: Scope | null = scopeAt(scopesOf(source).top, node.start);
      while (scope && !scope.set.has(name)) scope = scope.upper;
      const binding = bindingOf(scope?.set.get(name)?.identifiers[0]);
      if (binding) called.add(binding);
    }
  });
  return called;
}
