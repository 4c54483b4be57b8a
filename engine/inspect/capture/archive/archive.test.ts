import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { readLedgerPage } from '../../../workspace/ledger/read.ts';
import { engineModule } from '../../../support/installation.ts';
import { runProgram } from '../../../support/processes.ts';
import { makeFolder, makeWorkspace, readTree } from '../../../testing/fixtures.ts';
import { listRuns } from './read.ts';
import { assertV4Workspace, resolveSpectorRunPaths } from './paths.ts';
import { writeSpectorCapture } from './run-folder.ts';
import { writeWorkspaceSpectorCapture } from './write.ts';

function artifactsOf(state: string, truncated?: boolean) {
  const head = {
    createdAt: '2026-01-02T03:04:05.678Z',
    schemaVersion: '1.0.0',
    ushmanVersion: '1',
    state,
  };
  const lists = { commands: [], shaders: [], buffers: [], textures: [] };
  const truncation = { truncated, reasons: [], reasonDetails: [], droppedBuffers: 0 };
  return {
    capture: {
      ...head,
      ...lists,
      schemaName: 'ushman.spector-capture',
      durationMs: 0,
      frameCount: 1,
      glState: {},
    },
    bufferSamples:
      truncated === undefined
        ? null
        : { ...head, schemaName: 'ushman.buffer-samples', buffers: [], truncation },
  } as never;
}

const entriesOf = async (root: string) =>
  (await readLedgerPage(root)).entries.filter(({ runId }) => runId).reverse();

describe('writeSpectorCapture', () => {
  test('replaces the whole run', async () => {
    const parent = await makeFolder();
    const outputPath = path.join(parent, 'run', 'spector-capture.json');
    await writeSpectorCapture({ artifacts: artifactsOf('old', false), outputPath });
    await writeSpectorCapture({ artifacts: artifactsOf('new'), outputPath });
    expect(await readTree(parent)).toEqual({
      'run/spector-capture.json': expect.stringContaining('"new"'),
    });
  });

  test('refuses a folder that holds other files', async () => {
    const parent = await makeFolder({ 'run/notes.txt': 'mine' });
    const outputPath = path.join(parent, 'run', 'spector-capture.json');
    await expect(
      writeSpectorCapture({ artifacts: artifactsOf('new'), outputPath }),
    ).rejects.toThrow('notes.txt');
    expect(await readTree(parent)).toEqual({ 'run/notes.txt': 'mine' });
  });
});

describe('writeWorkspaceSpectorCapture', () => {
  test('records the run in the ledger and in its manifest', async () => {
    const { root } = await makeWorkspace({});
    const run = await writeWorkspaceSpectorCapture({
      artifacts: artifactsOf('a'),
      workspaceRoot: root,
      state: '../a b',
    });
    const entries = await entriesOf(root);
    expect(run.runDir).toBe(path.join(root, '.lab/spector/2026-01-02T03-04-05-678Z-a-b'));
    expect(entries).toMatchObject([
      { kind: 'tool-invocation' },
      { kind: 'validator-result', validator: 'spector', verdict: 'green' },
    ]);
    expect(JSON.parse(await fs.readFile(run.manifestPath, 'utf8')).ledgerEntryIds).toEqual(
      entries.map(({ id }) => id),
    );
  });

  test('takes its validator from the phase, and is yellow for truncated samples', async () => {
    const { root } = await makeWorkspace({});
    const artifacts = artifactsOf('a', true);
    await writeWorkspaceSpectorCapture({
      artifacts,
      workspaceRoot: root,
      state: 'a',
      phase: 'equiv',
      toolInvocation: false,
    });
    expect(await entriesOf(root)).toMatchObject([
      { phase: 'equiv', validator: 'equiv', verdict: 'yellow' },
    ]);
  });

  test('refuses a v3 workspace, and a run id that is a path', async () => {
    await expect(assertV4Workspace(await makeFolder({ 'handoff.json': '{}' }))).rejects.toThrow(
      'v3 layout',
    );
    const { root } = await makeWorkspace({});
    const paths = resolveSpectorRunPaths({
      workspaceRoot: root,
      state: 'a',
      timestamp: '',
      runId: '../ledger',
    });
    await expect(paths).rejects.toThrow('cannot be a run id');
  });

  // Every change that a reader can see is a rename, so these are all the points that differ.
  test('a kill before any rename leaves a whole run, the old one or the new', async () => {
    const seen = new Set<string>();
    for (let killAt = 1, finished = false; !finished; killAt++) {
      const { root } = await makeWorkspace({});
      const write = { workspaceRoot: root, state: 'a', runId: 'run' };
      const { runDir } = await writeWorkspaceSpectorCapture({
        ...write,
        artifacts: artifactsOf('old', false),
      });
      const { exitCode, stderr } = await runProgram(process.execPath, [
        '--input-type=module',
        '--eval',
        `import fs from 'node:fs/promises';
         import { writeWorkspaceSpectorCapture } from ${JSON.stringify(pathToFileURL(engineModule('inspect/capture/archive/write')))};
         const { rename } = fs;
         let count = 0;
         fs.rename = (...args) => (++count === ${killAt} ? process.kill(process.pid, 'SIGKILL') : rename(...args));
         await writeWorkspaceSpectorCapture(${JSON.stringify({ ...write, artifacts: artifactsOf('new', false) })});`,
      ]);
      expect(stderr).toBe('');
      finished = exitCode === 0;
      const statesOnDisk = async () => {
        const { 'manifest.json': manifest, ...documents } = await readTree(runDir);
        return manifest
          ? Object.values(documents)
              .map((text) => JSON.parse(text).state)
              .join()
          : 'none';
      };
      expect(['old,old', 'new,new', 'none']).toContain(await statesOnDisk());

      const [manifest] = await listRuns(root);
      const verdicts = (await entriesOf(root)).filter(({ kind }) => kind === 'validator-result');
      expect(await statesOnDisk()).toBe(verdicts.length === 2 ? 'new,new' : 'old,old');
      expect(manifest.ledgerEntryIds.at(-1)).toBe(verdicts.at(-1).id);
      expect(await fs.readdir(path.dirname(runDir))).toEqual(['run']);
      if (!finished) seen.add(await statesOnDisk());
    }
    expect([...seen]).toEqual(['old,old', 'new,new']);
  });
});
