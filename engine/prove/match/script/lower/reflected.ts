// Finds where a script reads the name or the text of its own functions.
import { bindingOf, isGlobalNamed } from '../../../../code/bindings.ts';
import { functionUsesOf, isUsedAsFunction } from '../../../../code/function-uses.ts';
import { findAncestor, parentOf } from '../../../../code/parents.ts';
import type { ParsedSource } from '../../../../code/parse.ts';
import { reflectionOf } from '../../../../code/reflection.ts';
import { scopesOf } from '../../../../code/scope.ts';
import {
  type ClassNode,
  holdersOf,
  isCall,
  isCallable,
  resolveValue,
  soleValueOf,
  targetOf,
} from '../../../../code/values.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  stringValueOf,
  walk,
} from '../../../../code/walk.ts';
import { isMangledName } from '../../../../inspect/progress/classify.ts';
import type { Appearance } from '../term.ts';
import { answerOfTest } from './pattern-tests.ts';
import { constructedKeyOf } from './plain-use.ts';
import { variableOf } from './variables.ts';

type Callable = FunctionNode | ClassNode;

export interface Reflected {
  readonly checksOwnText: boolean;
  /** The names of the properties that the script uses as constructors. */
  readonly constructedKeys: ReadonlySet<string | undefined>;
  appearanceOf(callable: Callable, form: string): Appearance;
  isUsedAsFunction(node: ClassNode): boolean;
}

/** Call it once the variables are known, because it marks the names that a function's text holds. */
export function reflectedIn(source: ParsedSource): Reflected {
  const { nameRead, comparedNames, stringified } = reflectionOf(source);
  const textUses = new Map<Node, Appearance['textUse']>();
  for (const callable of stringified) textUses.set(callable, 'code');
  const answers = new Map<Node, string>();
  const constructedKeys = new Set<string | undefined>();
  let checksOwnText = false;
  let readsClassNames = false;
  const { nodes } = scopesOf(source);
  for (const { properties } of nodes.of('ObjectPattern'))
    for (const row of properties) constructedKeys.add(constructedKeyOf(row));
  for (const member of nodes.of('MemberExpression')) {
    constructedKeys.add(constructedKeyOf(member));
    readsClassNames ||= isConstructorName(member);
    checksOwnText ||= isSelfDefence(member);
  }
  for (const type of ['TemplateLiteral', 'BinaryExpression', 'CallExpression'] as const) {
    for (const node of nodes.of(type)) {
      for (const operand of turnedIntoText(node)) {
        const value = resolveValue(operand);
        if (!isCallable(value) || becomesCode(node)) continue;
        const answer = answerOfTest(node, source.text.slice(value.start, value.end));
        if (answer === undefined) textUses.set(value, 'exact');
        else answers.set(value, `${answers.get(value) ?? ''} ${answer}`);
      }
    }
  }
  for (const callable of Array.from(textUses.keys())) {
    seeOuterNames(callable);
    // The text loses the strictness of its script, so each directive inside it counts.
    walk(callable, (inner) => {
      if (isFunction(inner) && !textUses.has(inner)) textUses.set(inner, 'code');
    });
  }

  const appearanceOf = (callable: Callable, form: string): Appearance => {
    const [namer] = holdersOf(callable);
    const name = callable.id?.name ?? namer?.name ?? propertyNameOf(parentOf(callable) ?? callable);
    const mayBeClass = readsClassNames && (!isFunction(callable) || /^[A-Z]/.test(name ?? ''));
    const isNameRead = !!namer && nameRead.has(namer);
    const isNameKept =
      !!namer && (comparedNames.has(namer.name) || (mayBeClass && !isMangledName(namer.name)));
    return {
      name: name ?? '',
      at: { start: callable.start, end: callable.end },
      namedAt: namer && { start: namer.offset, end: namer.offset + 1 },
      isNameRead,
      isNameKept,
      textUse: textUses.get(callable),
      answers: answers.get(callable),
      form,
    };
  };
  return {
    checksOwnText,
    constructedKeys,
    appearanceOf,
    isUsedAsFunction: (node) => isUsedAsFunction(node, functionUsesOf(source), node.id),
  };
}

/** The text will run where only the names can tell what it means. */
function seeOuterNames(callable: Node): void {
  walk(callable, (node) => {
    const variable = variableOf(node);
    if (!variable) return;
    const isOwnName = isCallable(callable) && node === callable.id;
    if (isOwnName || variable.start < callable.start || variable.start >= callable.end) {
      variable.isSeenOnlyInText ??= !variable.isNameSeen;
      variable.isNameSeen = true;
    }
  });
}

