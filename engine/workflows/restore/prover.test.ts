import { expect, test } from 'vitest';
import { shareBrowser } from '../../browser/page/browser.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { writeFiles } from '../../testing/fixtures.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { readCredit } from './on-credit.ts';
import { Prover } from './prover.ts';

test('a file edited by hand while steps are unproved does not inherit the proof before them', async () => {
  const workspace = await seedApp(tinyApp('document.title="Harbour"'));
  const edits = new Map([['src/app.js', 'document.title = "Harbour";\n']]);
  const stamp = { phase: 'recover', runId: 'test', details: { restoreStep: 'format' } };
  const work = async () => {
    const prover = await Prover.start(workspace, {}, 'on-credit');
    expect((await prover.proveIfChanged()).parityRunId).toBeDefined();
    const run = ({ keep }) => keep([{ name: 'app', edits }], { summarise: () => 'Formatted' });
    const step = prover.guard({ name: 'format', phase: 'recover', run });
    await step.run({ name: 'format', workspace, options: {}, stamp });
    await writeFiles(workspace.root, { 'src/more.js': 'function (' });
    expect(await prover.settle()).toEqual(['format']);
    return prover.proveIfChanged();
  };
  const { verdict } = await shareBrowser({}, () => withWorkspaceLock(workspace, work));
  expect(verdict).toBe('red');
});

test('a step that the page objects to is still taken back by the run after a kill', async () => {
  const script = 'document.title=[function(){return!0}].join().length';
  const workspace = await seedApp(tinyApp(script));
  const edits = new Map([['src/app.js', script.replace('!0', ' true')]]);
  const stamp = { phase: 'recover', runId: 'test', details: { restoreStep: 'format' } };
  const work = async () => {
    const killed = await Prover.start(workspace, {}, 'on-credit');
    const run = ({ keep }) => keep([{ name: 'app', edits }], { summarise: () => 'Formatted' });
    const step = killed.guard({ name: 'format', phase: 'recover', run });
    await step.run({ name: 'format', workspace, options: {}, stamp });
    await killed.settle();
    expect(killed.gate.failedStage).toBe('parity');

    const resumed = await Prover.start(workspace, {}, 'on-credit');
    await resumed.settle();
    expect(await resumed.takeBackIfPageObjects()).toEqual(['format']);
    expect(resumed.gate.verdict).toBe('green');
    expect(await readCredit(workspace)).toBeUndefined();
  };
  await shareBrowser({}, () => withWorkspaceLock(workspace, work));
});
