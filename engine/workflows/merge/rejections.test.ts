import fs from 'node:fs/promises';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { packForAgent } from '../cleanup/packs.ts';
import { emitBaseline } from '../../prove/equiv/baseline.ts';
import { REJECTION_REASONS, type RejectionReason } from '../../protocol/merge.ts';
import { exists } from '../../support/files.ts';
import { type Files, makeFolder, writeFiles } from '../../testing/fixtures.ts';
import {
  MINIFIED,
  NAMED,
  candidateHashes,
  makeReturn,
  makeSeededApp,
  makeZip,
  anchored,
  overlay,
} from '../../testing/returns.ts';
import { runVerify } from '../../api/verify.ts';
import type { Workspace } from '../../workspace/layout.ts';
import type { MergeOptions } from './merge.ts';
import { packReturn } from './pack-return.ts';
import { rejectPlan } from './review.ts';

describe('a rejected merge changes nothing', () => {
  let workspace: Workspace;
  beforeAll(async () => {
    workspace = await makeSeededApp();
    await emitBaseline(workspace);
  });
  const withApp = async (code: string, options?: Partial<MergeOptions>) =>
    anchored(workspace, [await makeReturn({ 'src/app.js': code })], options);
  const withEntries = async (entries: Files) => anchored(workspace, [await makeZip(entries)]);
  const HANDOFF = { 'HANDOFF.json': '{ "schemaVersion": "ushman-handoff/v4.0" }' };

  async function whileEdited<T>(work: () => Promise<T>) {
    await writeFiles(workspace.root, { 'src/by-hand.css': '' });
    return work().finally(() => fs.rm(path.join(workspace.root, 'src/by-hand.css')));
  }
  async function withPatchedZip(from: string, to: string) {
    const zip = await makeReturn({ [from]: '' });
    await fs.writeFile(zip, (await fs.readFile(zip, 'latin1')).replaceAll(from, to), 'latin1');
    return anchored(workspace, [zip]);
  }

  const cases: [RejectionReason, string, () => Promise<object>][] = [
    ['unsafe-return', '../../out.js', () => withPatchedZip('xx/xx/out.js', '../../out.js')],
    [
      'unsafe-return',
      'src/App.js collides with src/app.js',
      async () => anchored(workspace, [await makeReturn({ 'src/App.js': '' })]),
    ],
    [
      'unsafe-return',
      'src/A/y.js collides with src/a/',
      async () => anchored(workspace, [await makeReturn({ 'src/a/x.js': '', 'src/A/y.js': '' })]),
    ],
    [
      'unsafe-return',
      'big.txt unpacks to over 200 times',
      async () => anchored(workspace, [await makeReturn({ 'public/big.txt': 'a'.repeat(2e6) })]),
    ],
    [
      'unsafe-return',
      'src/../../x',
      async () =>
        anchored(workspace, [await makeReturn({}, { handoff: { removed: ['src/../../x'] } })]),
    ],
    [
      'unsafe-return',
      'through the link src/linked',
      async () => {
        const link = path.join(workspace.root, 'src/linked');
        await fs.symlink(await makeFolder(), link, 'junction');
        return anchored(workspace, [await makeReturn({ 'src/linked/a.js': '' })]).finally(() =>
          fs.rm(link),
        );
      },
    ],
    [
      'handoff-invalid',
      'has no HANDOFF.json',
      () => withEntries({ 'candidate/src/app.js': NAMED }),
    ],
    [
      'handoff-invalid',
      'ushman-handoff/v4.0',
      () => withEntries({ 'HANDOFF.json': '{ "schemaVersion": "v3" }' }),
    ],
    ...[
      'context/a.md',
      'asl/donor/app.js',
      '.lab/lab.json',
      'candidate/.lab/lab.json',
      'candidate/.git/config',
    ].map((name): (typeof cases)[number] => [
      'forbidden-path',
      name,
      () => withEntries({ ...HANDOFF, [name]: '' }),
    ]),
    [
      'forbidden-path',
      'tools/a.js',
      () => overlay(workspace, { 'tools/a.js': '' }, { autoNormalize: false }),
    ],
    [
      'anchor-mismatch',
      'occurs nowhere',
      async () => {
        const { folder, briefIds } = await packForAgent({ workspaceRoot: workspace.root });
        const row = {
          briefId: briefIds[0],
          anchored: { edits: [{ find: 'absent', replace: '' }] },
        };
        await writeFiles(folder, { 'cleanup-progress.json': JSON.stringify({ applied: [row] }) });
        return anchored(workspace, [(await packReturn({ folder })).zipPath]);
      },
    ],
    [
      'conflict',
      'src/app.js:1',
      async () => {
        const zips = ['least(', 'min('].map((name) =>
          makeReturn({ 'src/app.js': MINIFIED.replace(/\ba\(/g, name) }),
        );
        return anchored(workspace, await Promise.all(zips));
      },
    ],
    [
      'plan-stale',
      'has changed since',
      async () => {
        const { plan } = await withApp(NAMED, { showPlan: true });
        return whileEdited(() => anchored(workspace, [], { planId: plan.id }));
      },
    ],
    [
      'manifest-stale',
      'src/by-hand.css',
      async () => {
        await overlay(workspace, { 'src/app.js': NAMED }, { apply: false });
        return whileEdited(() => overlay(workspace, { 'src/app.js': NAMED }));
      },
    ],
    [
      'config-unapproved',
      'postcss.config.js',
      async () => anchored(workspace, [await makeReturn({ 'postcss.config.js': '' })]),
    ],
    [
      'index-html-broken',
      '/src/gone.js',
      () =>
        overlay(workspace, { 'index.html': '<script type="module" src="/src/gone.js"></script>' }),
    ],
    ['nothing-to-merge', 'lib/app.js', () => overlay(workspace, { 'lib/app.js': NAMED })],
    ['index-html-broken', 'no script', () => overlay(workspace, { 'index.html': '<p>' })],
    ['incomplete-return', 'src/app.js', () => withApp('function a() {}\n// ... rest unchanged')],
    ['verify-red', 'src/app.js', () => withApp('function (')],
    [
      'verify-red',
      'hook',
      () =>
        withApp(`${NAMED}const aB64 = '!';`, { verifyWorkspace: (staged) => runVerify(staged) }),
    ],
    ['equiv-red', './missing.js', () => withApp(`import './missing.js';\n${NAMED}`)],
    ['equiv-red', 'ymbol', () => withApp("document.querySelector('p').textContent = 'Least: 2';")],
    ['not-proved', 'Match', () => withApp(NAMED.replace('<', '<='), { strict: true })],
    ['parity-red', '', () => withApp(NAMED.replace('<', '>'), { parity: true })],
    [
      'operator-rejected',
      'Bad names',
      async () =>
        rejectPlan(workspace.root, (await withApp(NAMED, { showPlan: true })).plan.id, 'Bad names'),
    ],
    [
      'internal-error',
      'no-such-browser',
      () => withApp(NAMED, { parity: true, executablePath: 'no-such-browser' }),
    ],
  ];

  test.each(cases)('%s: %s', async (reason, message, attempt) => {
    const before = await candidateHashes(workspace);
    expect(await attempt()).toMatchObject({
      outcome: 'rejected',
      applied: false,
      reason,
      message: expect.stringContaining(message),
    });
    expect(await candidateHashes(workspace)).toEqual(before);
    expect(await exists(path.join(workspace.root, 'cleanup-progress.json'))).toBe(false);
  });

  test('every reason has a case', () => {
    expect(new Set(cases.map(([reason]) => reason))).toEqual(
      new Set(Object.keys(REJECTION_REASONS)),
    );
  });
});
