// What is read of a syntax node: only that which minifiers and compilers tend to leave alone.
import type { ParsedSource } from '../../code/parse.ts';
import { type Node, isFunction } from '../../code/walk.ts';

const wordsIn = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Compilers and bundlers add and drop these. React's are properties or imports, as it is bundled. */
const UNSTABLE = new Set([
  '',
  'use strict',
  ...wordsIn(`undefined exports default __esModule prototype call apply bind concat length key value
    assign defineProperty enumerable Object jsx jsxs createElement Fragment children forwardRef memo
    createContext useState useEffect useLayoutEffect useRef useMemo useCallback useContext`),
]);

/** Globals that no minifier gives as a name, and that authors rarely do. */
export const GLOBALS = wordsIn(`Array ArrayBuffer BigInt Boolean DataView Date Error Float32Array
  Float64Array Function Int32Array Intl JSON Map Math Number Promise Proxy RangeError Reflect RegExp
  Set String Symbol TypeError Uint16Array Uint32Array Uint8Array WeakMap WeakSet clearTimeout
  decodeURIComponent document encodeURIComponent isFinite isNaN navigator parseFloat parseInt
  requestAnimationFrame setTimeout window`);

export function isStable(word: string): boolean {
  return !UNSTABLE.has(word);
}

/** The name in `(0, library.name)(…)`, which was an import before it was bundled. */
export function isImportedCallee(ancestors: readonly Node[]): boolean {
  const holder = ancestors.at(-2);
  const isPair = holder?.type === 'SequenceExpression' && holder.expressions.length === 2;
  return isPair && holder.expressions[0]?.type === 'Literal';
}

/** The names of `import * as name` from the package's own files. Bundlers resolve their members. */
export function namespacesIn({ body }: ParsedSource['program']): Set<string> {
  const specifiers = body.flatMap((node) =>
    node.type === 'ImportDeclaration' && node.source.value.startsWith('.') ? node.specifiers : [],
  );
  return new Set(
    specifiers.flatMap(({ type, local }) =>
      type === 'ImportNamespaceSpecifier' ? local.name : [],
    ),
  );
}

const CONSTRUCTS: Partial<Record<Node['type'], string>> = {
  ArrayExpression: '[]',
  AwaitExpression: 'await',
  DoWhileStatement: 'loop',
  ForInStatement: 'for in',
  ForOfStatement: 'loop',
  ForStatement: 'loop',
  NewExpression: 'new',
  ObjectExpression: '{}',
  SwitchStatement: 'switch',
  ThisExpression: 'this',
  ThrowStatement: 'throw',
  TryStatement: 'try',
  WhileStatement: 'loop',
};

/** A node's kind, number or operator. These tell apart small functions, which have few words. */
export function shapeOf(node: Node, parent: Node | undefined): string | undefined {
  if (isFunction(node)) return `function of ${node.params.length}`;
  switch (node.type) {
    case 'Literal': {
      if (typeof node.value === 'string' || 'regex' in node) return undefined;
      const operator = parent?.type === 'UnaryExpression' ? parent.operator : undefined;
      if (operator === 'void' || parent?.type === 'SequenceExpression') return undefined;
      return `is ${operator === '!' ? !node.value : node.value}`;
    }
    case 'BinaryExpression':
      // Minifiers negate and mirror comparisons.
      if (/^[=!]=/.test(node.operator)) return '==';
      return /^[<>]=?$/.test(node.operator) ? '<' : node.operator;
    case 'UnaryExpression':
      return /^(typeof|delete|-|~)$/.test(node.operator) ? `${node.operator} of` : undefined;
    case 'CallExpression':
      return `call with ${node.arguments.length}`;
    case 'MemberExpression':
      return node.computed ? 'index' : undefined;
    default:
      return CONSTRUCTS[node.type];
  }
}

/** True for a text that may hold code which only a development build keeps. */
export function mayHaveDevelopmentCode(text: string): boolean {
  return /NODE_ENV|ngDevMode|\bDEV\b|__DEV__/.test(text);
}

const PRODUCTION = String.raw`['"]production['"]`;
const MODE = String.raw`process\.env\.NODE_ENV`;
const IN_DEVELOPMENT = new RegExp(
  String.raw`^(!!|[(\s])*(${MODE} !==? ${PRODUCTION}|${PRODUCTION} !==? ${MODE}|${MODE} ===? ['"]development['"]|` +
    String.raw`DEV|__DEV__|(typeof ngDevMode [!=]== ['"]undefined['"] (\|\||&&) !*)?ngDevMode)\)*($|\s*&&|\s*\|\| __VUE_PROD)`,
);
const IN_PRODUCTION = new RegExp(`^(${MODE} ===? ${PRODUCTION}|!DEV|!__DEV__)$`);

/** A test for development mode, or the branch of it that a production build drops. */
export function isForDevelopment(node: Node, parent: Node | undefined, text: string): boolean {
  const isAnd = parent?.type === 'LogicalExpression' && parent.operator === '&&';
  const test = isAnd ? parent.left : parent && 'consequent' in parent ? parent.test : undefined;
  if (!parent || !test) return false;
  const code = text.slice(test.start, Math.min(test.end, test.start + 80));
  const isOtherwise = 'alternate' in parent && parent.alternate === node;
  if (IN_PRODUCTION.test(code)) return isOtherwise || node === test;
  return !isOtherwise && IN_DEVELOPMENT.test(code);
}
