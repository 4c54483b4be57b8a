import { expect, test } from 'vitest';
import { makeFolder, makeWorkspace, runDrydock } from '../../testing/fixtures.ts';
import { listCommands } from './commands.ts';
import { buildCommand } from './flags.ts';

test('every command has help and --json, and no two share a name', () => {
  const commands = listCommands();
  for (const { words, operation } of commands) {
    expect(buildCommand(words.join(' '), operation).helpInformation()).toContain('--json');
  }
  expect(new Set(commands.map(({ words }) => words.join(' '))).size).toBe(commands.length);
});

test('a note is stored as typed, and cannot command the terminal', async () => {
  const { root } = await makeWorkspace({});
  await runDrydock(['ledger', 'note', root, 'é \u001b[2J']);
  const { entries } = JSON.parse(
    (await runDrydock(['ledger', root, '--kind=note', '--json'])).stdout,
  );
  expect(entries).toMatchObject([{ summary: 'é \u001b[2J' }]);
  expect((await runDrydock(['ledger', root])).stdout).toContain('é \\x1b[2J');
});

test('what cannot run exits with 2 and says why', async () => {
  const folder = await makeFolder();
  const [unknown, badFlag, notWorkspace] = await Promise.all([
    runDrydock(['nonsense']),
    runDrydock(['ledger', folder, '--limit=0']),
    runDrydock(['status', folder, '--json']),
  ]);
  expect([unknown.exitCode, badFlag.exitCode, notWorkspace.exitCode]).toEqual([2, 2, 2]);
  expect(unknown.stderr).toContain('no command “nonsense”');
  expect(badFlag.stderr).toContain('--limit');
  expect(JSON.parse(notWorkspace.stdout).error.message).toContain('drydock init');
});

test('doctor is red without a browser, and says how to get one', async () => {
  const { exitCode, stdout } = await runDrydock(['doctor', '--executable-path=/no/such/browser']);
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/red +Browser[^]*Install Chrome/);
});
