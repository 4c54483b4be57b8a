// How a new name is written at each place, so that property keys and module names stay.
import type { TextEdit } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import type { IdentifierNode } from '../../../code/scope.ts';
import type { Node } from '../../../code/walk.ts';
import { type Binding, identifiersOf } from '../../../code/bindings.ts';

/** Names on the other side of a module boundary that change too, by the node that spells them. */
export type OutsideNames = ReadonlyMap<Node, string>;

export function editsForRename(
  text: string,
  binding: Binding,
  name: string,
  outsideNames?: OutsideNames,
): TextEdit[] {
  const identifiers = identifiersOf(binding);
  for (const identifier of identifiers) {
    const closing = closingTagOf(identifier);
    if (closing) identifiers.add(closing);
  }
  return [...identifiers].map((identifier) => editAt(text, identifier, name, outsideNames));
}

function editAt(
  text: string,
  identifier: IdentifierNode,
  name: string,
  outsideNames?: OutsideNames,
): TextEdit {
  const { start } = identifier;
  const end = endOfName(text, identifier);
  const parent = parentOf(identifier);
  if (parent?.type === 'ImportSpecifier' || parent?.type === 'ExportSpecifier') {
    return editSpecifier(text, parent, name, outsideNames?.get(parent));
  }
  const isDefaulted = parent?.type === 'AssignmentPattern' && parent.left === identifier;
  const property = isDefaulted ? parentOf(parent) : parent;
  if (property?.type === 'Property' && (!property.computed || outsideNames?.has(property))) {
    const { key } = property;
    const newKey = outsideNames?.get(property);
    if (newKey !== undefined) {
      return { start: property.start, end, text: newKey === name ? name : `${newKey}: ${name}` };
    }
    if (property.shorthand) return { start, end, text: `${text.slice(start, end)}: ${name}` };
    // `{ a }` and `{ a: a }` must stay apart to be renamed back, so the second gains a space.
    const [, keyText, spaces] = /^([^:]+):( +)$/.exec(text.slice(key.start, start)) ?? [];
    if (keyText === identifier.name) return { start, end, text: ` ${name}` };
    if (keyText === name) return { start: spaces === ' ' ? key.start : start - 1, end, text: name };
  }
  return { start, end, text: name };
}

/** Rewrites `a`, or `a as b`, in an import or export list. Either name may be left as it is. */
export function editSpecifier(
  text: string,
  specifier: Node & { type: 'ImportSpecifier' | 'ExportSpecifier' },
  localName: string | undefined,
  outsideName: string | undefined,
): TextEdit {
  const isImport = specifier.type === 'ImportSpecifier';
  const first = isImport ? specifier.imported : specifier.local;
  const second = isImport ? specifier.local : specifier.exported;
  const left = (isImport ? outsideName : localName) ?? text.slice(first.start, first.end);
  const right = (isImport ? localName : outsideName) ?? text.slice(second.start, second.end);
  const joint = first.start === second.start ? ' as ' : text.slice(first.end, second.start);
  const isShort = left === right && joint === ' as ';
  return { start: first.start, end: second.end, text: isShort ? left : left + joint + right };
}

/** A TypeScript identifier's range includes its annotation, and a name may be spelt with escapes. */
function endOfName(text: string, { start, end, name }: IdentifierNode): number {
  if (text.startsWith(name, start)) return start + name.length;
  const length = text.slice(start, end).search(/[\s:?!]/);
  return length < 0 ? end : start + length;
}

function closingTagOf(identifier: IdentifierNode): IdentifierNode | undefined {
  if (identifier.type !== 'JSXIdentifier') return undefined;
  let tag = parentOf(identifier);
  while (tag?.type === 'JSXMemberExpression') tag = parentOf(tag);
  const element = parentOf(tag);
  if (tag?.type !== 'JSXOpeningElement' || element?.type !== 'JSXElement') return undefined;
  let name = element.closingElement?.name;
  while (name?.type === 'JSXMemberExpression') name = name.object;
  return name?.type === 'JSXIdentifier' ? name : undefined;
}

/** `<Name />` would turn into an HTML tag if its name began with a small letter. */
export function isJsxTag({ references }: Binding): boolean {
  return references.some(({ identifier }) => parentOf(identifier)?.type === 'JSXOpeningElement');
}
