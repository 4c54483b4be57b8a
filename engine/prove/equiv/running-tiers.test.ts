import { once } from 'node:events';
import fs from 'node:fs/promises';
import net from 'node:net';
import path from 'node:path';
import { afterEach, aroundAll, describe, expect, test, vi } from 'vitest';
import { shareBrowser } from '../../browser/page/browser.ts';
import {
  type Files,
  makeFolder,
  makeWorkspace,
  runDrydock,
  writeFiles,
} from '../../testing/fixtures.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import { withDevServer } from './boot/dev-server.ts';
import { checkModuleLoad, checkReplay, runEquiv } from '../../api/equiv.ts';
import { equivWorkspace } from './run.ts';

aroundAll((run) => shareBrowser({}, run));
afterEach(() => vi.unstubAllEnvs());

const PAGE = '<p id="out"></p><script type="module" src="/src/main.js"></script>';
const CLAMP = 'export const clamp = (n, low, high) => Math.min(high, Math.max(low, n));';
const messages = ({ issues }) => issues.map(({ message }) => message).join('\n');

function fixture(fn: string, calls: object[], module?: string): Files {
  return { [`.lab/characterize/replay/${fn}.json`]: JSON.stringify({ fn, module, calls }) };
}

async function load(files: Files, options = {}, donor: Files = {}) {
  return checkModuleLoad({
    workspaceRoot: (await makeWorkspace({ files, donor })).root,
    ...options,
  });
}

describe.each(['page', 'node'] as const)('in the %s runtime', (runtime) => {
  test('tier L loads against stubs and browser globals, and is red on a throw', async () => {
    const main = `import * as THREE from 'three'; import { Mesh } from 'three'; import './style.css';
      class Ship extends Mesh { constructor() { super(); this.position.set(1); this.hull = 2; } }
      if (new Ship().hull !== 2) throw new Error('The stub swallowed a field');
      document.body.append(new THREE.WebGLRenderer().domElement); requestAnimationFrame(() => {});`;
    const files = { 'package.json': '{"dependencies":{"three":"1"}}', 'src/style.css': '' };
    const loaded = await load({ ...files, 'src/main.js': main }, { runtime });
    expect(loaded).toMatchObject({ verdict: 'green', notes: ['Stubs stood in for three.'] });
    const broken = await load({ ...files, 'src/main.js': `${main} missing();` }, { runtime });
    expect(messages(broken)).toContain('ReferenceError: missing is not defined');
  });

  test('tier R compares results, throws and receivers', async () => {
    const module = 'src/math.js';
    const { root } = await makeWorkspace({
      files: {
        [module]: `${CLAMP} export function size() { return this.w * 2; }
          export async function fail(n) { if (n) throw new RangeError('too big'); }`,
        '.lab/characterize/modules/clamp.mjs': `export * from '../../../src/math.js';`,
        ...fixture('clamp', [
          { args: [-1, 0, 10], return: 0 },
          { args: [4, 0, 10], return: 5 },
        ]),
        ...fixture('size', [{ args: [], thisArg: { w: 2 }, return: 4 }], module),
        ...fixture(
          'fail',
          [
            { args: [1], threw: { name: 'RangeError', message: 'too big' } },
            { args: [0], threw: true },
          ],
          module,
        ),
        ...fixture('gone', [{ args: [] }], module),
      },
    });
    const result = await checkReplay({ workspaceRoot: root, runtime });
    expect(result).toMatchObject({ verdict: 'red', counts: { fixtures: 4, passed: 1 } });
    expect(result.issues).toMatchObject([
      { call: { fn: 'clamp', index: 1, expected: { return: 5 }, actual: { return: 4 } } },
      { call: { fn: 'fail', index: 1, expected: { threw: true } } },
      { message: expect.stringContaining('does not export a function “gone”') },
    ]);
  });

  test('an endless loop is red, and the fixtures after it still run', async () => {
    vi.stubEnv('USHMAN_EQUIV_MODULE_LOAD_TIMEOUT_MS', '3000');
    const { root } = await makeWorkspace({
      files: {
        'src/a.js': `${CLAMP} export function busy() { for (;;); }`,
        ...fixture('busy', [{ args: [] }], 'src/a.js'),
        ...fixture('clamp', [{ args: [4, 0, 10], return: 4 }], 'src/a.js'),
      },
    });
    const result = await checkReplay({ workspaceRoot: root, runtime });
    expect(result).toMatchObject({ verdict: 'red', counts: { passed: 1 } });
    expect(messages(result)).toContain('busy: It timed out');
  });
});

