// Reads a module of AMD or SystemJS, whose loaders hand a factory its imports.
import path from 'node:path';
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { type TextEdit, sliceWith } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import { type ParsedSource, tryParse } from '../../../code/parse.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  stringValueOf,
} from '../../../code/walk.ts';
import type { Packing } from '../../../workspace/build/module-map.ts';
import { planRenames } from '../../codemod/rename/batch.ts';
import { isUsableName } from '../../codemod/rename/identifier.ts';
import { importItem, outerThisIn } from '../../vendor/rewrite/module-edits.ts';
import { isUseStrict } from '../classic.ts';
import type { TableEntry } from './find.ts';

export interface Dependency {
  readonly id: string;
  /** As the module spells it. */
  readonly written: string;
  /** What each import statement takes, such as `{ a as b }`. */
  readonly clauses: readonly string[];
}

export interface NamedModule {
  /** Its list of dependencies and its factory. */
  readonly donor: string;
  readonly dependencies: readonly Dependency[];
  /** All but its imports. */
  readonly code: string;
  readonly packing: Partial<Packing>;
}

interface Reading extends Pick<NamedModule, 'code' | 'packing'> {
  readonly clauses: readonly (readonly string[])[];
}

function statementsOf({ body }: FunctionNode): readonly Node[] {
  return body?.type === 'BlockStatement' ? body.body.filter((node) => !isUseStrict(node)) : [];
}

/** Each declarator, and each part of `a, b`, stands by itself. */
function partsOf(node: Node): readonly Node[] {
  if (node.type === 'VariableDeclaration') return node.declarations;
  if (node.type === 'SequenceExpression') return node.expressions;
  return node.type === 'ExpressionStatement' ? partsOf(node.expression) : [node];
}

function printPart({ text }: ParsedSource, node: Node, edits: readonly TextEdit[]): string {
  const parent = parentOf(node);
  const code = sliceWith(text, node, edits);
  if (parent?.type === 'VariableDeclaration') return `${parent.kind} ${code};`;
  return /(Statement|Declaration)$/.test(node.type) ? `${code}\n` : `(${code});`;
}

function isConstant(binding: Binding | undefined, writes = 0): boolean {
  return binding?.references.filter((use) => use.isWrite()).length === writes;
}

function readAmd(
  source: ParsedSource,
  factory: FunctionNode,
  written: readonly string[],
): Reading | undefined {
  const { params } = factory;
  const isCommonJs = written.some((name) => /^(require|exports|module)$|!/.test(name));
  if (
    isCommonJs ||
    params.length > written.length ||
    !params.every((one) => isConstant(bindingOf(one)))
  )
    return undefined;
  const lines = statementsOf(factory).map((node, index, all) =>
    node.type === 'ReturnStatement' && node.argument && index === all.length - 1
      ? `export default (${sliceWith(source.text, node.argument)});`
      : `${sliceWith(source.text, node)}\n`,
  );
  const clauses = params.map((one) => [sliceWith(source.text, one)]);
  return { clauses, code: lines.join('\n'), packing: { form: 'amd' } };
}

/** `function (module) { a = module.a; b = module; }` as pairs of a variable and what it imports. */
function readSetter(setter: Node | null): [Binding, string][] | undefined {
  if (!setter || !isFunction(setter)) return [];
  const given = bindingOf(setter.params[0]);
  const pairs = statementsOf(setter)
    .flatMap(partsOf)
    .map((node): [Binding, string] | undefined => {
      if (node.type !== 'AssignmentExpression' || !given) return undefined;
      const { left, right } = node;
      const isMember = right.type === 'MemberExpression' && bindingOf(right.object) === given;
      const name = isMember ? propertyNameOf(right) : bindingOf(right) === given && '*';
      const variable = bindingOf(left);
      return variable && name && isConstant(variable, 1) ? [variable, name] : undefined;
    });
  return pairs.every((pair) => pair !== undefined) ? pairs : undefined;
}

/** The arguments of `exports("name", value)`. */
function exportIn(
  node: Node | null | undefined,
  exporter: Binding | undefined,
): readonly Node[] | undefined {
  const isExport =
    exporter && node?.type === 'CallExpression' && bindingOf(node.callee) === exporter;
  return isExport ? node.arguments : undefined;
}

