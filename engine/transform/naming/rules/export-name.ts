import { returnedBy } from '../../../code/values.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf } from '../../../code/walk.ts';
import { type Rule, clue } from '../rule.ts';
import { argumentPlace, memberName } from '../shapes.ts';

/** `export { a as Name }`, `import { Name as a }`, `exports.Name = a` and bundlers' export getters. */
export const exportName: Rule = {
  id: 'export-name',
  ofBinding({ binding }) {
    const specifier = binding.defs[0]?.node;
    if (specifier?.type !== 'ImportSpecifier') return undefined;
    return clue(spelling(specifier.imported), 0.99);
  },
  ofUse(use, parent) {
    if (parent.type === 'ExportSpecifier') return clue(spelling(parent.exported), 0.99);
    if (parent.type === 'AssignmentExpression' && parent.left.type === 'MemberExpression') {
      const { object } = parent.left;
      const holder = object.type === 'Identifier' ? object.name : memberName(object);
      return holder === 'exports' ? clue(notDefault(memberName(parent.left)), 0.97) : undefined;
    }
    if (parent.type !== 'ReturnStatement' && !isFunction(parent)) return undefined;
    const getter = findAncestor(use, isFunction);
    if (!getter || getter.params.length > 0 || returnedBy(getter) !== use) return undefined;
    return clue(notDefault(keyOfGetter(getter)), 0.96);
  },
};

function notDefault(name: string | undefined): string | undefined {
  return name === 'default' ? undefined : name;
}

function spelling(node: Node): string | undefined {
  return notDefault(node.type === 'Identifier' ? node.name : stringValueOf(node));
}

function keyOfGetter(getter: Node): string | undefined {
  const property = parentOf(getter);
  if (property?.type !== 'Property') return keyBefore(getter);
  if (property.kind === 'get') return propertyNameOf(property);
  const table = parentOf(property) as Node;
  if (propertyNameOf(property) === 'get') return keyBefore(table);
  const isExportTable = table.type === 'ObjectExpression' && table.properties.every(isGetterEntry);
  return isExportTable && argumentPlace(table)?.index === 1 ? propertyNameOf(property) : undefined;
}

function isGetterEntry(property: Node): boolean {
  const getter = property.type === 'Property' ? property.value : undefined;
  return !!getter && isFunction(getter) && getter.params.length === 0;
}

/** `"Name"` in `define(exports, "Name", node)`. */
function keyBefore(node: Node): string | undefined {
  const place = argumentPlace(node);
  return place?.index === 2 ? stringValueOf(place.call.arguments[1]) : undefined;
}
