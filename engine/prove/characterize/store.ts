import fs from 'node:fs/promises';
import type { Project } from '../equiv/analysis/project.ts';
import { EQUIV_PATHS } from '../equiv/options.ts';
import { FIXTURE_VERSION, moduleNameOf } from '../equiv/replay/fixture.ts';
import { readFixtures } from '../equiv/tiers/replay.ts';
import type { CharacterizeResult } from '../../protocol/equiv.ts';
import { listFiles, writeAtomic } from '../../support/files.ts';
import { portableName } from '../../support/paths.ts';
import type { Selected } from './select.ts';

function moduleText({ slice, anchor }: Selected): string {
  return [
    "// The donor's code for this fixture, for reference. Tier R runs the candidate's own instead.",
    slice.code.trimEnd(),
    ...(anchor.name === 'default'
      ? []
      : [`export { ${slice.alias} as ${JSON.stringify(anchor.name)} };`]),
    '',
  ].join('\n');
}

/** One call to a line, so that the file is short enough to read. */
function fixtureText({ anchor, calls }: Selected, module: string): string {
  const fields = Object.entries({
    schemaVersion: FIXTURE_VERSION,
    fn: anchor.name,
    module,
    anchor,
  });
  return [
    '{',
    ...fields.map(([key, value]) => `  "${key}": ${JSON.stringify(value)},`),
    '  "calls": [',
    calls.map((call) => `    ${JSON.stringify(call)}`).join(',\n'),
    '  ]',
    '}\n',
  ].join('\n');
}

/** Replaces the fixtures of an earlier recording. Those that someone wrote are left alone. */
export async function storeFixtures(
  project: Project,
  selected: readonly Selected[],
): Promise<CharacterizeResult['fixtures']> {
  const filesOf = (name: string): [string, string] => [
    `${EQUIV_PATHS.fixtures}/${name}.json`,
    `${EQUIV_PATHS.modules}/${name}.mjs`,
  ];
  const earlier = (await readFixtures(project)).filter(({ fixture }) => fixture?.anchor);
  const outdated = new Set(earlier.flatMap(({ name, file }) => [file, filesOf(name)[1]]));
  const taken = new Set<string>();
  for (const folder of [EQUIV_PATHS.fixtures, EQUIV_PATHS.modules]) {
    for (const name of await listFiles(await project.locate(folder))) {
      // In lower case, for disks that ignore case.
      if (!outdated.has(`${folder}/${name}`)) taken.add(`${folder}/${name}`.toLowerCase());
    }
  }
  const stored = [];
  const written = new Map<string, string>();
  for (const one of selected) {
    const stem = portableName(moduleNameOf(one.anchor.name));
    let [file, module] = filesOf(stem);
    for (let count = 2; taken.has(file.toLowerCase()) || taken.has(module.toLowerCase()); count++) {
      [file, module] = filesOf(`${stem}-${count}`);
    }
    taken.add(file.toLowerCase());
    written.set(module, moduleText(one)).set(file, fixtureText(one, module));
    stored.push({ fn: one.anchor.name, file, calls: one.calls.length });
  }
  for (const file of outdated)
    if (!written.has(file)) await fs.rm(await project.locate(file), { force: true });
  for (const [file, text] of written) await writeAtomic(await project.locate(file), text);
  return stored;
}
