// The names that a program can depend on, one to a line.
import path from 'node:path';
import { listCommands } from '../hosts/cli/commands.ts';
import { buildCommand } from '../hosts/cli/flags.ts';
import type { Operation } from '../protocol/operation.ts';
import { operations } from '../protocol/table.ts';
import { readText } from '../support/files.ts';
import { PACKAGE_ROOT } from '../support/installation.ts';

interface Manifest {
  readonly bin: Record<string, string>;
  readonly exports: Record<string, { readonly default?: string }>;
}

/** Programs, exports, commands with their arguments, and flags. */
export async function listPublicNames(): Promise<string[]> {
  const manifest = await readText(path.join(PACKAGE_ROOT, 'package.json'));
  const { bin, exports } = JSON.parse(manifest) as Manifest;
  const lines = Object.keys(bin).map((name) => `bin ${name}`);
  for (const [subpath, target] of Object.entries(exports)) {
    const source = target.default?.replace('./dist/', '').replace(/\.js$/, '.ts');
    const names = source
      ? Object.keys((await import(path.join(PACKAGE_ROOT, source))) as object)
      : [];
    lines.push(...names.map((name) => `export drydock${subpath.slice(1)} ${name}`));
  }
  for (const { words, operation } of listCommands()) {
    const { options, registeredArguments } = buildCommand('', operation);
    const command = [
      'drydock',
      ...words,
      ...registeredArguments.map((argument) => `<${argument.name()}>`),
    ].join(' ');
    lines.push(...options.map(({ long }) => `${command} ${long}`));
  }
  return lines.sort();
}

/** What a client of the cockpit's server can call, with the fields that it must and may give. */
function listOperationFields(): string[] {
  return Object.entries<Operation>(operations)
    .flatMap(([name, { input }]) => {
      const fields = Object.keys(input.shape);
      const needed = fields.filter((field) => !input.shape[field]?.safeParse(undefined).success);
      return [
        `operation ${name} needs [${needed.join(', ')}]`,
        ...fields.map((field) => `operation ${name} takes ${field}`),
      ];
    })
    .sort();
}

export async function listSurface(): Promise<string[]> {
  return [...(await listPublicNames()), ...listOperationFields()];
}

if (import.meta.main) console.log((await listSurface()).join('\n'));
