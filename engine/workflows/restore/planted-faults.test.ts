// No check may be blind on a workspace that our own pipeline has made.
import fs from 'node:fs/promises';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { runEquiv } from '../../api/equiv.ts';
import { checkLedgerIntegrity, runVerify } from '../../api/verify.ts';
import { EQUIV_TIERS } from '../../protocol/equiv.ts';
import { listFiles, readText } from '../../support/files.ts';
import { readTree, makeFolder } from '../../testing/fixtures.ts';
import { pageLoading } from '../../testing/older-workspace.ts';
import { THREE_MATHS, bundleApp } from '../../testing/vendor-apps.ts';
import { restore } from './restore.ts';

const APP = `${THREE_MATHS}
function toll(tons, rate) { return Math.round(tons * rate + 4711); }
document.body.append(toll(2, 3), toll(5, 1.5));`;

let restored = '';

beforeAll(async () => {
  const { code } = await bundleApp(APP);
  const input = await makeFolder({ 'index.html': pageLoading('app.js'), 'app.js': code });
  restored = path.join(await makeFolder(), 'workspace');
  const skip = ['modules', 'syntax', 'names'];
  await restore({ input, workspaceRoot: restored, explore: false, skip });
});

async function copyOfRestored() {
  const root = await makeFolder();
  await fs.cp(restored, root, { recursive: true, filter: (file) => !file.endsWith('.git') });
  return root;
}

async function edit(root, file, change) {
  const target = path.join(root, file);
  await fs.writeFile(target, change(await readText(target).catch(() => '')));
}

async function editToll(root, change) {
  const files = Object.entries(await readTree(path.join(root, 'src')));
  await edit(root, `src/${files.find(([, text]) => text.includes('4711'))[0]}`, change);
}

const append = (code) => (root) => edit(root, 'src/app.js', (text) => `${text}\n${code}`);

async function firstEntry(root) {
  const folder = '.lab/ledger/seed';
  return `${folder}/${(await listFiles(path.join(root, folder))).find((f) => f.endsWith('.json'))}`;
}

async function leaveLibraryCode(root) {
  const library = Object.values(await readTree(path.join(root, 'src/vendor/three'))).join();
  const [call] = /\(\s*(["'`])(THREE\.)?\w+: [\w .]{24,}\1\s*\)/.exec(library);
  await append(`console.warn${call};`)(root);
}

const BRIDGE = 'Object.assign(globalThis, { harbour: 1 });';

const FAULTS = {
  '0a': ['red', 'modified', (root) => edit(root, 'asl/donor/app.js', (text) => `${text} `)],
  '0b': ['red', 'Wrong shape', async (root) => edit(root, await firstEntry(root), () => '{}')],
  '0c': ['red', 'Unexpected', append('function (')],
  '0d': ['yellow', 'berth is not defined', append('berth();')],
  '0e': ['red', 'chartB64', append("const chartB64 = 'QQ/new-name+QQ';")],
  '1a': [
    'red',
    'missing',
    (root) => fs.rm(path.join(root, '.lab/ledger/blobs'), { recursive: true }),
  ],
  '1b': ['yellow', 'missing: ', (root) => edit(root, 'src/bridge.js', () => `${BRIDGE} berth();`)],
  '1c': ['yellow', 'of three is still here', leaveLibraryCode],
  I: ['red', './gone.js', append("import './gone.js';")],
  L: ['red', 'sunk', append("throw new Error('sunk');")],
  S: ['red', 'is missing', (root) => editToll(root, () => '')],
  R: ['red', 'expected 4717', (root) => editToll(root, (t) => t.replace('4711', '4712'))],
};

test('the restored workspace has none of the faults', async () => {
  const workspaceRoot = restored;
  const reports = [await runVerify({ workspaceRoot }), await runEquiv({ workspaceRoot })];
  const checks = reports.flatMap((report) => report.checks);
  // A new tier needs a fault of its own.
  expect(checks.map(({ id }) => id)).toEqual(Object.keys(FAULTS));
  expect(checks.flatMap(({ issues }) => issues)).toEqual([]);
  // Restore makes no bridge, so 1b has nothing to check yet.
  expect(checks.filter(({ verdict }) => verdict !== 'green').map(({ id }) => id)).toEqual(['1b']);
  expect((await checkLedgerIntegrity(workspaceRoot)).ok).toBe(true);
});

test.each(Object.keys(FAULTS))('tier %s finds its fault', async (tier) => {
  const [verdict, message, plant] = FAULTS[tier];
  const workspaceRoot = await copyOfRestored();
  await plant(workspaceRoot);
  const run = EQUIV_TIERS.includes(tier) ? runEquiv : runVerify;
  const [check] = (await run({ workspaceRoot, tiers: [tier] })).checks;
  expect(check.issues.map((issue) => issue.message).join('\n')).toContain(message);
  expect(check.verdict).toBe(verdict);
});

test('the ledger check finds an edited entry', async () => {
  const root = await copyOfRestored();
  await edit(root, await firstEntry(root), (text) => text.replace('"summary": "', '$&Not '));
  expect((await checkLedgerIntegrity(root)).issues.join()).toContain('was edited');
});
