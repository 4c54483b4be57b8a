// What a user of @openfeapp/web-compat relies on.
import fs from 'node:fs/promises';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { generateLock, resolveLock, scanCompat } from '../../api/compat.ts';
import { makeFolder, runDrydock, writeFiles } from '../fixtures.ts';
import { schemaFaults } from './compat-schemas.ts';

const since = (chrome, firefox) => ({
  __compat: { support: { chrome: { version_added: chrome }, firefox: { version_added: firefox } } },
});
const data = (clipboard) => ({
  __meta: { version: '9.9.9', timestamp: '2031-01-01T00:00:00.000Z' },
  browsers: { chrome: { releases: { 30: { release_date: '2013-10-01' } } }, firefox: {} },
  api: {
    IDBFactory: { open: since('23', '10') },
    Dialog: since('37', '98'),
    Storage: since('4', '3.5'),
    Clipboard: since(clipboard, '63'),
    Ranged: since('≤110', '1'),
    Rumoured: since('1', null),
    Absent: since('1', false),
  },
});
const listOf = (...requirements) =>
  JSON.stringify({
    $schema: 'requirements.schema.json',
    format: 'compat-requirements/v1',
    requirements,
  });
const findingsOf = (...keys) => ({
  format: 'compat-findings/v1',
  generated_at: '2031-01-01T00:00:00.000Z',
  tool: { scanner: 'another/1.0', registry: 'patterns/2' },
  findings: keys.map((key) => ({
    kind: 'bcd',
    ref: `bcd:${key}`,
    key,
    evidence: [{ path: 'dist/app.js', rule: 'pattern' }],
  })),
});
const manual = (fields) => ({
  kind: 'manual',
  id: 'transfer',
  support: { chrome: '104' },
  ...fields,
});
const refsOf = (requirements) => requirements.map(({ ref }) => ref);

const cwd = await makeFolder({
  'in/findings.json': JSON.stringify(findingsOf('api.Storage', 'api.Clipboard')),
  'in/floor-a.json': listOf('bcd:api.IDBFactory.open'),
  'in/floor-b.json': listOf({ kind: 'bcd', key: 'api.Dialog' }),
  'in/more-a.json': listOf(manual({ support: { chrome: '104', firefox: '94' }, source: ['spec'] })),
  'in/more-b.json': listOf({ kind: 'bcd', ref: 'bcd:api.Clipboard' }),
  'in/bcd.json': JSON.stringify(data('66')),
  'in/newer.json': JSON.stringify(data('120')),
});
const run = (line) => {
  const [program, ...args] = line.split(/\s+/);
  return runDrydock(args, { program, cwd });
};

async function lockWith(requirements, findings = findingsOf()) {
  await writeFiles(cwd, { 'one.json': listOf(...requirements) });
  const additionalRequirements = [path.join(cwd, 'one.json')];
  return generateLock({ findings, additionalRequirements, bcd: path.join(cwd, 'in/bcd.json') });
}

test('locks findings with both kinds of requirement, then replays and recomputes', async () => {
  const locked = await run(`compat-generate-lock --findings in/findings.json
    --floor-requirements in/floor-a.json,in/floor-b.json
    --additional-requirements in/more-a.json,in/more-b.json
    --bcd in/bcd.json --out new/compat.lock.json`);
  expect(locked.exitCode).toBe(0);
  const lock = JSON.parse(await fs.readFile(path.join(cwd, 'new/compat.lock.json'), 'utf8'));
  expect(schemaFaults(lock, 'compat-lock/v1')).toEqual([]);
  expect(refsOf(lock.floor_requirements)).toEqual(['bcd:api.Dialog', 'bcd:api.IDBFactory.open']);
  // The baseline has storage in both browsers, and the clipboard in only one.
  expect(refsOf(lock.requirements)).toEqual(['bcd:api.Clipboard', 'manual:transfer']);
  expect(lock.tool).toMatchObject({
    scanner: 'another/1.0',
    datasets: { bcd: { version: '9.9.9' } },
  });
  expect(lock.summary.by_browser.firefox.derived_floor).toBe('98');

  const resolve = 'compat-resolve --lock new/compat.lock.json --browser chrome';
  for (const [flags, mode, floor] of [
    ['--mode replay', 'replay', '104'],
    ['--mode recompute --bcd in/newer.json', 'recompute', '120'],
  ]) {
    const resolution = JSON.parse((await run(`${resolve} ${flags}`)).stdout);
    expect(schemaFaults(resolution, 'compat-resolution/v1')).toEqual([]);
    expect(resolution).toMatchObject({
      mode,
      state: 'exact',
      derived_floor: floor,
      known_floor: floor,
    });
    expect(resolution.requirements).toHaveLength(4);
  }
});

