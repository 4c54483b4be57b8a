// No source imports the runtime that its JSX was compiled for, so the deployed calls must show it.
import { parentOf } from '../../../code/parents.ts';
import type { BuildSettings } from '../settings.ts';
import type { TableLinker } from './link.ts';

const RUNTIME = 'react/jsx-runtime';
const CALLS = new Map([
  ['jsx', RUNTIME],
  ['jsxs', RUNTIME],
  ['createElement', 'react'],
]);

/** `alias` gives lifted files. A source whose JSX became other calls than the rest's is blamed. */
export function findTableJsx(linker: TableLinker): Pick<BuildSettings, 'jsx' | 'alias'> {
  const { pool, reader } = linker;
  const sources = [...linker.files].filter((source) => pool.factsOf(source)?.hasJsx);
  const alias: Record<string, string> = {};
  const modules = sources.map((source) => {
    const used = new Map<string, string>();
    for (const { leaf } of pool.pairingsOf(source).flatMap(({ landings }) => landings)) {
      const name = leaf.kind === 'property' ? CALLS.get(String(leaf.value)) : undefined;
      const member = parentOf(leaf.node);
      const read = name && member && 'object' in member ? reader.readOf(member.object) : undefined;
      const file = read && linker.fileOf(read, leaf.node);
      if (name && file) used.set(name, file);
    }
    for (const [name, file] of used) alias[name] ??= file;
    return used;
  });
  const isAutomatic = RUNTIME in alias;
  const needed = isAutomatic ? RUNTIME : 'react';
  for (const [at, source] of sources.entries()) {
    const file = modules[at]?.get(needed);
    const isNamed = pool.factsOf(source)?.free.every(({ name }) => name !== 'React');
    if (file === undefined || file !== alias[needed] || !isNamed)
      linker.blame(source, 'The bundle does not show what its JSX was compiled for');
  }
  if (sources.length === 0) return {};
  return { jsx: { runtime: isAutomatic ? 'automatic' : 'classic' }, alias };
}
