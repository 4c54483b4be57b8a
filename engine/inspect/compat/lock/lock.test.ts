import fs from 'node:fs/promises';
import path from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findingsSchema, requirementsSchema } from '../../../protocol/compat.ts';
import { makeFolder, runDrydock } from '../../../testing/fixtures.ts';
import { installedBcd } from '../data/bcd.ts';
import { compareVersions } from '../data/versions.ts';
import { buildLock } from './generate.ts';

const release = (release_date, engine_version) => ({ release_date, engine: 'E', engine_version });
const feature = (alpha, beta = 'mirror') => ({ __compat: { support: { alpha, beta } } });

const bcd = {
  __meta: { version: '1.2.3', timestamp: '2030-01-01T00:00:00.000Z' },
  browsers: {
    alpha: {
      releases: {
        9: release('2020-01-01', '9'),
        10: release('2020-06-01', '10'),
        79: release('2021-01-01', '79'),
        100: release('2022-01-01', '100'),
      },
    },
    beta: {
      upstream: 'alpha',
      releases: { '1.0': release('2020-07-01', '10'), '2.0': release('2022-02-01', '100') },
    },
  },
  api: {
    nine: feature({ version_added: '9' }),
    ten: feature({ version_added: '10' }),
    hundred: feature({ version_added: '100' }),
    ranged: feature({ version_added: '≤79' }),
    preview: feature({ version_added: 'preview' }),
    sometime: feature({ version_added: true }),
    unheard: feature({ version_added: null }),
    never: feature({ version_added: false }),
    removed: feature({ version_added: '9', version_removed: '79' }),
    lateInBeta: feature({ version_added: '9' }, { version_added: '2.0' }),
    varied: feature([
      { version_added: '100', flags: [{ name: 'x' }] },
      { version_added: '79', partial_implementation: true },
      { version_added: '10', prefix: 'webkit' },
      { version_added: '9', alternative_name: 'old' },
    ]),
  },
};

const FINDINGS = { format: 'compat-findings/v1', findings: [] };
const listOf = (requirements) => ({ format: 'compat-requirements/v1', requirements });
const inputs = (items) =>
  requirementsSchema.parse(listOf(items.map((item) => (item.kind ? item : `bcd:api.${item}`))))
    .requirements;
const lockOf = (app, floor = []) => buildLock(bcd, FINDINGS, inputs(floor), inputs(app));
const supportOf = (item, browser = 'alpha') => lockOf([item]).requirements[0].resolved[browser];
const refsOf = ({ requirements }) => requirements.map(({ ref }) => ref);
const manual = (support) => ({ kind: 'manual', id: 'speed', support });

describe('one requirement', () => {
  test.each([
    ['ten', { state: 'exact', from: '10', release_date: '2020-06-01', monotonic: true }],
    ['ranged', { state: 'conservative', from: '79' }],
    ['preview', { state: 'unknown', from: null }],
    ['sometime', { state: 'unknown' }],
    ['unheard', { state: 'unknown' }],
    ['absent', { state: 'unknown' }],
    ['constructor', { state: 'unknown' }],
    ['varied', { state: 'unknown' }],
    ['never', { state: 'unsupported' }],
    ['removed', { state: 'exact', monotonic: false, removed_in: '79', last_supported: '10' }],
  ])('%s', (name, expected) => expect(supportOf(name)).toMatchObject(expected));

  test.each([
    [{ allow_flags: true, allow_partial_implementation: true }, '100'],
    [{ allow_partial_implementation: true }, '79'],
    [{ prefix: 'webkit' }, '10'],
    [{ alternative_name: 'old' }, '9'],
  ])('takes the first statement that passes %o', (selector, from) => {
    expect(supportOf({ kind: 'bcd', key: 'api.varied', selector }).from).toBe(from);
  });

  test('a mirror follows upstream, in its own release numbers', () => {
    expect(supportOf('nine', 'beta')).toMatchObject({ state: 'exact', from: '1.0' });
    expect(supportOf('ranged', 'beta')).toMatchObject({ state: 'conservative', from: '2.0' });
    expect(supportOf('never', 'beta').state).toBe('unsupported');
  });

  test('a manual requirement is unknown in a browser that it omits', () => {
    expect(supportOf(manual({ alpha: '10' }))).toMatchObject({ state: 'exact', from: '10' });
    expect(supportOf(manual({ alpha: '10' }), 'beta').state).toBe('unknown');
  });
});

