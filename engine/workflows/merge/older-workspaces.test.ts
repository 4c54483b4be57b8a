import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { undo } from '../../prove/gate/undo.ts';
import { readText } from '../../support/files.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { readTree, writeFiles } from '../../testing/fixtures.ts';
import { GAME, NAMED_GAME, makeOlderWorkspace, readJsonAt } from '../../testing/older-workspace.ts';
import { anchored, makeReturn, overlay } from '../../testing/returns.ts';
import { addLedgerNote } from '../../workspace/ledger-access.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { listBriefs } from '../cleanup/queue.ts';
import { writeCleanupBriefs } from '../cleanup/rounds.ts';
import { writeWorkspaceManifest } from './manifest.ts';
import { renderMergeResult } from './render.ts';

/** The files arrive after adoption, as when the older tools are still in use. */
async function workspaceWith(files = {}) {
  const root = await makeOlderWorkspace();
  await writeFiles(root, files);
  return openWorkspace(root);
}

async function merge(workspace, code = NAMED_GAME, options = {}) {
  const zip = await makeReturn({ 'src/main.ts': code }, { applied: [{ briefId: 'old-1' }] });
  return anchored(workspace, [zip], options);
}

async function setAsideIn({ root }) {
  return Object.values(await readTree(path.join(root, '.lab/set-aside')));
}

describe('undo takes back the change that it names, or nothing', () => {
  test('a merge that changes nothing says why, and advises no undo', async () => {
    const workspace = await workspaceWith();
    const first = await merge(workspace);
    expect(renderMergeResult(first)).toContain(`--change=${first.entryId}`);
    const misplaced = await overlay(workspace, { 'stages/03-clean/src/main.ts': GAME });
    expect(misplaced).toMatchObject({ outcome: 'rejected', reason: 'nothing-to-merge' });
    expect(misplaced.message).toContain('stages/03-clean/src/main.ts (it is not in src/');
    const repeated = await merge(workspace);
    expect(repeated).toMatchObject({ outcome: 'accepted', applied: false });
    for (const result of [misplaced, repeated]) {
      expect(renderMergeResult(result)).toContain('Nothing to merge');
      expect(renderMergeResult(result)).not.toContain('undo');
    }

    const second = await overlay(workspace, { 'src/notes.css': '' });
    const undoOf = ({ entryId }) => undo({ workspaceRoot: workspace.root, change: entryId });
    await expect(undoOf(first)).rejects.toThrow('1 later change');
    await undoOf(second);
    await expect(undoOf(second)).rejects.toThrow('undone already');
    expect(await readText(path.join(workspace.root, 'src/main.ts'))).toBe(NAMED_GAME);
  });
});

describe('nothing is lost', () => {
  test('the ledger index keeps a version and fields that are not ours', async () => {
    const file = '.lab/ledger/manifest.json';
    const theirs = { schemaVersion: 'ushman-ledger-manifest/v7', owner: 'a', entryLocations: {} };
    const perPhaseLatest = { migration: { id: 'gone', by: 'b' } };
    const workspace = await workspaceWith({
      [file]: JSON.stringify({ ...theirs, perPhaseLatest }),
    });
    const { id } = await addLedgerNote({ workspaceRoot: workspace.root, text: 'Hello' });
    expect(await readJsonAt(workspace.root, file)).toMatchObject({
      ...theirs,
      entryCount: 2,
      perPhaseLatest: { migration: { id, by: 'b' } },
    });
  });

  test('the handoff manifest keeps its version, its form and its other rows', async () => {
    const file = '.ushman/handoff-manifest.json';
    const donorRow = { path: 'asl/donor/game.js', sha256: '0'.repeat(64) };
    const row = { path: 'src/main.ts', sha256: '1'.repeat(64), role: 'entry' };
    const theirs = { schemaVersion: 'theirs/v3', files: [donorRow, row] };
    const { root } = await workspaceWith({ [file]: JSON.stringify(theirs) });
    await writeWorkspaceManifest(root);
    expect(await readJsonAt(root, file)).toMatchObject({
      schemaVersion: 'theirs/v3',
      files: expect.arrayContaining([donorRow, { ...row, sha256: hexOf(sha256(GAME)) }]),
    });
  });

  test('records that cannot be read are set aside, and the merge goes on', async () => {
    const unreadable = {
      '.lab/ledger/manifest.json': '{ "cut": ',
      'cleanup-progress.json': '{ "applied": { "by": "hand" } }',
      'cleanup-briefs.json': '{ "team": "a", "briefs": [{ "id": "old-1", "region": [0, 9] }] }',
    };
    const workspace = await workspaceWith(unreadable);
    const { applied, warnings } = await merge(workspace);
    expect(applied).toBe(true);
    expect(warnings.filter((warning) => warning.includes('.lab/set-aside/'))).toHaveLength(2);
    expect(await setAsideIn(workspace)).toEqual(expect.arrayContaining(Object.values(unreadable)));
    expect(await readJsonAt(workspace.root, 'cleanup-briefs.json')).toMatchObject({
      team: 'a',
      briefs: [
        { file: 'src/main.ts', status: 'queued' },
        { id: 'old-1', status: 'done' },
      ],
    });
  });

  test('cutting briefs keeps a broken queue and other people’s notes', async () => {
    const files = { 'cleanup-briefs.json': '[{,', '.lab/briefs/plan.md': 'Mine' };
    const workspace = await workspaceWith(files);
    const workspaceRoot = workspace.root;
    expect((await listBriefs({ workspaceRoot })).warnings.join()).toContain('drydock adopt');
    expect((await writeCleanupBriefs({ workspaceRoot })).warnings.join()).toContain('set aside');
    expect(await setAsideIn(workspace)).toContain('[{,');
    expect(await readText(path.join(workspaceRoot, '.lab/briefs/plan.md'))).toBe('Mine');
  });
});

