// What a release promises: its workspaces keep opening, and its exports and flags keep existing.
import path from 'node:path';
import { expect, test } from 'vitest';
import { listCommands } from '../hosts/cli/commands.ts';
import { buildCommand } from '../hosts/cli/flags.ts';
import { readLedger, readWorkspaceStatus, runGate, takeBack, undo } from '../api/index.ts';
import { loadReport } from '../prove/parity/store.ts';
import { loadRestoreReport } from '../workflows/restore/progress.ts';
import { listFiles, readText } from '../support/files.ts';
import { PACKAGE_ROOT } from '../support/installation.ts';
import { readZip } from '../support/zip.ts';
import { makeFolder } from './fixtures.ts';
import { checkLedgerIntegrity } from '../api/verify.ts';
import { openWorkspace } from '../workspace/open.ts';

const RELEASED = path.join(import.meta.dirname, 'released');
const workspaces = (await listFiles(RELEASED)).filter((name) => name.endsWith('.zip'));

test.each(workspaces)('%s opens whole', async (name) => {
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
  // That release renamed a global of a classic script, which other scripts could have seen.
  const doubts = gate.checks.filter(({ verdict }) => verdict !== 'green');
  expect(doubts).toMatchObject([{ id: 'match', verdict: 'yellow' }]);
  expect(await takeBack({ workspaceRoot })).toMatchObject({ outcome: 'kept', verdict: 'green' });
  for (let change = 0; change < 2; change++)
    expect((await undo({ workspaceRoot })).files).not.toEqual([]);
});

test('the public surface is as recorded; a release may add lines, and may remove none', async () => {
  const { bin, exports } = JSON.parse(await readText(path.join(PACKAGE_ROOT, 'package.json')));
  const lines = Object.keys(bin).map((name) => `bin ${name}`);
  for (const [subpath, target] of Object.entries(exports)) {
    const source = target.default?.replace('./dist/', '').replace(/\.js$/, '.ts');
    const names = source ? Object.keys(await import(path.join(PACKAGE_ROOT, source))) : [];
    lines.push(...names.map((name) => `export drydock${subpath.slice(1)} ${name}`));
  }
  for (const { words, operation } of listCommands()) {
    const { options, registeredArguments } = buildCommand('', operation);
    const command = [
      'drydock',
      ...words,
      ...registeredArguments.map((argument) => `<${argument.name()}>`),
    ].join(' ');
    lines.push(...options.map(({ long }) => `${command} ${long}`));
  }
  await expect(`${lines.sort().join('\n')}\n`).toMatchFileSnapshot(
    path.join(RELEASED, 'surface.txt'),
  );
});
