import fs from 'node:fs/promises';
import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { readLedgerPage } from '../../workspace/ledger/read.ts';
import { dispatch } from '../../hosts/operations/dispatch.ts';
import { removeTree } from '../../support/files.ts';
import { sha256 } from '../../support/hash.ts';
import { makeFolder, makeWorkspace, readTree, runDrydock } from '../../testing/fixtures.ts';
import { serveFiles, triangleLibrary } from '../../testing/gl-apps.ts';
import { signingKeyFile } from './attestation/key.ts';

const PAGE = '<!doctype html><canvas id="canvas"></canvas><script src="app.js"></script>';
const appOf = (hidden: number) => `\uFEFF${triangleLibrary()}
  const { draw } = setUp(canvas);
  setTimeout(draw, 700);
  canvas.onclick = () => draw(0.5, ${hidden});`;
const donor = { 'index.html': PAGE, 'app.js': appOf(2) };
const steps = [
  { do: 'click', target: '#canvas' },
  { do: 'state', name: 'clicked' },
];
const { root } = await makeWorkspace({
  donor,
  files: {
    'index.html': PAGE,
    'public/app.js': appOf(3),
    '.lab/scenarios/use.json': JSON.stringify({ steps }),
  },
});
const site = await serveFiles(donor);
afterAll(site.close);

const run = async (name: string, input: object) =>
  (await dispatch(`spector.${name}`, { workspace: root, ...input }, {})).result as never;
const spector = (args: string[], env = {}) => runDrydock(args, { program: 'ushman-spector', env });

test.each([
  [['--buffer-prefix-bytes=8192'], {}, /buffer-prefix-bytes.*4096/],
  [[], { USHMAN_BUFFER_CAPTURE: '1' }, /--attestation-log.*--bundle-hash/],
  [['--donor'], {}, /cannot go with --donor/],
])('refuses %j %j before it writes anything', async (flags, env, message) => {
  const before = await readTree(root);
  const { exitCode, stderr } = await spector(
    ['capture', root, '--state=a', `--url=${site.url}`, ...flags],
    env,
  );
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(await readTree(root)).toEqual(before);
});

test('a page that does not load leaves no run, and a failed invocation', async () => {
  await expect(run('capture', { state: 'a', url: `${site.url}absent` })).rejects.toThrow(
    'answered 404',
  );
  expect(await run('list', {})).toEqual({ runs: [] });
  expect((await readLedgerPage(root)).entries[0]).toMatchObject({
    kind: 'tool-invocation',
    exitCode: 2,
  });
});

test('captures the donor and the candidate at a scenario state, and compares them', async () => {
  const { bundleHash } = await run('bundleHash', { donor: false });
  const attestationLog = path.join(root, 'wrong-hash.jsonl');
  const left = await run('capture', {
    state: 'clicked',
    donor: true,
    captureBuffers: true,
    attestationLog,
    bundleHash,
  });
  const right = await run('capture', { state: 'clicked', pictures: true });
  expect((await run('compare', { left: left.runId, right: right.runId })).differences).toEqual([
    { draw: 1, subject: 'uniform unseen', left: '2', right: '3' },
  ]);
  expect((await run('read', right)).capture.draws[0].picture).toMatch(/^iVBOR/);

  // The hash was the candidate's, and the donor was served.
  expect(bundleHash).toBe(sha256(appOf(3)));
  const { exitCode, stdout } = await spector(['verify', root]);
  expect([exitCode, stdout]).toEqual([
    1,
    expect.stringContaining('does not match what was served'),
  ]);
});