test.each([
  ['compat-generate-lock -h', '--floor-requirements'],
  ['compat-resolve --help', '--browser'],
])('%s gives help', async (line, flag) => {
  expect(await run(line)).toMatchObject({ exitCode: 0, stdout: expect.stringContaining(flag) });
});

test.each([
  [['api.Dialog'], 'exact', '37', 'chrome', undefined],
  [['api.Dialog', 'api.Ranged'], 'conservative', '110', 'chrome', undefined],
  [['api.Dialog', 'api.Rumoured'], 'unresolved', null, 'firefox', ['bcd:api.Rumoured']],
  [['api.Rumoured', 'api.Absent'], 'unsatisfied', null, 'firefox', ['bcd:api.Absent']],
])('%j is %s', async (keys, state, floor, browser, blocking) => {
  const resolution = await resolveLock({ lock: await lockWith([], findingsOf(...keys)), browser });
  expect([resolution.state, resolution.derived_floor, resolution.blocking_requirements]).toEqual([
    state,
    floor,
    blocking,
  ]);
  expect(schemaFaults(resolution, 'compat-resolution/v1')).toEqual([]);
});

describe('a requirements file', () => {
  test.each([
    ['a padded ref', ' bcd:api.Dialog ', 'bcd:api.Dialog', '37'],
    ['a null selector', { kind: 'bcd', key: 'api.Dialog', selector: null }, 'bcd:api.Dialog', '37'],
    [
      'evidence that is no list',
      { kind: 'bcd', key: 'api.Dialog', evidence: { path: 'a.js', rule: 'mine' } },
      'bcd:api.Dialog',
      '37',
    ],
    ['a number for a version', manual({ support: { chrome: 104 } }), 'manual:transfer', '104'],
    ['a ranged version', manual({ support: { chrome: '≤90' } }), 'manual:transfer', '90'],
    ['a ref and no id', manual({ id: undefined, ref: 'manual:mine' }), 'manual:mine', '104'],
    ['one source and no title', manual({ source: 'spec', title: null }), 'manual:transfer', '104'],
  ])('may have %s', async (_form, requirement, ref, floor) => {
    const lock = await lockWith([requirement]);
    expect(schemaFaults(lock, 'compat-lock/v1')).toEqual([]);
    expect([refsOf(lock.requirements), lock.summary.by_browser.chrome.derived_floor]).toEqual([
      [ref],
      floor,
    ]);
  });

  test('may name a browser that the data lacks', async () => {
    const lock = await lockWith([manual({ support: { chrome: '90', kiosk: '6.5' } })]);
    const bcd = path.join(cwd, 'in/bcd.json');
    for (const mode of ['replay', 'recompute'] as const) {
      expect((await resolveLock({ lock, browser: 'kiosk', mode, bcd })).derived_floor).toBe('6.5');
    }
  });

  test('may repeat a manual requirement with other sources, but not with other versions', async () => {
    const lock = await lockWith([manual({ source: ['a', 'b'] }), manual({ source: ['b', 'c'] })]);
    expect(lock.requirements).toMatchObject([{ source: ['a', 'b', 'c'] }]);
    await expect(lockWith([manual({}), manual({ support: { chrome: 1 } })])).rejects.toThrow(
      'transfer',
    );
  });

  test.each([
    ['api.Dialog', 'bcd:'],
    [manual({ id: undefined }), '"id" or a "ref"'],
    [manual({ support: {} }), 'at least one browser'],
    [manual({ support: { chrome: null } }), 'chrome'],
  ])('is refused by name for %j', async (requirement, cause) => {
    await expect(lockWith([requirement])).rejects.toThrow(new RegExp(`one\\.json[^]*${cause}`));
  });
});

test("Drydock's own findings fit the schemas, with the installed data", async () => {
  const folder = await makeFolder({
    'app.js': 'new AbortController().abort(new URL(a)); list.at(-1)',
    'app.css': 'a { -webkit-line-clamp: 2 }',
  });
  const findings = await scanCompat({ folder });
  const lock = await generateLock({ findings });
  const resolution = await resolveLock({ lock, browser: 'safari', mode: 'recompute' });
  expect([
    schemaFaults(findings, 'compat-findings/v1'),
    schemaFaults(lock, 'compat-lock/v1'),
    schemaFaults(resolution, 'compat-resolution/v1'),
  ]).toEqual([[], [], []]);
  expect(resolution.state).toBe('exact');
  expect(schemaFaults({ ...lock, tool: {} }, 'compat-lock/v1')).toHaveLength(2);
});
