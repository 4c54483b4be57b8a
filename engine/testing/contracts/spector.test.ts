// What a user of ushman-spector relies on.
import fs from 'node:fs/promises';
import path from 'node:path';
import puppeteer from 'puppeteer-core';
import { afterAll, describe, expect, test } from 'vitest';
import * as library from '../../api/spector.ts';
import { CHROMIUM_FLAGS } from '../../browser/page/browser.ts';
import { findBrowserExecutable } from '../../browser/page/find-browser.ts';
import { sandboxFlags } from '../../browser/page/sandbox.ts';
import { sha256 } from '../../support/hash.ts';
import { makeFolder, makeWorkspace, readTree, runDrydock, writeFiles } from '../fixtures.ts';
import { FRAGMENT, VERTICES, glPage, serveFiles } from '../gl-apps.ts';

const APP = `const { gl, draw } = setUp(canvas);
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, new Uint16Array(500), gl.DYNAMIC_DRAW);
  draw(); draw(0.5);`;
const site = await serveFiles({ 'index.html': glPage(APP) });
const executablePath = await findBrowserExecutable({});
const browser = await puppeteer.launch({
  executablePath,
  args: [...CHROMIUM_FLAGS, ...sandboxFlags()],
});
afterAll(async () => {
  site.close();
  await browser.close();
});

const bundleHash = sha256(APP);
const attestationLogPath = path.join(await makeFolder(), 'attestations.jsonl');
const consent = { captureBuffers: true, attestationLogPath, bundleHash };
const createdAt = '2031-02-03T04:05:06.000Z';

const tab = await browser.newPage();
// The least that the library may ask of a page.
const page = {
  evaluate: (...args) => tab.evaluate(...args),
  evaluateOnNewDocument: (...args) => tab.evaluateOnNewDocument(...args),
};
await library.installSpectorHook(page);
await tab.goto(site.url);

const capture = (options?) =>
  library.runSpectorCapture({ page, state: 'menu', createdAt, options });
const readJson = async (...parts) => JSON.parse(await fs.readFile(path.join(...parts), 'utf8'));

async function entriesOf(root, phase) {
  const files = await readTree(path.join(root, '.lab/ledger', phase));
  const names = Object.keys(files).filter((name) => name.endsWith('.json'));
  return names.map((name) => JSON.parse(files[name])).filter(({ runId }) => runId);
}

