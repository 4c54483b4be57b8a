import { fork } from 'node:child_process';
import path from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { readLedgerPage } from '../../engine/workspace/ledger/read.ts';
import { EngineSupervisor } from '../../engine/protocol/supervisor.ts';
import { engineModule } from '../../engine/support/installation.ts';
import { makeFolder, readTree, writeFiles } from '../../engine/testing/fixtures.ts';
import { checkLedgerIntegrity } from '../../engine/api/verify.ts';
import { runCommand } from './command.ts';
import { findLeftFolders, findLeftProcesses } from './damage.ts';
import { fullDisk, readOnlyFolder } from './disk-faults.ts';
import { FaultHarness } from './harness.ts';
import { browserCrash, cancel, killAtMoment, killAtWrite } from './process-faults.ts';

// The harness finds processes through /proc.
describe.runIf(process.platform === 'linux')('under faults', () => {
  let harness: FaultHarness;
  beforeAll(async () => {
    harness = await FaultHarness.prepare(await makeFolder());
  });

  const CHANGES = /^(undo|init|merge .*--no-parity|recover|rename)/;
  test.for([
    { ...killAtWrite, count: 8 },
    { ...killAtMoment, count: 3 },
    { ...fullDisk, count: 4 },
    { ...readOnlyFolder, count: 3 },
    { ...browserCrash, count: 1 },
    { ...cancel, count: 1 },
  ])('$name: nothing is lost or left behind', async ({ count, ...fault }, { skip }) => {
    const obstacle = await fault.findObstacle?.();
    if (obstacle) skip(obstacle);
    const writers = harness.writers.filter(({ line }) => CHANGES.test(line));
    expect(await harness.run(fault, count, 1, writers)).toMatchObject({
      landed: count,
      problems: [],
    });
  });

  test.each([
    ['loops', 'for (;;);', 'stopped responding', { DRYDOCK_STEP_TIMEOUT_MS: '2000' }],
    [
      'allocates',
      'for (const all = []; ; ) all.push(new Uint8Array(2 ** 22).fill(1));',
      'crashed',
      { DRYDOCK_PAGE_MEMORY_MB: '600' },
    ],
  ])('a page that %s without end is red, and is ended', async (_name, script, reason, env) => {
    const place = await harness.reset();
    await writeFiles(place.folder, { 'workspace/src/app.js': script });
    expect(await runCommand(place, 'parity workspace', { env })).toMatchObject({
      exitCode: 1,
      output: expect.stringContaining(reason),
    });
    expect(await findLeftProcesses(place)).toEqual([]);
    expect(await findLeftFolders(place, 'workspace')).toEqual([]);
  });

  test('the cockpit and the command line share a workspace, and no change is lost', async () => {
    const place = await harness.reset();
    const workspace = path.join(place.folder, 'workspace');
    const engine = new EngineSupervisor(() =>
      fork(engineModule('hosts/rpc/engine-process'), { execArgv: [] }),
    );
    onTestFinished(() => engine.stop());
    const inCockpit = (name: string, input: object) =>
      new Promise((resolve) => {
        const connection = engine.connect((message) => {
          if (message.type !== 'progress')
            resolve(message.type === 'result' ? 'done' : message.error.message);
        });
        connection.send({
          type: 'call',
          id: crypto.randomUUID(),
          name,
          input: { workspace, ...input },
        });
      });
    const inTerminal = async (line: string) => {
      const { exitCode, output } = await runCommand(place, line);
      return exitCode === 0 ? 'done' : output;
    };

    const [first, second, ...notes] = await Promise.all([
      inCockpit('rename', { from: 'a', to: 'smaller' }),
      inTerminal('rename workspace unused spare'),
      ...[1, 2, 3].map(() => inCockpit('ledger.note', { text: 'Together' })),
      ...[1, 2, 3].map(() => inTerminal('ledger note workspace Together')),
    ]);
    const script = (await readTree(path.join(workspace, 'src')))['app.js'];
    expect([first, second]).toContain('done');
    expect(first).toMatch(script.includes('function smaller') ? /^done$/ : /locked/);
    expect(second).toMatch(script.includes('function spare') ? /^done$/ : /locked/);
    expect(notes).toEqual(Array(6).fill('done'));
    expect((await readLedgerPage(workspace, { search: 'Together' })).entries).toHaveLength(6);
    expect((await checkLedgerIntegrity(workspace)).issues).toEqual([]);
  });
});
