// node scripts/build-web-api-types.ts: rewrites resources/data/web-api-types.json.
// browser-compat-data names each API, but not what it inherits or returns. TypeScript's
// declarations do, so the compatibility scanner takes that from them.
import fs from 'node:fs/promises';
import path from 'node:path';
import type { ParamPattern, TSType } from 'oxc-parser';
import { featureAt, installedBcd } from '../engine/inspect/compat/data/bcd.ts';
import type { TypeShape } from '../engine/inspect/compat/data/types.ts';
import { readText, writeAtomic } from '../engine/support/files.ts';
import { PACKAGE_ROOT, resourcePath } from '../engine/support/installation.ts';
import { parse } from '../engine/code/parse.ts';
import { type Node, propertyNameOf, stringValueOf } from '../engine/code/walk.ts';

const MODULES = path.join(PACKAGE_ROOT, 'node_modules');
const LIBRARY = path.join(
  MODULES,
  `@typescript/typescript-${process.platform}-${process.arch}/lib`,
);

const KEYWORDS: Record<string, string> = {
  TSStringKeyword: 'String',
  TSNumberKeyword: 'Number',
  TSSymbolKeyword: 'Symbol',
  TSArrayType: 'Array',
  TSThisType: 'this',
};

const shapes = new Map<string, TypeShape>();
const namespaced = new Set<string>();

function shapeOf(name: string): TypeShape {
  if (!shapes.has(name)) shapes.set(name, {});
  return shapes.get(name) as TypeShape;
}

/** `PromiseConstructor` is what the value `Promise` is, which the scanner calls `typeof Promise`. */
function canonical(name: string, namespace: string): string {
  const full = namespaced.has(namespace + name) ? namespace + name : name;
  if (/.Constructor$/.test(full)) return `typeof ${full.slice(0, -'Constructor'.length)}`;
  if (
    /^(Array|Map|Set|String|RegExpString|Segment|Headers|FormData|URLSearchParams)Iterator$|^IteratorObject$/.test(
      full,
    )
  )
    return 'Iterator';
  if (/^(TArrayBuffer|ArrayBufferLike)$/.test(full)) return 'ArrayBuffer';
  return /^(Readonly|RegExpMatch|RegExpExec)Array$/.test(full) ? 'Array' : full;
}

function nameOf(type: TSType | undefined, namespace: string): string | undefined {
  if (type?.type === 'TSTypeOperator') return nameOf(type.typeAnnotation, namespace);
  if (type?.type === 'TSIntersectionType') return nameOf(type.types[0], namespace);
  if (type?.type === 'TSUnionType') {
    const present = type.types.filter((part) => !/^TS(Null|Undefined)Keyword$/.test(part.type));
    return present.length === 1 ? nameOf(present[0], namespace) : undefined;
  }
  if (type?.type !== 'TSTypeReference') return KEYWORDS[type?.type ?? ''];
  if (type.typeName.type !== 'Identifier') return undefined;
  const name = canonical(type.typeName.name, namespace);
  const promised = name === 'Promise' && nameOf(type.typeArguments?.params[0], namespace);
  return promised ? `Promise<${promised}>` : name;
}

function typeOfParameter(parameter: ParamPattern | undefined): TSType | undefined {
  if (parameter?.type !== 'Identifier' || parameter.optional) return undefined;
  return (parameter.typeAnnotation as { typeAnnotation: TSType } | null)?.typeAnnotation;
}

function record(owner: string, field: 'values' | 'returns', name: string, type?: string): void {
  if (!type) return;
  const table = (shapeOf(owner)[field] ??= {});
  if (!Object.hasOwn(table, name)) table[name] = type;
}