function readSystem(source: ParsedSource, factory: FunctionNode): Reading | undefined {
  const last = statementsOf(factory).at(-1);
  const returned = last?.type === 'ReturnStatement' ? last.argument : undefined;
  const fields = new Map(
    (returned?.type === 'ObjectExpression' ? returned.properties : []).map((row) => [
      propertyNameOf(row),
      row.type === 'Property' ? row.value : row,
    ]),
  );
  const [list, execute] = [fields.get('setters'), fields.get('execute')];
  const setters = list?.type === 'ArrayExpression' ? list.elements : [];
  const imports = setters.map(readSetter);
  if (!execute || !isFunction(execute) || !imports.every((one) => one !== undefined))
    return undefined;
  const exporter = bindingOf(factory.params[0]);
  const parts = statementsOf(execute).flatMap(partsOf);

  const exportedVariables = parts.flatMap((node): [Binding, string][] => {
    const variable = node.type === 'VariableDeclarator' ? bindingOf(node.id) : undefined;
    const key = stringValueOf(exportIn('init' in node ? node.init : undefined, exporter)?.[0]);
    return variable && key ? [[variable, key]] : [];
  });
  const wanted = [...exportedVariables, ...imports.flat()].map(([{ offset }, to]) => ({
    offset,
    to,
  }));
  const { edits, applied } = planRenames(source, wanted);
  const nameOf = (variable: Binding): string =>
    applied.find(({ binding }) => binding === variable)?.to ?? variable.name;
  const print = (node: Node): string => sliceWith(source.text, node, edits);

  const inline: string[] = [];
  const lines = parts.map((node) => {
    const declarator = node.type === 'VariableDeclarator' ? node : undefined;
    const [first, value] = exportIn(declarator ? declarator.init : node, exporter) ?? [];
    const key = stringValueOf(first);
    if (first?.type === 'ObjectExpression') {
      const rows = first.properties.map(
        (row) => `${print(row.type === 'Property' ? row.value : row)} as ${propertyNameOf(row)}`,
      );
      return `export { ${rows.join(', ')} };`;
    }
    if (!key || !value) return printPart(source, node, edits);
    if (declarator)
      return `export ${printPart(source, node, []).split(' ')[0]} ${print(declarator.id)} = (${print(value)});`;
    if (value.type === 'Identifier') return `export { ${print(value)} as ${key} };`;
    if (!isUsableName(key)) return `export default (${print(value)});`;
    inline.push(key);
    return `export const ${key} = (${print(value)});`;
  });
  const clauses = imports.map((pairs) => {
    const named = pairs
      .filter(([, name]) => name !== '*')
      .map(([variable, name]) => importItem(name, nameOf(variable)));
    const whole = pairs
      .filter(([, name]) => name === '*')
      .map(([variable]) => `* as ${nameOf(variable)}`);
    return [...(named.length > 0 ? [`{ ${named.join(', ')} }`] : []), ...whole];
  });
  const idle = setters.find((_setter, index) => imports[index]?.length === 0);
  const idleSetter = idle && isFunction(idle) ? 'function () {}' : undefined;
  return {
    clauses,
    code: lines.join('\n'),
    packing: {
      form: 'system',
      arity: factory.params.length,
      idleSetter,
      inline: inline.length > 0 ? inline : undefined,
    },
  };
}

function resolveId(written: string, importer: string): string {
  if (!written.startsWith('.')) return written;
  const [, scheme = '', rest = ''] = /^(\w+:\/\/\/?)?(.*)$/s.exec(importer) ?? [];
  return scheme + path.posix.join(path.posix.dirname(rest), written);
}

/** A proposal. Whether it says all that the factory does is for match to decide. */
export function readNamed(
  source: ParsedSource,
  { ids, factory, requests }: TableEntry,
  isSystem: boolean,
): NamedModule | undefined {
  const written =
    requests?.type === 'ArrayExpression' ? requests.elements.map(stringValueOf) : undefined;
  if (!requests || !written?.every((one) => one !== undefined)) return undefined;
  if (factory.body?.type !== 'BlockStatement' || outerThisIn(factory.body).length > 0)
    return undefined;
  const reading = isSystem ? readSystem(source, factory) : readAmd(source, factory, written);
  if (!reading || !tryParse('module.js', reading.code, { sourceType: 'module' }).ok)
    return undefined;
  const strict = factory.body.body.slice(0, 1).some(isUseStrict) || undefined;
  return {
    donor: source.text.slice(requests.start, factory.end),
    dependencies: written.map((one, index) => {
      return {
        id: resolveId(one, String(ids[0])),
        written: one,
        clauses: reading.clauses[index] ?? [],
      };
    }),
    code: reading.code,
    packing: { ...reading.packing, strict },
  };
}
