// The constants that a script tests its input against.
import type { Analyse } from '../../../code/analysis.ts';
import { bindingsOf } from '../../../code/bindings.ts';
import { resolveValue } from '../../../code/values.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf, walk } from '../../../code/walk.ts';
import { sampleOfPattern } from './pattern-sample.ts';

export type Use =
  | 'bound'
  | 'length'
  | 'text'
  | 'pattern'
  | 'key'
  | 'route'
  | 'parameter'
  | 'message';

export interface Constant {
  readonly use: Use;
  /** A key comes with its modifiers, a pattern as a text that fits it, and a message as JSON. */
  readonly value: string;
  /** Where it is used, and where it is written. */
  readonly at: number;
  readonly writtenAt: number;
  /** The end of the function that uses it. */
  readonly owner: number;
}

type Found = readonly [use: Use, value: string | undefined, written: Node];

const MAX_LENGTH = 200;
const KEY_PROPERTIES = /^(key|code|keyCode|which)$/;
const KEY_NAME =
  /^(Arrow(Up|Down|Left|Right)|Key[A-Z]|Digit\d|F\d|Enter|Escape|Space|Tab|Backspace|Delete|Home|End|Page(Up|Down))$/;
const SHORTCUT = /^((?:(?:ctrl|control|cmd|meta|mod|alt|shift)[+-])+)([a-z\d]|enter)$/i;
const KEY_CODES: Readonly<Record<number, string | undefined>> = {
  8: 'Backspace',
  9: 'Tab',
  13: 'Enter',
  27: 'Escape',
  32: 'Space',
  37: 'ArrowLeft',
  38: 'ArrowUp',
  39: 'ArrowRight',
  40: 'ArrowDown',
  46: 'Delete',
};
const MODIFIERS = [
  ['Control', /\.(ctrl|meta)Key\b/],
  ['Alt', /\.altKey\b/],
  ['Shift', /\.shiftKey\b/],
] as const;
const ROUTE = /^#?\/[\w:/-]+$/;
const TEXT_TESTS = /^(includes|startsWith|endsWith|indexOf)$/;

function literalOf(node: Node): string | number | undefined {
  if (node.type === 'UnaryExpression' && node.operator === '-') {
    const inner = literalOf(node.argument);
    return typeof inner === 'number' ? -inner : undefined;
  }
  return node.type === 'Literal' && typeof node.value === 'number'
    ? node.value
    : stringValueOf(node);
}

/** `key` for `event.key`, for `event.key.toLowerCase()`, and for a variable that holds either. */
function subjectOf(node: Node): string {
  const value = resolveValue(node);
  if (value.type === 'ChainExpression') return subjectOf(value.expression);
  if (value.type === 'UnaryExpression') return value.operator;
  if (value.type === 'Identifier') return value.name;
  const isMethodCall = value.type === 'CallExpression' && value.callee.type === 'MemberExpression';
  const member = isMethodCall && 'object' in value.callee ? value.callee.object : value;
  return (member.type === 'MemberExpression' && propertyNameOf(member)) || '';
}

function keyOf(value: string | number): string | undefined {
  if (typeof value === 'string')
    return KEY_NAME.test(value) || /^[!-~]$/.test(value)
      ? value
      : KEY_CODES[value === ' ' ? 32 : 0];
  const letter = String.fromCharCode(value);
  return KEY_CODES[value] ?? (/[A-Z\d]/.test(letter) ? letter.toLowerCase() : undefined);
}

function compared(subject: Node, operand: Node, isOrdered: boolean): Found[] {
  const written = resolveValue(operand);
  const value = literalOf(written);
  const name = value === undefined ? 'typeof' : subjectOf(subject);
  if (value === undefined || name === 'typeof') return [];
  if (KEY_PROPERTIES.test(name) && keyOf(value)) return [['key', keyOf(value), written]];
  if (typeof value === 'string') return [[ROUTE.test(value) ? 'route' : 'text', value, written]];
  if (name === 'length') return [['length', String(value), written]];
  return isOrdered || name === 'value' ? [['bound', String(value), written]] : [];
}

function inCall(method: string, object: Node, args: readonly Node[]): Found[] {
  if (/^(test|exec|match)$/.test(method)) {
    const written = resolveValue((method === 'match' && args[0]) || object);
    const regex = 'regex' in written ? written.regex : undefined;
    return regex ? [['pattern', sampleOfPattern(regex.pattern, regex.flags), written]] : [];
  }
  if (/^(min|max)$/.test(method)) return args.flatMap((arg) => compared(object, arg, true));
  const [first] = args;
  if (!first) return [];
  if (method === 'get') {
    const source = resolveValue(object);
    const maker = source.type === 'NewExpression' ? source.callee : source;
    return /searchParams/i.test(subjectOf(maker))
      ? [['parameter', stringValueOf(first), first]]
      : [];
  }
  if (!TEXT_TESTS.test(method)) return [];
  const list = resolveValue(object);
  return list.type === 'ArrayExpression'
    ? list.elements.flatMap((element) => (element ? compared(first, element, false) : []))
    : compared(object, first, false);
}

