// What a user of ushman-equiv relies on.
import fs from 'node:fs/promises';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import * as library from '../../api/equiv.ts';
import { VERSION } from '../../support/installation.ts';
import { makeFolder, writeFiles } from '../fixtures.ts';
import { GAME, makeOlderWorkspace, readJsonAt } from '../older-workspace.ts';
import { typeIn } from './typed-line.ts';

const REPLAY = '.lab/characterize/replay';
const MODULES = '.lab/characterize/modules';
const BASELINE = '.lab/equiv/baseline.json';

const LIMIT = 'export const limit = (value, most) => Math.min(value, most);';
const limitFixture = (result, more = {}) =>
  JSON.stringify({ fn: 'limit', calls: [{ args: [9, 4], return: result }], ...more });

const FILES = {
  [`${MODULES}/limit.mjs`]: LIMIT,
  [`${REPLAY}/limit.json`]: limitFixture(4, { module: `${MODULES}/limit.mjs` }),
  // With no `module`, the function's name leads to it.
  [`${MODULES}/stow.mjs`]: `export function stow(tons) {
    if (tons < 0) throw new RangeError('No such load');
    return this.aboard + tons;
  }`,
  [`${REPLAY}/stow.json`]: JSON.stringify({
    fn: 'stow',
    calls: [
      { thisArg: { aboard: 2 }, args: [3], return: 5 },
      { args: [-1], threw: { name: 'RangeError', message: 'No such load' } },
    ],
  }),
};

async function makeCandidate(files = {}) {
  const root = await makeOlderWorkspace({ ...FILES, ...files });
  await typeIn(root, 'ushman-equiv emit-baseline --workspace=.');
  return root;
}

const verdictsOf = ({ checks }) => checks.map(({ id, verdict }) => `${id} ${verdict}`).join(', ');

describe('the command', () => {
  let root = '';
  beforeAll(async () => {
    root = await makeCandidate();
  });
  const exitOf = async (flags, folder = root) =>
    (await typeIn(folder, `ushman-equiv . ${flags}`)).exitCode;

  test('runs all four tiers, and writes its result when asked', async () => {
    expect(await exitOf('--write-result --max-concurrency=64')).toBe(0);
    const report = await readJsonAt(root, '.lab/equiv/result.json');
    expect(verdictsOf(report)).toBe('I green, L green, S green, R green');
    expect(report.mode).toBe('preview');
  });

  test('--mode=dev loads the app from a development server', async () => {
    const { json } = await typeIn(root, 'ushman-equiv . --tier=L --mode=dev --json');
    expect([json.mode, verdictsOf(json)]).toEqual(['dev', 'L green']);
  });

  test('--filter picks fixtures, files and symbols', async () => {
    const parent = await makeFolder();
    const candidate = path.join(parent, 'candidate');
    await fs.rename(await makeCandidate(), candidate);
    await writeFiles(candidate, {
      [`${REPLAY}/wrong.json`]: JSON.stringify({ fn: 'stow', calls: [{ args: [-1], return: 0 }] }),
      'src/main.ts': `import './sea/math/ok.js';\n${GAME.replace('function Xe() {}', '')}`,
      'src/sea/math/ok.js': '',
      'src/sea/lost.js': "import './gone.js';",
    });
    for (const [tier, sound, faulty] of [
      ['R --runtime=node', 'lim*', 'wrong*'],
      ['I', 'src/**/math/*.js', 'src/**/lost.js'],
      ['S', '/^Game/', '/^X/'],
    ]) {
      const run = (filter) =>
        typeIn(parent, `ushman-equiv ./candidate --tier=${tier} --filter='${filter}' --json`);
      expect((await run(sound)).json.verdict, sound).toBe('green');
      expect((await run(faulty)).json.checks[0].issues, faulty).toHaveLength(1);
    }
  });

  test('takes other places for its inputs', async () => {
    const outside = await makeFolder();
    const other = await makeOlderWorkspace({
      'calls/limit.json': limitFixture(4),
      'parts/limit.mjs': LIMIT,
      'lib/start.js': "import './gone.js';",
    });
    await library.emitSymbolBaseline({ workspaceRoot: other, outputPath: `${outside}/b.json` });
    await typeIn(other, 'ushman-equiv emit-baseline . --out=kept/b.json');
    const flags = '--fixtures=calls --modules=parts --baseline=kept/b.json --runtime=node';
    const { json } = await typeIn(other, `ushman-equiv . --tiers=I,S,R ${flags} --json`);
    expect(verdictsOf(json)).toBe('I green, S green, R green');
    const absolute = { workspaceRoot: other, baselinePath: `${outside}/b.json` };
    expect((await library.checkSymbolDiff(absolute)).verdict).toBe('green');
    expect(await exitOf('--tier=I --entrypoint=lib/start.js', other)).toBe(1);
    // No entry point reaches that file, so its fault is only a warning.
    const wider = await typeIn(other, 'ushman-equiv . --tier=I --src-roots=src,lib --json');
    expect(verdictsOf(wider.json)).toBe('I yellow');
  });

  test('resolves bare imports against the import map', async () => {
    const imports = '<script type="importmap">{ "imports": { "rope": "/rope.js" } }</script>';
    const mapped = await makeOlderWorkspace({
      'index.html': `${imports}<script type="module" src="/src/main.ts"></script>`,
      'public/rope.js': '',
      'src/main.ts': "import 'rope';",
    });
    expect(await exitOf('--tier=I', mapped)).toBe(0);
    await writeFiles(mapped, { 'src/main.ts': "import 'winch';" });
    expect(await exitOf('--tier=I', mapped)).toBe(1);
  });

  test('follows a link that stays in the workspace, and no other', async () => {
    const linked = await makeCandidate();
    await fs.symlink(await makeFolder(), path.join(linked, 'out'), 'junction');
    await fs.symlink(path.join(linked, '.lab/equiv'), path.join(linked, 'in'), 'junction');
    expect(await exitOf('--tier=S --baseline=in/baseline.json', linked)).toBe(0);
    for (const out of ['out/new/b.json', '../b.json']) {
      const { exitCode } = await typeIn(linked, `ushman-equiv emit-baseline . --out=${out}`);
      expect(exitCode, out).toBe(2);
    }
  });

  test('exits 2 when it cannot run', async () => {
    for (const flags of ['--tier=Z', '--mode=fast', '--max-concurrency=65'])
      expect(await exitOf(flags), flags).toBe(2);
    const v3 = await typeIn(await makeFolder({ 'stages/a.js': '' }), 'ushman-equiv .');
    expect(v3).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('v3 layout') });
  });

  test.each([
    'USHMAN_EQUIV_NODE_BINARY',
    'USHMAN_EQUIV_MODULE_LOAD_TIMEOUT_MS',
    'USHMAN_EQUIV_BOOT_TIMEOUT_MS',
    'USHMAN_EQUIV_BUILD_TIMEOUT_MS',
    'USHMAN_EQUIV_MAX_LOG_BYTES',
    'USHMAN_EQUIV_BOOT_PORT_RETRY_LIMIT',
  ])('reads %s', async (name) => {
    const line = 'ushman-equiv . --tier=L --runtime=node';
    const { exitCode, stderr } = await typeIn(root, line, { [name]: 'nonsense' });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(name)]);
  });

  test('exits 2 when the named program starts, but is not Node', async () => {
    const line = 'ushman-equiv . --tier=L --runtime=node';
    const { exitCode, stderr } = await typeIn(root, line, { USHMAN_EQUIV_NODE_BINARY: 'git' });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('did not start as Node')]);
  });

  test('prints its version', async () => {
    expect((await typeIn(root, 'ushman-equiv --version')).stdout.trim()).toBe(VERSION);
  });
});

