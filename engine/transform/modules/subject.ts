// What some top-level code is about: a component, a class, or the one thing that it declares.
import { bindingOf } from '../../code/bindings.ts';
import { totalLength } from '../../code/spans.ts';
import { isClass } from '../../code/values.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf, walk } from '../../code/walk.ts';
import { isMangledName } from '../../inspect/progress/classify.ts';
import { componentNameOf, isComponent } from '../naming/components.ts';
import { pascalCase } from '../naming/words.ts';

export type SubjectKind = 'component' | 'class';

export interface Subject {
  readonly kind?: SubjectKind;
  readonly name?: string;
  /** The identifier that declares it. */
  readonly id?: Node;
}

/** A thing that is a smaller share of a file does not name it. */
const LEAST_SHARE = 1 / 5;
const LABEL = /^[A-Z]?[a-z]{2,}([A-Z-][a-z]{2,}){1,3}$/;

/** The functions, classes and variables that a statement declares. */
export function declarationsIn(node: Node): Node[] {
  if (node.type === 'VariableDeclaration') return [...node.declarations];
  if (node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration') {
    return node.declaration ? declarationsIn(node.declaration) : [];
  }
  return /^(Import|Export)/.test(node.type) ? [] : [node];
}

/** TypeScript's and Babel's ES5 class: an IIFE that declares a function and fills its prototype. */
function isClassIife(value: Node): boolean {
  const body = value.type === 'CallExpression' && isFunction(value.callee) && value.callee.body;
  if (!body || body.type !== 'BlockStatement') return false;
  const last = body.body.at(-1);
  const returned = last?.type === 'ReturnStatement' ? last.argument : undefined;
  const made = returned?.type === 'SequenceExpression' ? returned.expressions.at(-1) : returned;
  return /^(function|class)$/.test(bindingOf(made)?.kind ?? '');
}

export function kindOf(declaration: Node): SubjectKind | undefined {
  if (declaration.type.endsWith('Statement')) return undefined;
  const value = declaration.type === 'VariableDeclarator' ? declaration.init : declaration;
  if (!value) return undefined;
  if (isComponent(value)) return 'component';
  return isClass(value) || isClassIife(value) ? 'class' : undefined;
}

function idOf(declaration: Node): (Node & { name: string }) | undefined {
  const id = 'id' in declaration ? declaration.id : undefined;
  return id?.type === 'Identifier' ? id : undefined;
}

function declaredName(declaration: Node): string | undefined {
  const name = idOf(declaration)?.name;
  return name && name.length > 2 && !isMangledName(name) ? name : undefined;
}

function displayNameIn(nodes: readonly Node[]): string | undefined {
  let name: string | undefined;
  for (const root of nodes) {
    walk(root, (node) => {
      const isSet =
        node.type === 'AssignmentExpression' && propertyNameOf(node.left) === 'displayName';
      if (isSet) name ??= stringValueOf(node.right);
      return !isFunction(node);
    });
  }
  return name;
}

/** `stock-table` in `super(store, "stock-table")`, also as ES5 spells that call. */
function labelOfClass(value: Node): string | undefined {
  let label: string | undefined;
  walk(value, (node) => {
    if (node.type !== 'CallExpression') return;
    const isBorrowed =
      propertyNameOf(node.callee) === 'call' && node.arguments[0]?.type === 'ThisExpression';
    if (node.callee.type !== 'Super' && !isBorrowed) return;
    label ??= node.arguments.map(stringValueOf).find((text) => LABEL.test(text ?? ''));
  });
  return label && pascalCase(label);
}

export function subjectOf(nodes: readonly Node[]): Subject | undefined {
  const declarations = nodes.flatMap(declarationsIn);
  const leastSize = totalLength(declarations) * LEAST_SHARE;
  const large = declarations
    .filter((node) => totalLength([node]) > leastSize)
    .sort((a, b) => totalLength([b]) - totalLength([a]));
  const main = large.find(kindOf) ?? large.find(declaredName);
  const displayName = displayNameIn(declarations);
  if (!main) return displayName ? { name: displayName } : undefined;
  const kind = kindOf(main);
  const value = main.type === 'VariableDeclarator' ? main.init : main;
  const guess = kind === 'component' ? componentNameOf : labelOfClass;
  const guessed = kind && value ? guess(value) : undefined;
  return { kind, name: displayName ?? declaredName(main) ?? guessed, id: idOf(main) };
}
