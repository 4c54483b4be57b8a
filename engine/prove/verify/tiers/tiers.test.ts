import fs from 'node:fs/promises';
import path from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { appendEntry } from '../../../workspace/ledger/append.ts';
import { formatIssue } from '../../../protocol/report.ts';
import type { VerifyCheckId } from '../../../protocol/verify.ts';
import { sha256 } from '../../../support/hash.ts';
import { type Files, makeWorkspace, writeFiles } from '../../../testing/fixtures.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { withStagedCandidate } from '../../../workspace/staging.ts';
import { fingerprintOf } from '../../../workspace/tree.ts';
import { type VerifyOptions, verifyWorkspace } from '../run.ts';

afterEach(() => vi.unstubAllEnvs());

async function check(id: VerifyCheckId, workspace: Workspace, options: VerifyOptions = {}) {
  const [result] = (await verifyWorkspace(workspace, { tiers: [id], ...options })).checks;
  return { ...result!, lines: result!.issues.map(formatIssue) };
}

const checkFiles = async (
  id: VerifyCheckId,
  files: Files,
  donor: Files = {},
  options?: VerifyOptions,
) => check(id, await makeWorkspace({ files, donor }), options);

const has = (text: string) => expect.stringContaining(text);

describe('0a', () => {
  const donor = { 'a.js': 'one', 'b.js': 'two' };

  test('catches a changed, a removed and an added donor file', async () => {
    const workspace = await makeWorkspace({ donor });
    expect((await check('0a', workspace)).verdict).toBe('green');
    await writeFiles(workspace.root, { 'asl/donor/a.js': 'eno', 'asl/donor/c.js': '' });
    await fs.rm(path.join(workspace.root, 'asl/donor/b.js'));
    expect(await check('0a', workspace)).toMatchObject({
      verdict: 'red',
      lines: [
        has('a.js: The file was modified'),
        has('b.js: The file is missing'),
        has('c.js: The file was added'),
      ],
    });
  });

  test('catches an edit that keeps the size and the modification time', async () => {
    const workspace = await makeWorkspace({ donor });
    const file = path.join(workspace.root, 'asl/donor/a.js');
    await fs.utimes(file, 1.001, 1.001);
    await new Promise((resolve) => setTimeout(resolve, 80));
    await check('0a', workspace);
    await fs.writeFile(file, 'eno');
    await fs.utimes(file, 1.001, 1.001);
    expect((await check('0a', workspace)).verdict).toBe('red');
  });

  test('catches hashes that were rewritten to match, or removed', async () => {
    const workspace = await makeWorkspace({ donor: { 'a.js': 'one' } });
    const files = { 'a.js': sha256('new') };
    const forged = {
      schemaVersion: 'ushman-asl-integrity/v4.0',
      files,
      fingerprint: fingerprintOf(files),
    };
    await writeFiles(workspace.root, {
      'asl/donor/a.js': 'new',
      'asl/.integrity.json': JSON.stringify(forged),
    });
    expect((await check('0a', workspace)).lines).toEqual([has('fingerprints.asl does not match')]);
    await fs.rm(path.join(workspace.root, 'asl/.integrity.json'));
    expect((await check('0a', workspace)).verdict).toBe('red');
  });
});

describe('0b', () => {
  const map = { schemaVersion: 'ushman-cleanup-map/v1', schemaName: 'map' };
  const rows = Array(500).fill(map);

  test.each([
    ['.lab/notes.json', '{ cut'],
    [
      '.lab/capture/donor-classification.json',
      '{"schemaVersion":"shibuk-donor-classification/v4.0"}',
    ],
    ['.lab/any/name.json', '{"schemaVersion":"ushman-cleanup-map/v9","schemaName":"x"}'],
  ])('catches %s', async (file, text) => {
    expect(await checkFiles('0b', { [file]: text })).toMatchObject({
      verdict: 'red',
      issues: [{ file }],
    });
  });

  test('leaves alone what is not its business', async () => {
    const files = {
      '.lab/cache/a.json': '{',
      '.lab/tmp/a.json': '{',
      '.lab/recover/recovered/a.json': '{',
      '.lab/b.json': '\uFEFF{"schemaVersion":"later/v7"}',
    };
    expect((await checkFiles('0b', files, { 'data.json': '{' })).verdict).toBe('green');
  });

  test.each([
    ['green', JSON.stringify({ rows, ...map })],
    ['red', JSON.stringify({ rows, schemaVersion: map.schemaVersion })],
    ['red', JSON.stringify({ ...map, rows }).slice(0, -9)],
    [
      'green',
      JSON.stringify({
        schemaVersion: 'ushman-parity-baselines/v4.0',
        captureDerivedHash: 'h',
        updatedAt: 't',
        rows,
      }),
    ],
    ['red', JSON.stringify({ schemaVersion: 'ushman-parity-baselines/v4.0', rows })],
    ['yellow', JSON.stringify({ rows })],
  ])('judges oversized JSON %s by its root alone (%#)', async (verdict, text) => {
    vi.stubEnv('USHMAN_VERIFY_LARGE_FILE_THRESHOLD_BYTES', '4096');
    const result = await checkFiles('0b', { '.lab/big.json': text });
    expect(result.verdict).toBe(verdict);
    expect(/Skipped .* exceeds the .* JSON parse limit/.test(result.lines.join())).toBe(
      verdict === 'yellow',
    );
  });
});

