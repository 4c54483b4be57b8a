import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeFolder, makeWorkspace, runDrydock } from '../../../testing/fixtures.ts';
import {
  checkCompat,
  diffCompat,
  generateLock,
  resolveLock,
  scanCompat,
} from '../../../api/compat.ts';
import { LOCK_FILE, writeWorkspaceLock } from '../workspace-lock.ts';
import { reportCompat } from './compare.ts';
import { printFloors } from './print.ts';

const appWith = (code) => makeFolder({ 'app.js': code });

describe('check', () => {
  test.each([
    ['structuredClone(a)', 'chrome >= 98, safari >= 15.4', 'green'],
    ['structuredClone(a)', 'chrome >= 97', 'red'],
    ['structuredClone(a)', 'ios_saf 15.2-15.3', 'red'],
    ['self.structuredClone?.(a)', 'chrome 80', 'green'],
    ['navigator.vibrate(1)', 'last 1 safari version', 'red'],
    ['navigator.share()', 'firefox 120', 'red'],
    ['structuredClone(a)', 'chrome 120, op_mini all', 'yellow'],
    ['let = = 1', 'chrome 120', 'yellow'],
    ['class Ray { at() {} } ray.at(1)', 'chrome 80', 'yellow'],
    ['tags.union(more)', 'chrome 100', 'yellow'],
    ['new Set().union(more)', 'chrome 100', 'red'],
    ['_.union([1], [2])', 'chrome 100', 'green'],
    ['new Float32Array(3)', 'ie 9', 'red'],
    ['new Float32Array(3)', 'ie 10', 'green'],
    ['Object.keys(a)', 'ie 8', 'red'],
    ['new URL(a)', 'safari 5', 'red'],
    ['new URL(a)', 'safari 13', 'yellow'],
    ['new URL(a)', 'safari 15', 'green'],
  ])('%s for "%s" is %s', async (code, targets, verdict) => {
    expect((await checkCompat({ source: await appWith(code), targets })).verdict).toBe(verdict);
  });

  test('exits 1 and names the use when the floor is too high, and 2 for a bad query', async () => {
    const folder = await appWith('\nstructuredClone(a)');
    const high = await runDrydock(['compat', 'check', '--targets=safari 14'], { cwd: folder });
    expect(high.exitCode).toBe(1);
    expect(high.stdout).toContain('structuredClone at app.js:2:1: needs 15.4');
    const bad = await runDrydock(['compat', 'check', folder, '--targets=netscape 4']);
    expect(bad).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('netscape') });
  });
});