function readMember(owner: string, member: Node, namespace: string): void {
  const name = propertyNameOf(member);
  if (member.type === 'MethodDefinition' && member.kind === 'constructor') {
    shapeOf(owner).madeFrom ??= nameOf(typeOfParameter(member.value.params[0]), namespace);
  } else if (name && member.type === 'TSPropertySignature') {
    record(owner, 'values', name, nameOf(member.typeAnnotation?.typeAnnotation, namespace));
  } else if (name && member.type === 'TSMethodSignature') {
    const first = typeOfParameter(member.params[0]);
    const literal = first?.type === 'TSLiteralType' ? stringValueOf(first.literal) : undefined;
    const type = nameOf(member.returnType?.typeAnnotation, namespace);
    const field = member.kind === 'get' ? 'values' : 'returns';
    // Of several overloads, the one that takes nothing is the usual call.
    if (member.params.length === 0) delete shapeOf(owner)[field]?.[name];
    record(owner, field, literal ? `${name}(${literal})` : name, type);
  }
}

function readDeclaration(node: Node, namespace: string): void {
  const holder = namespace ? `typeof ${namespace.slice(0, -1)}` : 'Window';
  if (node.type === 'TSInterfaceDeclaration' || (node.type === 'ClassDeclaration' && node.id)) {
    const declared = (node.id as { name: string }).name;
    if (namespace) namespaced.add(namespace + declared);
    const owner = canonical(declared, namespace);
    for (const { expression } of node.type === 'TSInterfaceDeclaration' ? node.extends : []) {
      if (expression.type === 'Identifier') (shapeOf(owner).bases ??= []).push(expression.name);
    }
    shapeOf(owner);
    for (const member of node.body.body) readMember(owner, member, namespace);
  } else if (node.type === 'TSModuleDeclaration' && node.id.type === 'Identifier') {
    const inner = node.global ? '' : `${namespace}${node.id.name}.`;
    for (const statement of node.body?.body ?? []) readDeclaration(statement, inner);
  } else if (node.type === 'TSDeclareFunction' && node.id) {
    record(holder, 'returns', node.id.name, nameOf(node.returnType?.typeAnnotation, namespace));
  }
}

const libraries = (await fs.readdir(LIBRARY)).filter((file) =>
  /^lib\.(dom|es).*\.d\.ts$/.test(file),
);
const files = [
  ...libraries.sort().map((file) => path.join(LIBRARY, file)),
  path.join(MODULES, '@types/webxr/index.d.ts'),
];
for (const file of files) {
  const { program } = parse('ambient.ts', await readText(file));
  for (const statement of program.body) readDeclaration(statement, '');
}

const ROOTS = ['api', 'javascript.builtins', 'webassembly.api'];

/** Drops dictionaries, enums and type parameters: they have no support data. */
function isInData(type: string): boolean {
  const name = type.replace(/^typeof |^WebAssembly\./g, '');
  return ROOTS.some((root) => featureAt(installedBcd(), `${root}.${name}`));
}

function prune(table: Record<string, string> = {}): Record<string, string> | undefined {
  const entries = Object.entries(table).flatMap(([name, type]) => {
    const promised = /^Promise<(.*)>$/.exec(type)?.[1];
    if (promised) return [[name, isInData(promised) ? type : 'Promise']];
    return type === 'this' || isInData(type) ? [[name, type]] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

const wanted = new Set([...shapes.keys()].filter(isInData)).add('HTMLElementTagNameMap');
for (const name of wanted) for (const base of shapeOf(name).bases ?? []) wanted.add(base);
const lines = [...wanted].sort().flatMap((name) => {
  const { bases, values, returns, madeFrom } = shapeOf(name);
  const json = JSON.stringify({
    bases: bases && [...new Set(bases)],
    values: prune(values),
    returns: prune(returns),
    madeFrom: madeFrom && isInData(madeFrom) ? madeFrom : undefined,
  });
  return json === '{}' ? [] : [`${JSON.stringify(name)}:${json}`];
});
await writeAtomic(resourcePath('data', 'web-api-types.json'), `{\n${lines.join(',\n')}\n}\n`);