describe('an attested capture of a URL', async () => {
  const workspace = (await makeWorkspace({ donor })).root;
  const LOG = 'audit/log.jsonl';
  const { stdout } = await spector([
    'capture',
    workspace,
    '--state=0-lobby',
    `--url=${site.url}`,
    '--json',
    '--capture-buffers',
    `--attestation-log=${path.join(workspace, LOG)}`,
    `--bundle-hash=${sha256(donor['app.js'])}`,
    '--operator-name=Operator',
    '--wait-until=networkidle2',
    '--settle-ms=0',
    '--no-shaders',
  ]);
  const result = JSON.parse(stdout);
  const samples = `.lab/spector/${result.runId}/buffer-samples.json`;

  async function verifyAfter(file: string, edit: (text: string) => string | undefined, input = {}) {
    const copy = await makeFolder();
    await fs.cp(workspace, copy, { recursive: true });
    const edited = edit(await fs.readFile(path.join(copy, file), 'utf8'));
    await (edited === undefined
      ? removeTree(path.join(copy, file))
      : fs.writeFile(path.join(copy, file), edited));
    return run('verify', { workspace: copy, ...input });
  }

  test('waits for the first draw, between one start and one finish in the ledger', async () => {
    expect(result).toMatchObject({
      verdict: 'green',
      summary: '1 draw call, 0 shaders, 1 buffer sample',
      remarks: [],
    });
    const { entries } = await readLedgerPage(workspace, { limit: 3 });
    expect(entries.map(({ kind }) => kind)).toEqual([
      'tool-invocation',
      'validator-result',
      'tool-invocation',
    ]);
    expect(Object.values(await readTree(workspace)).join()).not.toContain('PRIVATE KEY');
    expect((await fs.stat(signingKeyFile())).mode & 0o077).toBe(
      process.platform === 'win32' ? 0o066 : 0,
    );
  });

  test('verifies in a copy of the workspace, whatever the log’s line ends', async () => {
    const report = await verifyAfter(LOG, (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`);
    expect(report.verdict).toBe('green');
  });

  test.each([
    [
      'an edited operator',
      LOG,
      (text) => text.replace('Operator', 'Somebody'),
      'does not match its hash',
    ],
    [
      'a repeated key',
      LOG,
      (text) => text.replace('{', '{"operatorName":"Somebody",'),
      'was edited',
    ],
    [
      'an edited signature',
      LOG,
      (text) => text.replace('"signature":"', '"signature":" '),
      'signature does not hold',
    ],
    ['a removed first entry', LOG, (text) => text.split('\n')[1], 'chain is broken'],
    ['a removed last entry', LOG, (text) => text.split('\n')[0], 'no sound closing entry'],
    ['a removed log', LOG, () => undefined, 'no sound opening entry'],
    [
      'an edited sample',
      samples,
      (text) => text.replace('"samplePrefix": "', '"samplePrefix": "AAAA'),
      'was edited',
    ],
    ['removed samples', samples, () => undefined, 'is missing'],
  ])('verification finds %s', async (_name, file, edit, message) => {
    const report = await verifyAfter(file, edit);
    expect([report.verdict, JSON.stringify(report.checks)]).toEqual([
      'red',
      expect.stringContaining(message),
    ]);
  });

  test('is not green for someone else until they trust the key', async () => {
    const env = { DRYDOCK_HOME: await makeFolder() };
    const doubted = (await spector(['verify', workspace], env)).stdout;
    expect(doubted).toContain('Verdict: yellow');
    const trusted = await spector(['verify', workspace, /--trust-key=\S+/.exec(doubted)[0]], env);
    expect(trusted.stdout).toContain('Verdict: green');
  });
});

test('a draw’s stack names its lines in src/, through the build', async () => {
  const html =
    '<!doctype html><canvas id="canvas"></canvas><script type="module" src="/src/main.js"></script>';
  const library = `export ${triangleLibrary()}`;
  const { root: workspace } = await makeWorkspace({
    donor,
    files: {
      'index.html': html,
      'src/main.js': "import { setUp } from './tri angle.js';\r\n\r\nsetUp(canvas).draw();",
      'src/tri angle.js': library,
    },
  });
  const { runId } = await run('capture', { workspace, state: 'opened' });
  const { draws, stacks } = (await run('read', { workspace, runId })).capture;
  const line = library.split('\n').findIndex((text) => text.includes('drawArrays')) + 1;
  expect(stacks[draws[0].stack]).toMatchObject([
    { file: 'src/tri angle.js', line },
    { file: 'src/main.js', line: 3 },
  ]);
});
