import { parentOf } from '../../../code/parents.ts';
import type { Variable } from '../../../code/scope.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';
import { clauseName } from '../analysis/module-facts.ts';
import { resolveImport } from '../analysis/resolve.ts';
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

export interface PackageImport {
  readonly specifier: string;
  /** Or `*`. */
  readonly imported: string;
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

/** What `imported` of `specifier` is, through any chain of re-exports. Undefined if nothing. */
export async function followImport(
  sources: Sources,
  importer: Source,
  { specifier, imported }: PackageImport,
  seen = new Set<string>(),
): Promise<Definition | PackageImport | undefined> {
  const target = await resolveImport(sources.project, importer.file, specifier);
  if (target.kind === 'package') return { specifier, imported };
  const source = target.kind === 'file' && imported !== '*' && (await sources.get(target.file));
  if (!source) throw new NotIsolated(`the import of “${specifier}” cannot be followed`);
  const key = `${source.file}\0${imported}`;
  if (seen.has(key)) return undefined;
  seen.add(key);
  const onward = (from: string, name: string): ReturnType<typeof followImport> =>
    followImport(sources, source, { specifier: from, imported: name }, seen);
  const local = (name: string): ReturnType<typeof followVariable> | undefined => {
    const variable = source.topVariable(name);
    return variable && followVariable(sources, source, variable, seen);
  };
  const { body } = source.parsed.program;
  for (const statement of body) {
    if (statement.type === 'ExportDefaultDeclaration' && imported === 'default') {
      const node: Node = statement.declaration;
      const id =
        node.type.endsWith('Declaration') && 'id' in node ? (node.id as Node | null) : node;
      return id?.type === 'Identifier' ? local(id.name) : { source, name: 'default', node };
    }
    if (statement.type !== 'ExportNamedDeclaration') continue;
    const listed = statement.specifiers.find(({ exported }) => clauseName(exported) === imported);
    const name = listed && clauseName(listed.local);
    if (name) return statement.source ? onward(statement.source.value, name) : local(name);
    const declaredAt = source.topVariable(imported)?.identifiers[0]?.start ?? -1;
    if (statement.start < declaredAt && declaredAt < statement.end) return local(imported);
  }
  for (const statement of body) {
    if (statement.type !== 'ExportAllDeclaration' || statement.exported) continue;
    const found = await onward(statement.source.value, imported);
    if (found) return found;
  }
  return undefined;
}

export function importOf({ defs: [first] }: Variable): PackageImport | undefined {
  if (first?.parent?.type !== 'ImportDeclaration') return undefined;
  const { node } = first;
  const whole = node.type === 'ImportDefaultSpecifier' ? 'default' : '*';
  const imported = node.type === 'ImportSpecifier' ? clauseName(node.imported) : whole;
  return { specifier: first.parent.source.value, imported };
}

export async function followVariable(
  sources: Sources,
  source: Source,
  variable: Variable,
  seen?: Set<string>,
): Promise<Definition | PackageImport | undefined> {
  const imported = importOf(variable);
  return imported ? followImport(sources, source, imported, seen) : definitionOf(source, variable);
}