describe('the library', () => {
  test('takes shaders and no buffer content, unless it is asked', async () => {
    const { capture: taken, bufferSamples } = await capture();
    expect(bufferSamples).toBeNull();
    expect(taken).toMatchObject({
      createdAt,
      schemaName: 'ushman.spector-capture',
      schemaVersion: '1.0.0',
      ushmanVersion: expect.any(String),
      state: 'menu',
      durationMs: expect.any(Number),
      frameCount: 1,
      glState: expect.anything(),
      shaders: [
        { id: expect.any(String), type: 'vertex' },
        { type: 'fragment', source: FRAGMENT },
      ],
      buffers: expect.any(Array),
      textures: [],
    });
    expect(taken.commands.at(-1)).toMatchObject({
      name: 'drawArrays',
      argsPreview: ['TRIANGLES', '0', '3'],
    });
    expect((await capture({ captureShaders: false })).capture.shaders).toEqual([]);
  });

  test('samples the first 256 bytes of each buffer, and logs who asked', async () => {
    const { bufferSamples } = await capture({ ...consent, operatorName: 'Night shift' });
    const vertices = Buffer.from(new Float32Array(VERTICES).buffer);
    expect(bufferSamples).toMatchObject({
      createdAt,
      schemaName: 'ushman.buffer-samples',
      schemaVersion: '1.0.0',
      ushmanVersion: expect.any(String),
      state: 'menu',
      captureBuffers: true,
      bufferPrefixBytes: 256,
      buffers: [
        {
          id: expect.any(String),
          target: 'ARRAY_BUFFER',
          usage: 'STATIC_DRAW',
          byteLength: 24,
          sampleByteCount: 24,
          samplePrefix: vertices.toString('base64'),
          samplePrefixEncoding: 'base64',
        },
        { byteLength: 1000, sampleByteCount: 256 },
      ],
      truncation: { truncated: false, reasons: [], reasonDetails: [], droppedBuffers: 0 },
    });
    expect(await fs.readFile(attestationLogPath, 'utf8')).toContain('Night shift');
  });

  test.each([
    [{ ...consent, attestationLogPath: undefined }, 'attestationLogPath'],
    [{ ...consent, bundleHash: undefined }, 'bundleHash'],
    [{ ...consent, bundleHash: bundleHash.toUpperCase() }, 'bundleHash'],
    [{ bufferPrefixBytes: 4097 }, 'bufferPrefixBytes'],
    [{ maxDrawCalls: 1025 }, 'maxDrawCalls'],
  ])('refuses options that break a rule: %#', async (options, name) => {
    await expect(capture(options)).rejects.toThrow(name);
  });

  test('works with the hook as source, on a page that can only evaluate', async () => {
    const other = await browser.newPage();
    await other.evaluateOnNewDocument(library.SPECTOR_HOOK_SOURCE);
    await other.goto(site.url);
    const bare = { evaluate: (...args) => other.evaluate(...args) };
    const taken = await library.runSpectorCapture({ page: bare, state: 'menu', options: consent });
    await other.close();
    expect(taken.bufferSamples.buffers.map(({ sampleByteCount }) => sampleByteCount)).toEqual([
      24, 256,
    ]);
  });

  test('writes a run folder as one unit, and only a folder that is its own', async () => {
    const parent = await makeFolder();
    const outputPath = path.join(parent, 'run/spector-capture.json');
    const artifacts = await capture(consent);
    await library.writeSpectorCapture({ artifacts, outputPath });
    expect(await readJson(parent, 'run/buffer-samples.json')).toEqual(artifacts.bufferSamples);
    await writeFiles(parent, { 'run/manifest.json': '{}' });
    await library.writeSpectorCapture({ artifacts: await capture(), outputPath });
    expect(Object.keys(await readTree(parent))).not.toContain('run/buffer-samples.json');
    await writeFiles(parent, { 'run/mine.txt': '' });
    await expect(library.writeSpectorCapture({ artifacts, outputPath })).rejects.toThrow(
      'mine.txt',
    );
  });

  test('archives where it said it would, keeps older runs, and upgrades the index', async () => {
    const { root: workspaceRoot } = await makeWorkspace({});
    const index = path.join(workspaceRoot, '.lab/ledger/manifest.json');
    const older = { schemaVersion: 'ushman-ledger-manifest/v1', entryLocations: { a: 'b' } };
    await fs.writeFile(index, JSON.stringify({ ...(await readJson(index)), ...older }));
    await library.assertV4Workspace(workspaceRoot);
    const place = { workspaceRoot, state: 'menu', timestamp: createdAt, runId: 'first' };
    const { ledgerPhase, bufferSamplesPath, ...paths } =
      await library.resolveSpectorRunPaths(place);
    const artifacts = await capture({ ...consent, maxBuffers: 1 });
    const toolInvocation = { summary: 'Nightly', cwd: 'ci', args: ['--all'], exitCode: 0 };
    const written = await library.writeWorkspaceSpectorCapture({
      ...place,
      artifacts,
      toolInvocation,
    });
    expect(written).toMatchObject({ ...paths, phase: ledgerPhase });
    expect(paths.runDir).toBe(path.join(workspaceRoot, '.lab/spector/first'));
    expect((await readJson(bufferSamplesPath)).truncation.droppedBuffers).toBe(1);
    expect((await readJson(paths.manifestPath)).ledgerEntryIds).toEqual(written.ledgerEntryIds);
    const [invocationId, resultId] = written.ledgerEntryIds;
    expect(await entriesOf(workspaceRoot, ledgerPhase)).toMatchObject([
      { kind: 'tool-invocation', id: invocationId, phase: ledgerPhase, ...toolInvocation },
      {
        kind: 'validator-result',
        id: resultId,
        prevEntryId: invocationId,
        ts: expect.any(String),
        validator: 'spector',
        verdict: 'yellow',
        resultPath: '.lab/spector/first/spector-capture.json',
      },
    ]);

    const again = { ...place, artifacts, toolInvocation: false, phase: 'parity' } as const;
    await library.writeWorkspaceSpectorCapture({ ...again, runId: 'second' });
    await library.writeWorkspaceSpectorCapture({ ...again, runId: 'third', validator: 'doctor' });
    expect(await entriesOf(workspaceRoot, 'parity')).toMatchObject([
      { validator: 'parity' },
      { validator: 'doctor' },
    ]);
    expect(await fs.readdir(path.dirname(paths.runDir))).toEqual(['first', 'second', 'third']);
    const upgraded = await readJson(index);
    expect(upgraded).toMatchObject({
      schemaVersion: 'ushman-ledger-manifest/v2',
      entryCount: 5,
      perPhaseCounts: { parity: 2 },
      perPhaseLatest: { parity: expect.anything() },
    });
    expect(upgraded).not.toHaveProperty('entryLocations');
  });
});