describe('a merge is judged by what it changes', () => {
  const DANGLING = "import './gone.js';\n";

  test('a typo in an advisory file only warns', async () => {
    const allowlist = { '.lab/cleanup-progress-allowlist.json': '{ "semanticNames": ["s" }' };
    const { applied, gate } = await merge(await workspaceWith(allowlist));
    expect(applied).toBe(true);
    expect(gate.checks.find(({ id }) => id === '0b').verdict).toBe('yellow');
  });

  test('earlier faults warn, the later stages still run, and a new fault rejects', async () => {
    const workspace = await workspaceWith({
      '.lab/notes.json': '{',
      'public/broken.js': 'function (',
      'src/main.ts': DANGLING + GAME,
    });
    expect(await merge(workspace, `${DANGLING}import './new.js';\n${NAMED_GAME}`)).toMatchObject({
      reason: 'equiv-red',
      message: expect.stringContaining('./new.js'),
    });
    expect((await merge(workspace, DANGLING + DANGLING + NAMED_GAME)).reason).toBe('equiv-red');
    const stillBroken = await overlay(workspace, { 'public/broken.js': 'other(); function (' });
    expect(stillBroken.reason).toBe('verify-red');

    const { applied, gate } = await merge(workspace, `\n${DANGLING}${NAMED_GAME}`);
    expect({ applied, verdict: gate.verdict }).toEqual({ applied: true, verdict: 'yellow' });
    const excused = gate.checks.filter(({ issues }) => issues[0]?.message.includes('before this'));
    expect(excused.map(({ id }) => id)).toEqual(['0b', '0c', 'I']);
  });

  test('an edited donor, and a baseline that the caller names, excuse nothing', async () => {
    const workspace = await workspaceWith({ '.lab/wanted.json': '["neverThere"]' });
    const options = { equivBaseline: '.lab/wanted.json' };
    expect((await merge(workspace, NAMED_GAME, options)).reason).toBe('equiv-red');
    await writeFiles(workspace.root, { 'asl/donor/game.js': '' });
    expect((await merge(workspace)).reason).toBe('verify-red');
  });

  test('a difference from the donor is excused only while it stays the same', async () => {
    const differing = (code, most) => code.replace('0, 5', `0, ${most}`);
    const workspace = await workspaceWith({ 'src/main.ts': differing(GAME, 3) });
    const worse = await merge(workspace, differing(NAMED_GAME, 2), { parity: true });
    expect(worse.reason).toBe('parity-red');
    const same = await merge(workspace, differing(NAMED_GAME, 3), { parity: true });
    expect(same).toMatchObject({ applied: true, gate: { verdict: 'yellow' } });
  });

  test('a check that cannot run is no earlier fault', async () => {
    const fixture = { fn: 'one', calls: [{ args: [], return: 1 }] };
    const workspace = await workspaceWith({
      '.lab/characterize/replay/one.json': JSON.stringify(fixture),
      '.lab/characterize/modules/one.mjs': 'export const one = () => 1;',
    });
    const result = await merge(workspace, NAMED_GAME, { executablePath: 'no-such-browser' });
    expect(result).toMatchObject({ applied: false, reason: 'internal-error' });
  });
});