describe('the boot', () => {
  test('excuses the errors that the donor has, and no others', async () => {
    const main = 'setTimeout(() => { throw new Error("new"); }); throw new Error("old");';
    const donor = { 'index.html': '<script>throw new Error("old")</script>' };
    const result = await load({ 'index.html': PAGE, 'src/main.js': main }, {}, donor);
    expect(messages(result)).toBe('The page threw Error: new');
    expect(result.notes).toEqual(['As in the donor: The page threw Error: old']);
  });

  test('follows the import map, with stubs for a host that it cannot reach', async () => {
    const imports = { three: 'https://cdn.invalid/three.js', 'lib/': './src/lib/' };
    const result = await load({
      'index.html': `<script type="importmap">${JSON.stringify({ imports })}</script>${PAGE}`,
      'src/main.js': `import { Scene } from 'three'; import 'lib/late.js'; new Scene();`,
      'src/lib/late.js': 'throw new Error(document.querySelector("#out").localName);',
    });
    expect(messages(result)).toBe('src/main.js failed to load: Error: p');
  });

  test('is red for a page that never yields', async () => {
    vi.stubEnv('USHMAN_EQUIV_MODULE_LOAD_TIMEOUT_MS', '1000');
    const result = await load({ 'index.html': PAGE, 'src/main.js': 'for (;;);' }, { mode: 'dev' });
    expect(messages(result)).toContain('endless loop');
  });

  test('is shared by tiers L and R', async () => {
    const config = `import fs from 'node:fs'; fs.appendFileSync('builds.txt', 'x'); throw new Error('no good');`;
    const files = { 'index.html': PAGE, 'src/main.js': CLAMP, 'vite.config.mjs': config };
    const { root } = await makeWorkspace({
      files: { ...files, ...fixture('clamp', [{ args: [4, 0, 10], return: 4 }], 'src/main.js') },
    });
    const { checks } = await runEquiv({ workspaceRoot: root, tiers: ['L', 'R'], runtime: 'node' });
    expect(checks.map(messages)).toEqual(Array(2).fill(expect.stringContaining('no good')));
    expect(await fs.readFile(path.join(root, 'builds.txt'), 'utf8')).toBe('x');
  });

  test('takes a fresh port when it loses one, up to the limit', async () => {
    const workspace = await makeWorkspace({ files: { 'index.html': 'served' } });
    const listen = async () => {
      const server = net.createServer().listen(0, '127.0.0.1');
      await once(server, 'listening');
      return { server, port: (server.address() as net.AddressInfo).port };
    };
    const [taken, free] = [await listen(), await listen()];
    free.server.close();
    const serve = (ports: number[]) =>
      withDevServer(workspace, { choosePort: async () => ports.shift()! }, async (origin) =>
        (await fetch(origin)).text(),
      );
    expect(await serve([taken.port, free.port])).toContain('served');
    vi.stubEnv('USHMAN_EQUIV_BOOT_PORT_RETRY_LIMIT', '0');
    await expect(serve([taken.port, free.port])).rejects.toThrow('already in use');
    taken.server.close();
  });
});

test('a fixture module reaches the staged candidate, and nothing outside the workspace', async () => {
  const calls = [{ args: [4, 0, 10], return: 4 }];
  const workspace = await makeWorkspace({
    files: {
      'src/math.js': CLAMP,
      '.lab/characterize/modules/clamp.mjs': `export * from '../../../src/math.js';`,
      ...fixture('clamp', calls),
    },
  });
  const options = { tiers: ['R'], runtime: 'node' } as const;
  const edits = new Map([['src/math.js', 'export const clamp = () => 0;']]);
  const staged = await withStagedCandidate(workspace, edits, (copy) =>
    equivWorkspace(copy, options),
  );
  expect(staged.checks[0].counts.failedCalls).toBe(1);
  await fs.symlink(await makeFolder({ 'math.mjs': CLAMP }), path.join(workspace.root, 'linked'));
  await writeFiles(workspace.root, fixture('clamp', calls, 'linked/math.mjs'));
  expect(messages((await equivWorkspace(workspace, options)).checks[0])).toContain('leads outside');
});

test('the command line gives reports and exit codes under both names', async () => {
  const { root } = await makeWorkspace({ files: { 'src/main.js': CLAMP } });
  const equiv = (...args: string[]) => runDrydock(args, { program: 'ushman-equiv', cwd: root });
  expect((await equiv('emit-baseline', '--workspace=.')).stdout).toContain('Wrote 1 symbol');
  await writeFiles(root, { 'src/main.js': '' });
  const run = await runDrydock(['equiv', root, '--tiers=I,S', '--json', '--write-result']);
  expect(run.exitCode).toBe(1);
  expect(JSON.parse(run.stdout).checks).toMatchObject([
    { id: 'I', verdict: 'green' },
    { id: 'S', verdict: 'red' },
  ]);
  expect(await fs.readFile(path.join(root, '.lab/equiv/result.json'), 'utf8')).toBe(run.stdout);
  expect((await equiv('.', '--tier=X')).exitCode).toBe(2);
});
