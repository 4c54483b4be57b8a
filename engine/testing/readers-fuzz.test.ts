// Each reader gives a result or a clear error that names its file, whatever it is given.
import fs from 'node:fs/promises';
import http from 'node:http';
import path from 'node:path';
import { brotliCompressSync, brotliDecompressSync, gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { shareBrowser } from '../browser/page/browser.ts';
import { RecordedBackEnd } from '../browser/replay/back-end.ts';
import { loadScenarios } from '../browser/scenario/store.ts';
import { measureProgress } from '../inspect/progress/progress.ts';
import { decodeSignatures, encodeSignatures } from '../packages/identify/signature-file.ts';
import { importScenario } from '../prove/explore/import.ts';
import { readMatchRecords } from '../prove/match/records.ts';
import { readRefusals } from '../prove/match/refusals.ts';
import { verifyWorkspace } from '../prove/verify/run.ts';
import { readText, removeTree, writeAtomic } from '../support/files.ts';
import { loadProject } from '../transform/codemod/project/load.ts';
import { readMappedSite } from '../transform/rebuild/bundles.ts';
import { describeRecording } from '../workflows/recording/summary.ts';
import { findFallback, findHeaders } from '../workflows/restore/intake/host-config.ts';
import { unpackCode } from '../workflows/restore/intake/host-files.ts';
import { initWorkspace } from '../workflows/restore/intake/intake.ts';
import { readStorageState } from '../workflows/restore/intake/recorded/storage-state.ts';
import { listSource } from '../workflows/source/files.ts';
import { appendEntry } from '../workspace/ledger/append.ts';
import { openWorkspace } from '../workspace/open.ts';
import { deployedSite, donorSite } from '../workspace/site.ts';
import { PAGE_ORIGIN } from '../workspace/urls.ts';
import { seedApp, tinyApp } from './apps.ts';
import { damagedBytes, damagedDocument, damagedJson, findReaderFaults } from './damage.ts';
import { makeFolder } from './fixtures.ts';
import { harEntry, pairsOf, writeHar } from './har.ts';

const workspace = await seedApp(tinyApp('function a(e){return e}a(1)', '<button>Go</button>'));

/** Puts damaged copies of `value` in a file, and then puts back what was there. */
async function faultsOfFile(file, value, runs, read) {
  const before = await fs.readFile(file).catch(() => undefined);
  const faults = await findReaderFaults(
    damagedDocument(value),
    runs,
    path.basename(file),
    (bytes) => writeAtomic(file, bytes).then(read),
  );
  await (before ? writeAtomic(file, before) : fs.rm(file));
  return faults;
}

/** Hardly any damage leaves a packed file readable. */
const orWhole = (bytes) => fc.oneof(damagedBytes(bytes), fc.constant(bytes));

const SITE = 'https://app.example';
const TRAFFIC = [
  harEntry(`${SITE}/`, 'text/html', '<script src="app.js"></script>'),
  harEntry(`${SITE}/app.js`, 'text/javascript', 'import("./parts/" + part + ".js")'),
  harEntry(`${SITE}/api/me?t=1`, 'text/plain', '', {
    status: 302,
    headers: { location: '/api/7' },
  }),
  harEntry(`${SITE}/api/7`, 'application/json', '{"id":7,"token":"s9f3k2m7q4x8b1z6"}', {
    headers: { 'set-cookie': 'csrf=c4t7w2p9n5v1d8h3; Path=/' },
    request: { headers: pairsOf({ cookie: 'seen=1' }) },
  }),
  harEntry(`${SITE}/graphql`, 'application/json', '{"data":1}', {
    request: { method: 'POST', postData: { text: '{"query":"query Low { low }"}' } },
  }),
  harEntry('wss://app.example/wind', '', '', {
    status: 101,
    entry: { _webSocketMessages: [{ type: 'send', time: 1, opcode: 1, data: '{"ask":1}' }] },
  }),
  harEntry(`${SITE}/news`, 'text/event-stream', 'event: ship\ndata: due\n\n'),
];

async function replay(workspaceRoot) {
  await describeRecording({ workspaceRoot });
  const site = await donorSite(await openWorkspace(workspaceRoot));
  const backEnd = site.recording && new RecordedBackEnd(site, site.recording);
  for (const { request } of TRAFFIC.slice(2, 5)) {
    const url = request.url.replace(SITE, PAGE_ORIGIN);
    const body = Buffer.from(request.postData?.text ?? '');
    await backEnd?.answer({ method: request.method, url, body, isNavigation: false });
  }
}

test('a HAR with a back end, and the recording that it gives', async () => {
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  const input = await writeHar(TRAFFIC);
  const takeIn = async () => {
    await removeTree(workspaceRoot);
    await initWorkspace({ input, workspaceRoot });
    await replay(workspaceRoot);
  };
  expect(await faultsOfFile(input, { log: { entries: TRAFFIC } }, 20, takeIn)).toEqual([]);
  await takeIn();
  const index = path.join(workspaceRoot, '.lab/recording/index.json');
  const recording = JSON.parse(await readText(index));
  expect(await faultsOfFile(index, recording, 120, () => replay(workspaceRoot))).toEqual([]);
});

test('a host’s settings give only headers that can be sent', async () => {
  const settings =
    '/*\n  X-Frame-Options: DENY\nhttps://a.example/:id/*\n  Vary: a\n/* /app.html 200\n';
  const faults = await findReaderFaults(damagedBytes(Buffer.from(settings)), 300, '_', (bytes) => {
    const files = new Map(['_headers', '_redirects', 'netlify.toml'].map((name) => [name, bytes]));
    expect(findFallback(files)).toBeUndefined();
    for (const { values } of findHeaders(files, '/').headers) {
      for (const [name, value] of Object.entries(values)) {
        http.validateHeaderName(name);
        http.validateHeaderValue(name, value);
      }
    }
  });
  expect(faults).toEqual([]);
});

test('compressed code is unpacked whole, or refused', async () => {
  const code = 'document.title = "Harbour";';
  const faults = await findReaderFaults(orWhole(gzipSync(code)), 100, 'a.js.gz', async (bytes) => {
    const files = new Map([['a.js.gz', bytes]]);
    await unpackCode('app', files);
    // What is left of a file that was cut very short passes for one that a browser has unpacked.
    expect([code, String(bytes)]).toContain(String(files.get('a.js')));
  });
  expect(faults).toEqual([]);
});

test('a saved sign-in', async () => {
  const file = path.join(await makeFolder(), 'state.json');
  const pair = { name: 'a', value: 'b' };
  const state = {
    cookies: [{ ...pair, domain: 'app.example', expires: 1 }],
    origins: [{ origin: SITE, localStorage: [pair] }],
  };
  expect(await faultsOfFile(file, state, 60, () => readStorageState(file))).toEqual([]);
});

const route = { source: 'src/app.js', type: 'classic' };
const hosting = { storedAs: { 'a?b': 'a_b' }, headers: [{ path: '/*', values: { vary: 'a' } }] };
const fallback = [{ source: 'src/b.js', file: 'src/app.js', reason: 'Stale', isVendor: false }];
const packing = {
  bundler: 'webpack',
  id: 1,
  imports: { './b.js': { request: '2' } },
  exports: { Z: 'a' },
};

test.for([
  ['site.json', { base: '/', page: 'index.html', routes: { 'app.js': route }, hosting }],
  [
    'sources.json',
    {
      authored: ['src/app.js'],
      reference: ['src/a.ts'],
      fallback,
      changed: { 'src/app.js': ['Cut'] },
    },
  ],
  ['site.modules.json', { modules: { 'src/app.js': packing } }],
])('%s', async ([file, value]) => {
  const read = async () => {
    await listSource({ workspaceRoot: workspace.root });
    await loadProject(workspace, {});
    await measureProgress(workspace);
    await readMappedSite(workspace, {});
    await (await deployedSite(workspace, path.join(workspace.root, 'public'))).read('a?b');
    await verifyWorkspace(workspace, { tiers: ['0a', '0b'] });
  };
  expect(await faultsOfFile(path.join(workspace.root, file), value, 30, read)).toEqual([]);
});

test('signatures are as long as they say', async () => {
  const facts = {
    name: 'tackle',
    versions: ['1.0.0'],
    licences: ['MIT'],
    density: 1,
    exportNames: 'a',
  };
  const columns = {
    prints: Uint32Array.of(5, 900),
    flags: Uint8Array.of(1, 1),
    sketches: Uint8Array.of(7),
  };
  const plain = brotliDecompressSync(encodeSignatures([{ ...facts, ...columns }], 1));
  const end = plain.indexOf('\n');
  const headers = damagedJson(JSON.parse(String(plain.subarray(0, end))));
  for (const inputs of [
    orWhole(plain),
    headers.map((header) => Buffer.concat([header, plain.subarray(end)])),
  ]) {
    const faults = await findReaderFaults(inputs, 150, 'learnt.bin', (bytes) => {
      const packed = brotliCompressSync(bytes);
      for (const { prints, flags } of decodeSignatures(packed, 'learnt.bin'))
        expect(flags).toHaveLength(prints.length);
    });
    expect(faults).toEqual([]);
  }
});

test('a damaged acceptance signs no other unit', async () => {
  const details = {
    unit: 'signed',
    by: 'Odile',
    refused: [],
    files: { 'app.js': { hash: null, functions: 1, others: 0 } },
  };
  const faults = await findReaderFaults(damagedJson(details), 20, 'ledger', async (bytes) => {
    for (const subkind of ['accepted', 'sourced', 'refusals']) {
      const entry = { kind: 'note', subkind, phase: 'analyze', summary: 'Damaged' };
      await appendEntry(workspace.root, {
        ...entry,
        details: { ...JSON.parse(String(bytes) || '{}') },
      });
    }
    await readRefusals(workspace);
    const { accepted } = await readMatchRecords(workspace);
    expect([...accepted.keys()].filter((unit) => typeof unit !== 'string')).toEqual([]);
  });
  expect(faults).toEqual([]);
});

test('a scenario always opens the app and compares a state', async () => {
  const steps = [
    { do: 'click', target: 'button' },
    { do: 'advance', ms: 5 },
    { do: 'state', name: 'a' },
  ];
  const file = path.join(workspace.root, '.lab/scenarios/clicks.json');
  const faults = await faultsOfFile(file, { masks: ['p'], steps }, 100, async () => {
    const [scenario] = await loadScenarios(workspace);
    expect([scenario.steps[0].do, scenario.steps.at(-1).do]).toEqual(['open', 'state']);
  });
  expect(faults).toEqual([]);
});

test('a recording of Chrome’s', async () => {
  const file = path.join(await makeFolder(), 'clicks.json');
  const steps = [
    { type: 'setViewport', width: 800 },
    { type: 'navigate', url: `${SITE}/` },
    { type: 'click', selectors: [['button']], offsetX: 1, offsetY: 1 },
    { type: 'keyDown', key: 'Enter' },
    { type: 'scroll', y: 10 },
  ];
  const read = async () => {
    await removeTree(path.join(workspace.root, '.lab/scenarios'));
    await importScenario(workspace, { file });
  };
  expect(await shareBrowser({}, () => faultsOfFile(file, { steps }, 8, read))).toEqual([]);
});