function shortcutOf(text: string): string | undefined {
  const [, held, key = ''] = SHORTCUT.exec(text) ?? [];
  if (!held) return KEY_NAME.test(text) ? text : undefined;
  const modifiers = held.split(/[+-]/).filter(Boolean);
  const named = modifiers.map(
    (word) =>
      MODIFIERS.find(([name]) => name.toLowerCase() === word.toLowerCase())?.[0] ?? 'Control',
  );
  return [...named, key.length > 1 ? 'Enter' : key.toLowerCase()].join('+');
}

function foundAt(node: Node): Found[] {
  switch (node.type) {
    case 'BinaryExpression': {
      if (!/^([<>]=?|[=!]==?)$/.test(node.operator)) return [];
      const isOrdered = /[<>]/.test(node.operator);
      return [
        ...compared(node.left, node.right, isOrdered),
        ...compared(node.right, node.left, isOrdered),
      ];
    }
    case 'SwitchStatement':
      return node.cases.flatMap(({ test }) =>
        test ? compared(node.discriminant, test, false) : [],
      );
    case 'CallExpression':
      return node.callee.type === 'MemberExpression'
        ? inCall(propertyNameOf(node.callee) ?? '', node.callee.object, node.arguments)
        : [];
    case 'Property': {
      const name = propertyNameOf(node) ?? '';
      const path = name === 'path' ? stringValueOf(node.value) : name;
      const route = name === 'path' && path && !/^[#/]/.test(path) ? `/${path}` : path;
      if (ROUTE.test(route ?? '')) return [['route', route, node]];
      return node.value.type === 'Literal' && typeof node.value.value === 'number'
        ? []
        : [['key', shortcutOf(name), node]];
    }
    default: {
      const text = stringValueOf(node);
      return text && SHORTCUT.test(text) ? [['key', shortcutOf(text), node]] : [];
    }
  }
}

/** For a function that parses a message: JSON with each field that it reads, for each kind that it knows. */
function messagesFor(handler: Node): string[] {
  const fields: Record<string, unknown> = {};
  const kinds: Record<string, string>[] = [];
  walk(handler, (node, ancestors) => {
    const parent = ancestors.at(-1);
    const isRead =
      node.type === 'MemberExpression' && !(parent && 'callee' in parent && parent.callee === node);
    const name = isRead || parent?.type === 'ObjectPattern' ? propertyNameOf(node) : undefined;
    const isWritten = parent?.type === 'AssignmentExpression' && parent.left === node;
    if (name && !isWritten) fields[name] ??= Object.keys(fields).length + 1;
    const tests = node.type === 'BinaryExpression' ? [node.left, node.right] : [];
    if (node.type === 'SwitchCase' && node.test && parent?.type === 'SwitchStatement')
      tests.push(node.test, parent.discriminant);
    const kind = tests.map(stringValueOf).find(Boolean);
    const subject = tests.map(subjectOf).find(Boolean);
    if (kind && subject) kinds.push({ [subject]: kind });
  });
  return [{}, ...kinds].map((kind) => JSON.stringify({ ...fields, ...kind }));
}

function parsesMessage(node: Node): boolean {
  if (node.type !== 'CallExpression' || propertyNameOf(node.callee) !== 'parse') return false;
  return !!node.arguments[0] && subjectOf(node.arguments[0]) === 'data';
}

export const analyse: Analyse<Constant[]> = (source) => {
  bindingsOf(source);
  const constants: Constant[] = [];
  walk(source.program, (node, ancestors) => {
    const found = foundAt(node).filter(([, value]) => value && value.length <= MAX_LENGTH);
    const parses = parsesMessage(node);
    if (found.length === 0 && !parses) return;
    const owner = ancestors.findLast(isFunction);
    if (parses && owner)
      found.push(...messagesFor(owner).map((json): Found => ['message', json, node]));
    for (const [use, value = '', written] of found) {
      const place = { use, at: node.start, writtenAt: written.start, owner: owner?.end ?? -1 };
      const body =
        use === 'key' && owner && !value.includes('+')
          ? source.text.slice(owner.start, owner.end)
          : '';
      const held = MODIFIERS.filter(([, test]) => test.test(body)).map(([name]) => `${name}+`);
      const prefixes = new Set([...held, held.join(''), '']);
      for (const prefix of prefixes) constants.push({ ...place, value: prefix + value });
    }
  });
  return constants;
};