describe('diff', () => {
  const diffOf = async (donor, candidate) => {
    const { root } = await makeWorkspace({
      donor: { 'app.js': donor },
      files: { 'src/app.js': candidate },
    });
    return diffCompat({ folder: root });
  };

  test('names what raises a floor, and nothing below it', async () => {
    const { verdict, browsers } = await diffOf('a?.b', 'a?.b; structuredClone(a); fetch(a)');
    expect(verdict).toBe('red');
    expect(browsers[0]).toMatchObject({
      change: 'higher',
      donor: { floor: { version: '80' } },
      candidate: { floor: { version: '98' } },
      causes: [{ title: 'structuredClone', evidence: [{ path: 'src/app.js' }] }],
    });
  });

  test.each([
    ['<script src="src/app.js"></script>', 'green'],
    ['<script type="module" src="src/app.js"></script>', 'red'],
  ])('counts imports only if they reach the browser: %s is %s', async (page, verdict) => {
    const { root } = await makeWorkspace({
      donor: { 'index.html': '<script src="app.js"></script>', 'app.js': 'go()' },
      files: {
        'index.html': page,
        'site.json': '{}',
        'src/app.js': "import './part.js'",
        'src/part.js': 'export {}; go()',
      },
    });
    expect((await diffCompat({ folder: root })).verdict).toBe(verdict);
  });

  test('is yellow for a new use that the code leaves open', async () => {
    const ray = 'class Ray { at() {} }';
    const { verdict, unsettled } = await diffOf(ray, `${ray} list.at(0)`);
    expect([verdict, unsettled[0].title]).toEqual(['yellow', 'Array.at']);
  });

  test.each([
    ['a new guess', 'a?.b', 'a?.b; tags.union(c)', 'yellow'],
    [
      'a use that only a guess of the donor covers',
      'tags.union(c)',
      'structuredClone(a)',
      'yellow',
    ],
    ['a guess that cleanup made certain', 'list.at(-1)', '[a].at(-1)', 'green'],
    ['a feature that the floor has in part', 'fetch(a)', 'fetch(new URL(a))', 'yellow'],
  ])('is never red for %s', async (_case, donor, candidate, verdict) => {
    expect((await diffOf(donor, candidate)).verdict).toBe(verdict);
  });

  test('is red when a browser is lost altogether', async () => {
    const { browsers } = await diffOf(
      'structuredClone(a)',
      'structuredClone(a); navigator.vibrate(1)',
    );
    expect(browsers.find(({ browser }) => browser === 'safari').change).toBe('higher');
  });

  test('is green for a lower floor, but not when the candidate could not be read', async () => {
    const lower = await diffOf('structuredClone(a); a?.b', 'a?.b');
    expect([lower.verdict, lower.browsers[0].change]).toEqual(['green', 'lower']);
    expect((await diffOf('a?.b', 'let = = 1')).verdict).toBe('yellow');
  });
});

test('a report gives the floor without each feature', async () => {
  const { browsers } = await reportCompat({ folder: await appWith('structuredClone(a?.b)') });
  expect(browsers[0].leaders).toMatchObject([
    { from: { version: '98', date: '2022-02-01' }, floorWithout: { version: '80' } },
    { from: { version: '80' }, floorWithout: { version: '98' } },
  ]);
});

test('a report gives both floors, and the note on partial support beside them', async () => {
  const report = await reportCompat({ folder: await appWith('new URL(a?.b); tags.union(c)') });
  const [chrome, , safari] = report.browsers;
  expect([chrome.floor.version, chrome.possibleFloor.version]).toEqual(['80', '122']);
  expect(safari.possible).toMatchObject([
    { ref: 'bcd:javascript.builtins.Set.union', from: { version: '17' } },
    { from: { version: '14.1' }, partlyFrom: '6', note: expect.stringContaining('base URL') },
  ]);
  expect(printFloors(report)).toMatch(/Chrome +80 +\S+ +122[^]*Safari 14\.1[^]*base URL/);
});

test('a lock keeps a guess apart, unless a person states the same requirement', async () => {
  const stated = {
    format: 'compat-requirements/v1',
    requirements: ['bcd:javascript.builtins.Set.union'],
  };
  const folder = await makeFolder({
    'app.js': 'tags?.union(a)',
    'mine.json': JSON.stringify(stated),
  });
  const lock = await generateLock({ findings: await scanCompat({ folder }) });
  expect(await resolveLock({ lock, browser: 'chrome' })).toMatchObject({
    derived_floor: '122',
    certain_floor: '80',
  });
  const additionalRequirements = [path.join(folder, 'mine.json')];
  const check = await checkCompat({
    source: folder,
    targets: 'chrome 100',
    additionalRequirements,
  });
  expect(check.verdict).toBe('red');
});

test("a workspace's lock can be replayed and checked", async () => {
  const workspace = await makeWorkspace({ files: { 'src/app.js': 'structuredClone(a)' } });
  expect((await writeWorkspaceLock(workspace)).summary).toBe('Chrome 98, Firefox 94, Safari 15.4');
  const lock = path.join(workspace.root, LOCK_FILE);
  expect((await resolveLock({ lock, browser: 'firefox' })).derived_floor).toBe('94');
  expect((await checkCompat({ source: lock, targets: 'firefox 93' })).verdict).toBe('red');
});
