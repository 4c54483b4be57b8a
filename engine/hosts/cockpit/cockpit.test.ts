import fs from 'node:fs/promises';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { readIfExists } from '../../support/files.ts';
import { makeFolder, makeWorkspace, writeFiles } from '../../testing/fixtures.ts';
import { readBoardEntry } from './board-entry.ts';
import { openInEditor } from './editor.ts';
import { describeInput } from './lookups.ts';
import { scanForWorkspaces } from './scan.ts';
import { removeOldUploads } from './uploads.ts';
import { listKnownWorkspaces, rememberWorkspace, saveSettings } from './user-state.ts';
import { watchWorkspace } from './watch.ts';

const stateFile = path.join(process.env.DRYDOCK_HOME!, 'cockpit.json');
const PATIENT = { timeout: 60_000 };

describe('the board', () => {
  it('finds workspaces, but none inside another or in node_modules', async () => {
    const folder = await makeFolder({
      'a/deep/.lab/lab.json': '{}',
      'a/deep/inner/.lab/lab.json': '{}',
      'node_modules/x/.lab/lab.json': '{}',
      'old/handoff.json': '{}',
    });
    const found = [path.join(folder, 'old'), path.join(folder, 'a', 'deep')];
    expect(await scanForWorkspaces(folder, {})).toEqual({ found, complete: true });
  });

  it('explains a folder that has gone', async () => {
    const { problem } = await readBoardEntry(path.join(await makeFolder(), 'moved'));
    expect(problem?.code).toBe('gone');
  });

  it('keeps unknown fields and every workspace when several are added at once', async () => {
    await fs.writeFile(stateFile, Buffer.from('\uFEFF{\r\n"later": 1\r\n}', 'utf16le'));
    await Promise.all(['/a', '/b', '/c', '/a'].map(rememberWorkspace));
    expect(await listKnownWorkspaces()).toHaveLength(3);
    expect(JSON.parse(await fs.readFile(stateFile, 'utf8')).later).toBe(1);
  });

  it('leaves a damaged list as it is', async () => {
    await fs.writeFile(stateFile, '{"workspaces": [');
    await expect(rememberWorkspace('/a')).rejects.toThrow(/cockpit\.json is not valid JSON/);
    expect(await fs.readFile(stateFile, 'utf8')).toBe('{"workspaces": [');
    await fs.rm(stateFile);
  });
});

it('suggests a free folder that is named after the app', async () => {
  const folder = await makeFolder({ 'shop/dist/index.html': '', 'work/shop/taken': '' });
  await saveSettings({ workspacesFolder: path.join(folder, 'work') });
  expect(await describeInput(path.join(folder, 'shop', 'dist'))).toMatchObject({
    kind: 'app',
    suggestedWorkspace: path.join(folder, 'work', 'shop-2'),
  });
});

it('removes old uploads, but never one that holds a workspace', async () => {
  const uploads = path.join(process.env.DRYDOCK_HOME!, 'uploads');
  await writeFiles(uploads, { 'new/a.zip': '', 'old/a.zip': '', 'used/shop/.lab/lab.json': '{}' });
  for (const batch of ['old', 'used']) await fs.utimes(path.join(uploads, batch), 0, 0);
  await removeOldUploads();
  expect((await fs.readdir(uploads)).sort()).toEqual(['new', 'used']);
});

it('gives the editor a file name as one argument, whatever it holds', async () => {
  const file = 'src/a $(b) "c" {line}.js';
  const { root } = await makeWorkspace({
    files: { 'editor.cjs': 'require("fs").writeFileSync(__dirname + "/got", process.argv[2])' },
  });
  await saveSettings({
    editor: `"${process.execPath}" "${path.join(root, 'editor.cjs')}" {file}:{line}`,
  });
  await openInEditor({ workspace: root, file, line: 7, column: 1 });
  const received = async () => String(await readIfExists(path.join(root, 'got')));
  await expect.poll(received, PATIENT).toBe(`${path.join(root, file)}:7`);
  await expect(openInEditor({ workspace: root, file: '../x', line: 1, column: 1 })).rejects.toThrow(
    /leads outside/,
  );
});

it('reports edits in new folders, and tells the candidate from the records', async () => {
  const { root } = await makeWorkspace({});
  const controller = new AbortController();
  const events: string[] = [];
  const watching = watchWorkspace(root, {
    signal: controller.signal,
    onProgress: ({ step }) => events.push(step),
  });
  const expectEvent = (step: string) =>
    expect.poll(() => events.splice(0), PATIENT).toEqual([step]);
  await expectEvent('ready');
  await writeFiles(root, { 'src/new/a.js': '1' });
  await expectEvent('candidate');
  await writeFiles(root, { 'src/new/a.js': '2' });
  await expectEvent('candidate');
  await writeFiles(root, { 'node_modules/a/index.js': '', '.lab/scenarios/a.json': '{}' });
  await expectEvent('records');
  controller.abort();
  expect(await watching).toBeNull();
});