describe('the command', () => {
  const run = (root, flags, env = {}) =>
    runDrydock(['capture', root, '--state=0-menu', `--url=${site.url}`, ...flags], {
      program: 'ushman-spector',
      env,
    });

  async function onlyRunOf(root) {
    const [runId] = await fs.readdir(path.join(root, '.lab/spector'));
    return readTree(path.join(root, '.lab/spector', runId));
  }

  test('takes a bundle hash without buffers, and a browser by its path', async () => {
    const { root } = await makeWorkspace({});
    const flags = [`--bundle-hash=${bundleHash}`, `--executable-path=${executablePath}`];
    expect(await run(root, flags)).toMatchObject({ exitCode: 0 });
    expect(Object.keys(await onlyRunOf(root))).toEqual(['manifest.json', 'spector-capture.json']);
    expect(await entriesOf(root, 'intake')).toMatchObject([
      { kind: 'tool-invocation' },
      { kind: 'validator-result', verdict: 'green' },
      { kind: 'tool-invocation', exitCode: 0 },
    ]);
  });

  test('takes every limit, and leaves a running browser running', async () => {
    const { root } = await makeWorkspace({});
    const flags = [
      '--buffer-prefix-bytes=8',
      '--no-shaders',
      `--attestation-log=${path.join(root, 'log.jsonl')}`,
      `--bundle-hash=${bundleHash}`,
      '--max-buffers=1',
      '--max-draw-calls=1',
      '--max-total-json-bytes=9000',
      '--operator-name=Day shift',
      `--browser-ws-endpoint=${browser.wsEndpoint()}`,
      '--wait-until=domcontentloaded',
      '--timeout-ms=60000',
    ];
    expect(await run(root, flags, { USHMAN_BUFFER_CAPTURE: '1' })).toMatchObject({ exitCode: 0 });
    const files = await onlyRunOf(root);
    const { commands, shaders } = JSON.parse(files['spector-capture.json']);
    expect([commands.filter(({ name }) => name === 'drawArrays').length, shaders]).toEqual([1, []]);
    expect(JSON.parse(files['buffer-samples.json']).buffers).toMatchObject([
      { sampleByteCount: 8 },
    ]);
    expect(await fs.readFile(path.join(root, 'log.jsonl'), 'utf8')).toContain('Day shift');
    expect((await entriesOf(root, 'intake'))[1].verdict).toBe('yellow');
    expect(await tab.title()).toBe('Triangle');
  });

  test.each([
    [['--capture-buffers', `--bundle-hash=${bundleHash}`], '--attestation-log'],
    [['--buffer-prefix-bytes=8192'], '4096'],
  ])('refuses %j', async (flags, cause) => {
    const { root } = await makeWorkspace({});
    expect(await run(root, flags)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(cause),
    });
  });

  test('refuses a v3 workspace, with a way forward', async () => {
    expect(await run(await makeFolder({ 'handoff.json': '{}' }), [])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/v3[^]*drydock/),
    });
  });
});