describe('a lock', () => {
  test.each([
    [['nine', 'hundred', 'ten'], 'exact', '100', '100', undefined],
    [['ten', 'ranged'], 'conservative', '79', '79', undefined],
    [['ranged', 'preview'], 'unresolved', null, '79', ['bcd:api.preview']],
    [['ten', 'preview', 'never'], 'unsatisfied', null, '10', ['bcd:api.never']],
    [[], 'exact', null, null, undefined],
  ])('of %j is %s', (names, state, derived, known, blocking) => {
    const summary = lockOf(names).summary.by_browser.alpha;
    expect(summary).toMatchObject({ state, derived_floor: derived, known_floor: known });
    expect(summary.blocking_requirements).toEqual(blocking);
  });

  test('leaves out only what the baseline supplies in every browser', () => {
    const app = ['nine', 'ten', 'hundred', 'lateInBeta', 'preview'];
    const kept = ['bcd:api.hundred', 'bcd:api.lateInBeta', 'bcd:api.preview'];
    expect(refsOf(lockOf(app, ['ten']))).toEqual(kept);
    expect(refsOf(lockOf(['removed'], ['hundred']))).toEqual(['bcd:api.removed']);
    expect(refsOf(lockOf(['nine'], [manual({ alpha: '100' })]))).toEqual(['bcd:api.nine']);
  });

  test('merges repeats, and tells two selectors of one key apart', () => {
    const prefixed = { kind: 'bcd', key: 'api.varied', selector: { prefix: 'webkit' } };
    const lock = lockOf(['varied', prefixed, 'varied', 'varied?prefix=webkit']);
    expect(refsOf(lock)).toEqual(['bcd:api.varied', 'bcd:api.varied?prefix=webkit']);
  });

  test('refuses two differing definitions of a manual id', () => {
    const same = [manual({ alpha: '9', beta: '1.0' }), manual({ beta: '1.0', alpha: '9' })];
    expect(refsOf(lockOf(same))).toEqual(['manual:speed']);
    expect(() => lockOf([manual({ alpha: '9' })], [manual({ alpha: '10' })])).toThrow(/speed/);
  });

  test('keeps unknown fields', () => {
    const evidence = [{ path: 'a.js', rule: 'r', seen: 2 }];
    const finding = { kind: 'bcd', key: 'api.ten', owner: 'ui', evidence };
    const lock = buildLock(
      bcd,
      findingsSchema.parse({ ...FINDINGS, team: 'x', findings: [finding] }),
    );
    expect(lock).toMatchObject({ team: 'x', requirements: [{ owner: 'ui', evidence }] });
  });

  test('escapes the links of the real data', () => {
    const [{ spec }] = buildLock(
      installedBcd(),
      FINDINGS,
      [],
      inputs(['AbortController.abort']),
    ).requirements;
    expect(spec[0]).toMatch(/^https:[ -~]+%E2%91%A0$/);
  });

  test('orders versions as numbers', async () => {
    const part = fc.nat(200);
    const property = fc.property(part, part, part, part, (a, b, c, d) => {
      expect(Math.sign(compareVersions(`${a}.${b}`, `${c}.${d}`))).toBe(Math.sign(a - c || b - d));
    });
    await fc.assert(property, { seed: 8 });
  });
});

test('the two programs lock, replay, recompute and exit 1 on an error', async () => {
  const newer = { ...bcd, api: { ...bcd.api, ten: feature({ version_added: '79' }) } };
  const cwd = await makeFolder({
    'bcd.json': JSON.stringify(bcd),
    'newer.json': JSON.stringify(newer),
    'findings.json': `\uFEFF${JSON.stringify(FINDINGS)}`,
    'a.json': JSON.stringify(listOf(['bcd:api.nine'])),
    'b.json': Buffer.from(`\uFEFF${JSON.stringify(listOf(['bcd:api.ten']))}`, 'utf16le'),
  });
  const run = (program, line) => runDrydock(line.split(' '), { program, cwd });
  await run(
    'compat-generate-lock',
    '--findings findings.json --additional-requirements a.json,b.json --bcd bcd.json --out lock.json',
  );
  const lock = JSON.parse(await fs.readFile(path.join(cwd, 'lock.json'), 'utf8'));
  expect(lock.tool.datasets.bcd).toEqual(bcd.__meta);

  const resolve = (flags) => run('compat-resolve', `--lock lock.json ${flags}`);
  const replayed = JSON.parse((await resolve('--browser alpha --bcd missing.json')).stdout);
  expect(replayed).toMatchObject({ mode: 'replay', derived_floor: '10' });
  const recomputed = await resolve('--browser alpha --mode recompute --bcd newer.json');
  expect(JSON.parse(recomputed.stdout).derived_floor).toBe('79');
  expect(await resolve('--browser gamma')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('alpha, beta'),
  });
  expect((await run('compat-generate-lock', '--findings a.json')).exitCode).toBe(1);
});