/** `x.constructor.name` as a key, or shown as it is: any class's name may then matter. */
function isConstructorName(member: Node & { type: 'MemberExpression' }): boolean {
  if (propertyNameOf(member) !== 'name' || propertyNameOf(member.object) !== 'constructor') {
    return false;
  }
  const parent = parentOf(member);
  const isCompared = parent?.type === 'BinaryExpression' && /^[!=]=/.test(parent.operator);
  return !isCompared && !isInMessage(member);
}

function isInMessage(node: Node): boolean {
  const parent = parentOf(node);
  return (
    parent?.type === 'TemplateLiteral' ||
    (parent?.type === 'BinaryExpression' && parent.operator === '+')
  );
}

/** The operands whose `toString` the node calls. */
function turnedIntoText(node: Node): readonly Node[] {
  if (node.type === 'TemplateLiteral') {
    return parentOf(node)?.type === 'TaggedTemplateExpression' ? [] : node.expressions;
  }
  if (node.type === 'BinaryExpression') return node.operator === '+' ? [node.left, node.right] : [];
  if (node.type !== 'CallExpression') return [];
  const { callee } = node;
  if (isGlobalNamed(callee, 'String')) return node.arguments.slice(0, 1);
  if (callee.type !== 'MemberExpression') return [];
  const method = propertyNameOf(callee);
  if (method === 'toString') return node.arguments.length === 0 ? [callee.object] : [];
  const isPattern =
    (method === 'test' || method === 'exec') && 'regex' in resolveValue(callee.object);
  const isBorrowed =
    method === 'call' && propertyNameOf(resolveValue(callee.object)) === 'toString';
  const isOfObject = isBorrowed && !mentionsFunction(resolveValue(callee.object));
  return isPattern || (isBorrowed && !isOfObject) ? node.arguments.slice(0, 1) : [];
}

function mentionsFunction(node: Node): boolean {
  return node.type === 'MemberExpression'
    ? mentionsFunction(resolveValue(node.object))
    : isGlobalNamed(node, 'Function');
}

const RUNS_TEXT = ['Blob', 'Function', 'eval'];

/** Whether a function's text goes, whole, into a script. */
function becomesCode(text: Node, followsVariable = true): boolean {
  const pieces = text.type === 'BinaryExpression' ? [text.left, text.right] : [];
  const literals =
    text.type === 'TemplateLiteral'
      ? text.quasis.map(({ value }) => value.raw)
      : pieces.map((piece) => stringValueOf(piece) ?? '');
  if (literals.some((literal) => /[(=;]/.test(literal))) return true;
  const parent = parentOf(text);
  if (isCall(parent) && parent.callee !== text) {
    const isJoined = propertyNameOf(parent.callee) === 'concat' && becomesCode(parent);
    return isJoined || RUNS_TEXT.some((name) => isGlobalNamed(parent.callee, name));
  }
  if (parent?.type === 'MemberExpression') {
    const call = parentOf(parent);
    return /^(join|concat)$/.test(propertyNameOf(parent) ?? '') && !!call && becomesCode(call);
  }
  if (isInMessage(text) || parent?.type === 'ArrayExpression') {
    return becomesCode(parent as Node, followsVariable);
  }
  const reads = followsVariable ? targetOf(text)?.references.filter((use) => use.isRead()) : [];
  return !!reads?.length && reads.every(({ identifier }) => becomesCode(identifier, false));
}

/**
 * `guard = wrap(this, function () { guard[…]()[…](…) })`: a function that searches the text of its
 * own wrapper, under method names that an obfuscator may have hidden.
 */
function isSelfDefence(member: Node & { type: 'MemberExpression' }): boolean {
  const call = parentOf(member);
  if (call?.type !== 'CallExpression' || call.callee !== member || call.arguments.length > 0) {
    return false;
  }
  if ((propertyNameOf(member) ?? 'toString') !== 'toString') return false;
  if (parentOf(call)?.type !== 'MemberExpression') return false;
  const wrapping = soleValueOf(bindingOf(member.object));
  const guard = findAncestor(member, isFunction);
  return wrapping?.type === 'CallExpression' && wrapping.arguments.some((one) => one === guard);
}