describe('0c', () => {
  test('catches bad syntax in src, public and root files, at its place', async () => {
    const files = {
      'src/a.ts': 'const ok: number = 1;\n"😀"; var = ;',
      'public/b.js': '(',
      'vite.config.js': '}',
      'src/c.d.ts': '(',
      'other/d.js': '(',
    };
    const { verdict, issues } = await checkFiles('0c', files);
    expect(verdict).toBe('red');
    expect(issues.map(({ file }) => file)).toEqual(['public/b.js', 'src/a.ts', 'vite.config.js']);
    expect(issues[1]).toMatchObject({ line: 2, column: 11 });
  });

  test('ignores exact paths only', async () => {
    const files = { 'src/old/a.js': '(', 'src/older.js': '(' };
    expect((await checkFiles('0c', files, {}, { ignorePaths: ['./src/old/'] })).lines).toEqual([
      has('older.js'),
    ]);
    expect((await checkFiles('0c', files, {}, { ignorePaths: ['.'] })).lines).toEqual([]);
  });

  test('a fault in the donor’s own bytes only warns', async () => {
    expect(
      (await checkFiles('0c', { 'public/a.js': '<html>' }, { 'a.js': '<html>' })).verdict,
    ).toBe('yellow');
    expect(
      (await checkFiles('0c', { 'public/a.js': '<html> ' }, { 'a.js': '<html>' })).verdict,
    ).toBe('red');
  });

  test('what could not be read keeps a check from being green', async () => {
    const workspace = await makeWorkspace({ files: { 'other/a.js': '(', 'src/b.js': '1' } });
    await fs.symlink(
      path.join(workspace.root, 'other'),
      path.join(workspace.root, 'src/shared'),
      'junction',
    );
    expect((await check('0c', workspace)).lines).toEqual([
      has('src/shared: Links are not followed'),
    ]);
    expect((await checkFiles('0e', { 'src/a.js': '(' })).lines).toEqual([has('does not parse')]);
  });

  test('reads a staged copy, not the live files', async () => {
    const workspace = await makeWorkspace({ files: { 'src/a.js': '1;' } });
    const staged = await withStagedCandidate(workspace, new Map([['src/a.js', '(']]), (copy) =>
      check('0c', copy),
    );
    expect([staged.verdict, (await check('0c', workspace)).verdict]).toEqual(['red', 'green']);
  });
});

describe('0d', () => {
  const page =
    '<p id="stage"></p><script>var early;</script><script src="/src/a%20b.js?v=3"></script><script type="module" src="src/m.js"></script>';

  test('knows the globals of classic scripts, and no others', async () => {
    const { verdict, lines } = await checkFiles('0d', {
      'index.html': page,
      'src/a b.js':
        'function shared() {} (function (g) { g.Umd = {}; })(typeof self < "u" ? self : this);',
      'src/m.js': 'const hidden = 1; window.published = 1;',
      'src/use.js':
        'shared(early, Umd, published, stage, document);\nif (typeof define === "function") define(); else plug(Host);\nhidden + hidden;',
    });
    expect({ verdict, lines }).toEqual({
      verdict: 'yellow',
      lines: ['src/use.js:3:1: hidden is not defined (2 uses).'],
    });
  });

  test('leaves out mirrored, minified and excluded files', async () => {
    const files = {
      'public/_external/a.js': 'x',
      'src/min.js': 'x();'.repeat(2000),
      'src/skip.js': 'x',
    };
    const result = await checkFiles('0d', files, {}, { excludeUndefinedRefPaths: ['src/skip.js'] });
    expect(result).toMatchObject({ lines: [], summary: has('1 large or minified') });
  });

  test('for the gate, reports what a change lost, also in minified code and behind typeof', async () => {
    const donor = { 'a.js': 'function lost() {}', 'b.js': 'lost(); never(); var old;' };
    const files = { 'src/b.js': `lost(); typeof old; require("x"); ${'never();'.repeat(1000)}` };
    const { lines } = await checkFiles('0d', files, donor, { onlyNewUndefined: true });
    expect(lines).toEqual([has('lost is'), has('old is'), has('require is')]);
  });
});

