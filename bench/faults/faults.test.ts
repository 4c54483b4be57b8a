import { fork } from 'node:child_process';
import path from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { readLedgerPage } from '../../engine/workspace/ledger/read.ts';
import { EngineSupervisor } from '../../engine/protocol/supervisor.ts';
import { engineModule } from '../../engine/support/installation.ts';
import { makeFolder, readTree, writeFiles } from '../../engine/testing/fixtures.ts';
import { checkLedgerIntegrity } from '../../engine/api/verify.ts';
import { listOnCredit, readCredit } from '../../engine/workflows/restore/on-credit.ts';
import { loadRestoreReport } from '../../engine/workflows/restore/progress.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { operations } from '../../engine/protocol/table.ts';
import { runCommand, startCommand } from './command.ts';
import { findLeftFolders, findLeftProcesses } from './damage.ts';
import { fullDisk, readOnlyFolder } from './disk-faults.ts';
import { FaultHarness } from './harness.ts';
import { browserCrash, cancel, killAtMoment, killAtWrite } from './process-faults.ts';
import { workTogether } from './together.ts';
import { findUnfinishedRestore } from './unfinished-restore.ts';
import { listWriters, operationsOf } from './writers.ts';

/** They change nothing, or only what is made again when it is missing. */
const READERS = `restore.latest firstScreen.latest doctor workspace.status workspace.readFile
  ledger.list ledger.show match.report old-against-new.report source.tree source.read source.search
  source.pair source.outline source.donor source.references source.nextName recording.show
  recording.pages parity.report scenario.list recorder.act open cockpit.info cockpit.browse
  cockpit.describeInput cockpit.watch cockpit.candidateHash cockpit.readBlob cockpit.openInEditor
  board.list board.entry verify.ledger recover.saved observe equiv.lastResult spector.verify
  spector.list spector.compare spector.bundleHash spector.read spector.choices codemod.findBindings
  vendor.identify vendor.mappings progress.timeline briefs.list briefs.show merge.list merge.review
  merge.file compat.floors compat.check compat.diff`.split(/\s+/);

test('every operation has a place in the harness, or is known only to read', () => {
  const placed = [...new Set(listWriters().flatMap(operationsOf)), ...READERS];
  expect(placed.sort()).toEqual(Object.keys(operations).sort());
});

// The harness finds processes through /proc.
describe.runIf(process.platform === 'linux')('under faults', () => {
  let harness: FaultHarness;
  beforeAll(async () => {
    harness = await FaultHarness.prepare(await makeFolder());
    return () => harness[Symbol.dispose]();
  });

  const CHANGES = /^(undo|init app|adopt|recording|merge .*--no-parity|mcp workspace edit|parity)/;
  test.for([
    { ...killAtWrite, count: 9 },
    { ...killAtMoment, count: 3 },
    { ...fullDisk, count: 4 },
    { ...readOnlyFolder, count: 3 },
    { ...browserCrash, count: 1 },
    { ...cancel, count: 1 },
  ])('$name: nothing is lost or left behind', async ({ count, ...fault }, { skip }) => {
    const obstacle = await fault.findObstacle?.();
    if (obstacle) skip(obstacle);
    const writers = harness.writers.filter(({ line }) => CHANGES.test(line));
    expect(await harness.run(fault, count, 1, { writers })).toMatchObject({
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

  test('a resume that is killed with changes on credit shows no green, and is finished', async () => {
    const { line } = harness.writers.find((writer) => writer.line.startsWith('resume'));
    const place = await harness.reset();
    const workspace = await openWorkspace(path.join(place.folder, 'workspace'));
    const running = await startCommand(place, line);
    const countOwed = async () => {
      const credit = await readCredit(workspace);
      return credit ? (await listOnCredit(workspace, credit)).length : 0;
    };
    await expect.poll(countOwed, { timeout: 120_000 }).toBeGreaterThan(0);
    running.send('SIGKILL');
    await running.ended;
    expect(await loadRestoreReport(workspace)).toMatchObject({ verdict: 'yellow' });
    expect(await findUnfinishedRestore(await openWorkspace(workspace.root), { line })).toEqual([]);
  });

  test('the cockpit, an agent and an editor work on one file, and no edit is lost', async () => {
    expect(
      (await workTogether(await harness.reset({ workspace: 'workspace', weight: 'build' }), 1, 1))
        .problems,
    ).toEqual([]);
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