describe('the library', () => {
  test('runs, renders and writes a report', async () => {
    const workspaceRoot = await makeCandidate({ [`${REPLAY}/limit.json`]: limitFixture(5) });
    const report = await library.runEquiv({ workspaceRoot, runtime: 'node', maxConcurrency: 1 });
    expect(verdictsOf(report)).toBe('I green, L green, S green, R red');
    expect(library.renderEquivReport(report)).toContain('limit');
    await library.writeEquivResult({ report, workspaceRoot });
    expect(await readJsonAt(workspaceRoot, '.lab/equiv/result.json')).toEqual(report);
  });

  test('runs one tier, alone or on a shared context', async () => {
    const options = { workspaceRoot: await makeCandidate(), runtime: 'node' };
    const context = library.createEquivExecutionContext(options);
    const exported = { ...library };
    for (const name of ['ImportGraph', 'ModuleLoad', 'SymbolDiff', 'Replay']) {
      expect((await exported[`check${name}WithContext`](context)).verdict, name).toBe('green');
      await expect(exported[`check${name}`]({ ...options, mode: 'fast' })).rejects.toThrow('mode');
    }
  });

  test('a tier that crashes is red in a run, and throws alone', async () => {
    const workspaceRoot = await makeOlderWorkspace();
    await writeFiles(workspaceRoot, { [BASELINE]: '{' });
    const report = await library.runEquiv({ workspaceRoot, tiers: ['I', 'S'] });
    expect(verdictsOf(report)).toBe('I green, S red');
    await expect(library.checkSymbolDiff({ workspaceRoot })).rejects.toThrow('baseline.json');
  });

  test('makes a baseline from a workspace, or from a bundle alone', async () => {
    const workspaceRoot = await makeOlderWorkspace();
    expect(await library.emitSymbolBaseline({ workspaceRoot })).toMatchObject({
      symbolCount: 6,
      outputPath: path.join(workspaceRoot, BASELINE),
    });
    const folder = await makeFolder({ 'bundle.js': GAME });
    const [bundlePath, outputPath] = ['bundle.js', 'b.json'].map((file) => path.join(folder, file));
    expect(await library.emitSymbolBaseline({ bundlePath, outputPath })).toMatchObject({
      symbolCount: 6,
      outputPath,
    });
    const check = await library.checkSymbolDiff({ workspaceRoot, baselinePath: outputPath });
    expect(check.verdict).toBe('green');
  });

  test('canonicalize rounds, exempts by path, and has a size limit', () => {
    const options = { precision: 2, exemptFields: ['events.0.timestamp', 'meta.uuid'] };
    const payload = (noise, second = 0) => {
      const events = [{ timestamp: noise }, { timestamp: second }];
      return library.canonicalize({ events, meta: { uuid: noise }, x: 1 + noise / 1e4 }, options);
    };
    expect(payload(1)).toEqual(payload(2));
    expect(payload(1)).not.toEqual(payload(1, 7));
    expect(library.canonicalize('x'.repeat(99), { maxBytes: 10 })).toMatchObject({ bytes: 101 });
  });
});
