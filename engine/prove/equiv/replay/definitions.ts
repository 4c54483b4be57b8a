import { type Imported, importOf, sourceOfExport } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import type { Variable } from '../../../code/scope.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';
import type { Source, Sources } from './source.ts';

/** The function needs something that only the running app can give it. */
export class NotIsolated extends Error {}

/** The code that gives a variable its one value. */
export interface Definition {
  readonly source: Source;
  readonly name: string;
  /** An expression, a function or class declaration, or a destructuring declarator. */
  readonly node: Node;
  readonly variable?: Variable;
}

export function definitionOf(source: Source, variable: Variable): Definition {
  const { name, defs, references } = variable;
  const writes = [
    ...new Set(references.filter((use) => use.isWrite()).map((use) => use.identifier)),
  ];
  const declared = defs[0]?.node;
  const define = (node: Node): Definition => ({ source, name, node, variable });
  if (defs[0]?.type === 'FunctionName' || defs[0]?.type === 'ClassName') {
    if (declared && defs.length === 1 && writes.length === 0) return define(declared);
  } else if (defs.every(({ type }) => type === 'Variable') && writes.length === 1) {
    const write = parentOf(writes[0]);
    if (write?.type === 'AssignmentExpression' && write.operator === '=')
      return define(write.right);
    if (write?.type === 'VariableDeclarator' && write.init) return define(write.init);
    if (declared?.type === 'VariableDeclarator' && declared.init) return define(declared);
  }
  throw new NotIsolated(`“${name}” gets its value while the app runs`);
}

const MUTATING_METHODS = new Set(
  'add clear copyWithin delete fill pop push reverse set shift sort splice unshift'.split(' '),
);

/** Whether this use of a variable changes the object that it holds. */
export function isMutation(identifier: Node): boolean {
  let target = identifier;
  let user = parentOf(target);
  while (user?.type === 'MemberExpression' && user.object === target) {
    [target, user] = [user, parentOf(user)];
  }
  if (user?.type === 'CallExpression') {
    if (user.callee === target) return MUTATING_METHODS.has(propertyNameOf(target) ?? '');
    const method = propertyNameOf(user.callee) ?? '';
    return user.arguments[0] === target && /^(assign|definePropert|setPrototypeOf)/.test(method);
  }
  if (target === identifier) return false;
  if (user?.type === 'AssignmentExpression') return user.left === target;
  return (
    user?.type === 'UpdateExpression' ||
    (user?.type === 'UnaryExpression' && user.operator === 'delete')
  );
}

/** What `name` of `specifier` is, through any chain of re-exports. Undefined if nothing. */
export async function followImport(
  sources: Sources,
  importer: Source,
  { specifier, name }: Imported,
  seen = new Set<string>(),
): Promise<Definition | Imported | undefined> {
  const target = await sources.project.resolve(importer.file, specifier);
  if (target.kind === 'package') return { specifier, name };
  const source = target.kind === 'file' && name !== '*' && (await sources.get(target.file));
  if (!source) throw new NotIsolated(`the import of “${specifier}” cannot be followed`);
  const key = `${source.file}\0${name}`;
  if (seen.has(key)) return undefined;
  seen.add(key);
  const found = sourceOfExport(source.parsed, name);
  if (!Array.isArray(found)) {
    if (found.type !== 'Identifier') return { source, name, node: found };
    const variable = source.topVariable(found.name);
    return variable && followVariable(sources, source, variable, seen);
  }
  for (const onward of found) {
    const definition = await followImport(sources, source, onward, seen);
    if (definition) return definition;
  }
  return undefined;
}

export async function followVariable(
  sources: Sources,
  source: Source,
  variable: Variable,
  seen?: Set<string>,
): Promise<Definition | Imported | undefined> {
  const imported = importOf(variable);
  return imported ? followImport(sources, source, imported, seen) : definitionOf(source, variable);
}
