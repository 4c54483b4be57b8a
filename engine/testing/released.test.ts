// What a release promises: its workspaces keep working, and its exports and flags keep existing.
import path from 'node:path';
import { expect, test } from 'vitest';
import {
  readLedger,
  readWorkspaceStatus,
  resumeRestore,
  runGate,
  takeBack,
  undo,
} from '../api/index.ts';
import { checkLedgerIntegrity } from '../api/verify.ts';
import { shareBrowser } from '../browser/page/browser.ts';
import { readRefusals } from '../prove/match/refusals.ts';
import { loadReport } from '../prove/parity/store.ts';
import { listFiles, readText } from '../support/files.ts';
import { readZip } from '../support/zip.ts';
import { listAuthoredFiles } from '../transform/rebuild/authored.ts';
import { describeRecording } from '../workflows/recording/summary.ts';
import { loadRestoreReport } from '../workflows/restore/progress.ts';
import { readPackings } from '../workspace/build/module-map.ts';
import { openWorkspace } from '../workspace/open.ts';
import { makeFolder } from './fixtures.ts';
import { listPublicNames, listSurface } from './surface.ts';

const RELEASED = path.join(import.meta.dirname, 'released');
const files = await listFiles(RELEASED);

/** What is special about each release's workspace. `doubts` are its checks that are not green. */
const PECULIARITIES = {
  async 'workspace-0.1.0.zip'({ root: workspaceRoot }, _gate, doubts) {
    // That release renamed a global of a classic script, which other scripts could have seen.
    expect(doubts).toMatchObject([{ id: 'match', verdict: 'yellow' }]);
    expect(await takeBack({ workspaceRoot })).toMatchObject({ outcome: 'kept', verdict: 'green' });
  },
  async 'workspace-0.2.0.zip'(workspace, gate, doubts) {
    expect(doubts).toEqual([]);
    expect(gate.match.functions).toMatchObject({ total: 13, accepted: 1, open: 0 });
    expect(await readRefusals(workspace)).toEqual(['document-all']);
    expect(await listAuthoredFiles(workspace)).toContain('src/price.js');
    expect(await readPackings(workspace)).toHaveProperty(
      ['src/app/booked.js', 'bundler'],
      'webpack',
    );
    expect(await describeRecording({ workspaceRoot: workspace.root })).toMatchObject({
      requests: [{ url: '/api/me', statuses: [200] }],
      gaps: [],
      unanswered: [],
    });
  },
};

test.each(files.filter((name) => name.endsWith('.zip')))(
  '%s opens whole, gates, resumes and undoes',
  (name) =>
    shareBrowser({}, async () => {
      const limits = { maxEntries: 1000, maxTotalBytes: 1e8, maxRatio: 1000 };
      const workspaceRoot = await makeFolder(
        Object.fromEntries(await readZip(path.join(RELEASED, name), limits)),
      );
      const workspace = await openWorkspace(workspaceRoot);
      expect((await checkLedgerIntegrity(workspaceRoot)).issues).toEqual([]);
      expect((await readLedger({ workspaceRoot })).entries.length).toBeGreaterThan(10);
      expect((await readWorkspaceStatus({ workspaceRoot })).verdicts).toContainEqual(
        expect.objectContaining({ validator: 'parity', verdict: 'green', stale: false }),
      );
      expect((await loadRestoreReport(workspace)).verdict).toBe('green');
      expect((await loadReport(workspace)).states.length).toBeGreaterThan(1);
      const gate = await runGate({ workspaceRoot });
      expect(gate.checks.map(({ id }) => id)).toEqual(expect.arrayContaining(['S', 'R', 'parity']));
      const doubts = gate.checks.filter(({ verdict }) => verdict !== 'green');
      await PECULIARITIES[name](workspace, gate, doubts);
      expect(await resumeRestore({ workspaceRoot })).toMatchObject({ verdict: 'green' });
      // Back past all that was done here, into the changes that the release itself made.
      const { entries } = await readLedger({ workspaceRoot, kind: 'change-log' });
      const since = entries.findIndex(({ summary }) => summary === 'Wrote the README');
      expect(since).toBeGreaterThan(0);
      for (let change = 0; change <= since + 1; change++)
        expect((await undo({ workspaceRoot })).files).not.toEqual([]);
      expect((await checkLedgerIntegrity(workspaceRoot)).issues).toEqual([]);
    }),
);

test.each(files.filter((name) => name.startsWith('surface-')))(
  'no line of %s is lost',
  async (name) => {
    const now = new Set(await listSurface());
    const then = (await readText(path.join(RELEASED, name))).trimEnd().split(/\r?\n/);
    expect(then.filter((line) => !now.has(line))).toEqual([]);
  },
);

test('the public surface is as recorded, so that nothing becomes public unseen', async () => {
  await expect(`${(await listPublicNames()).join('\n')}\n`).toMatchFileSnapshot(
    path.join(RELEASED, 'surface.txt'),
  );
});
