import path from 'node:path';
import { z } from 'zod';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { readJson } from '../../engine/support/json.ts';
import { type Declaration, readModule, withParts } from './declarations.ts';
import { codeBlock } from './markdown.ts';

const manifestSchema = z.looseObject({ exports: z.record(z.string(), z.unknown()) });

const isType = ({ text }: Declaration): boolean => /^(interface|type) /m.test(text);

async function describeSubpath(subpath: string): Promise<string[]> {
  const api = await readModule(`api/${subpath === '.' ? 'index' : subpath.slice(2)}.ts`);
  const own = api.declarations.filter(({ isExported }) => isExported).map(({ name }) => name);
  const declarations = withParts(api, own, isType);
  for (const statement of api.program.body) {
    if (statement.type !== 'ExportNamedDeclaration' || !statement.source) continue;
    const names = statement.specifiers.flatMap(({ local }) => ('name' in local ? local.name : []));
    const module = await readModule(path.posix.join('api', statement.source.value));
    declarations.push(...withParts(module, names, isType));
  }
  return [`## \`drydock${subpath.slice(1)}\``, codeBlock([...new Set(declarations)])];
}

export async function libraryPage(): Promise<string[]> {
  const { exports } = await readJson(path.join(PACKAGE_ROOT, 'package.json'), manifestSchema);
  const subpaths = Object.keys(exports).filter((subpath) => !subpath.endsWith('.json'));
  return [
    'What each subpath exports, with the types declared beside it. Start with [the conventions](../install.md#the-library).',
    ...(await Promise.all(subpaths.map(describeSubpath))).flat(),
  ];
}