describe('0e', () => {
  test('catches damaged base64 wherever it is stored', async () => {
    const code =
      'const okB64 = "aGk=" + "";\nconst aB64 = "aG/my_name+k";\nx.bB64 = `a`;\n({ "cB64": "aG==" + "k" });\nconst other = "*";';
    const { verdict, issues } = await checkFiles('0e', { 'src/a.js': code });
    expect([verdict, issues.map(({ line }) => line)]).toEqual(['red', [2, 3, 4]]);
  });

  test('a string that the donor has too only warns, even after reformatting', async () => {
    const donor = { 'index.html': '<script>x={modeB64:"*"}</script>' };
    expect((await checkFiles('0e', { 'src/a.js': "x = { modeB64: '*' };" }, donor)).verdict).toBe(
      'yellow',
    );
  });
});

describe('1a', () => {
  test.each([
    ['green', { outputs: [{ path: 'log.txt' }], inputPath: '.lab/lab.json' }],
    ['red', { outputs: [{ path: 'gone.txt' }] }],
    ['red', { inputPath: '../..' + '/../../..' }],
    ['red', { ledgerEntryIds: ['never'] }],
  ])('a manifest is %s (%#)', async (verdict, manifest) => {
    const files = {
      '.lab/stage/manifest.json': JSON.stringify(manifest),
      '.lab/stage/log.txt': '',
    };
    expect((await checkFiles('1a', files)).verdict).toBe(verdict);
  });

  test.each([
    ['yellow', { links: { reportPath: '.lab/gone.json' } }],
    ['red', { resultPath: '../outside.json' }],
    ['red', { blobs: [sha256('lost')] }],
  ])('a ledger entry is %s (%#)', async (verdict, fields) => {
    const workspace = await makeWorkspace({});
    await appendEntry(workspace.root, { kind: 'note', phase: 'cleanup', summary: '', ...fields });
    expect((await check('1a', workspace)).verdict).toBe(verdict);
  });
});

describe('1b', () => {
  test('skips without a bridge', async () => {
    const result = await checkFiles('1b', { 'src/runtime.js': 'export const a = 1;' });
    expect(result).toMatchObject({ verdict: 'yellow', skipped: has('No runtime-host bridge') });
  });

  test.each([
    'Object.assign(globalThis, { scene: 1 });',
    'const api = { scene: {} }; Object.defineProperties(globalThis, { ...api });',
    'Object.defineProperty(globalThis as any, "scene", {});',
    'const api = { scene: 1 }; for (const [key, value] of Object.entries(api)) Object.defineProperty(globalThis, key, { value });',
  ])('tells bridged from missing: %s', async (bridge) => {
    const files = {
      'src/deep/bridge.ts': `${bridge} export {};`,
      'src/a.ts': 'declare const scene: 1;\nexport const a = [scene, camera, window];',
    };
    expect((await checkFiles('1b', files)).lines.sort()).toEqual([
      has('1:15: bridged: scene'),
      has("missing: Cannot find name 'camera'"),
    ]);
  });

  test('is green when nothing leans on the bridge, and warns of computed names', async () => {
    expect(
      (await checkFiles('1b', { 'src/runtime-host.js': 'Object.assign(globalThis, { a: 1 })' }))
        .verdict,
    ).toBe('green');
    const unclear = await checkFiles('1b', {
      'src/runtime-host.js': 'Object.assign(globalThis, { [name]: 1 })',
    });
    expect(unclear.lines).toEqual([has('partially understood')]);
  });
});

describe('1c', () => {
  const vendor = { 'src/lib.js': 'export const m = "Lib.Renderer: context lost";' };
  const copy = { 'src/app.js': '\nconsole.log("Lib.Renderer: context lost");' };
  const mapping = (fields: object) => ({
    '.lab/vendor-extract/lib.mapping.json': JSON.stringify(fields),
  });

  test.each([
    { vendorFile: 'src/lib.js' },
    { vendorFile: 'src/lib.js', markerPatterns: ['Lib.Renderer'] },
  ])('finds residue outside the vendor file (%#)', async (fields) => {
    expect((await checkFiles('1c', { ...vendor, ...mapping(fields) })).verdict).toBe('green');
    expect((await checkFiles('1c', { ...vendor, ...copy, ...mapping(fields) })).lines).toEqual([
      has('src/app.js:2:14'),
    ]);
  });

  test('says why it could not look', async () => {
    const undone = mapping({ extracted: true, vendor: 'lib', markerPatterns: ['Lib'] });
    expect((await checkFiles('1c', { ...copy, ...undone })).skipped).toContain('has not run');
    const proposal = mapping({ extracted: false, markerPatterns: ['Lib'] });
    expect((await checkFiles('1c', { ...copy, ...proposal })).skipped).toContain(
      'vendor-extract has not run',
    );
    expect((await checkFiles('1c', mapping({ vendorFile: 'src/gone.js' }))).lines).toEqual([
      has('lib.mapping.json: The mapping has neither'),
    ]);
  });
});
