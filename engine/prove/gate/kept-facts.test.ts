import { expect, test } from 'vitest';
import { listFiles, removeTree } from '../../support/files.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { runDrydock, writeFiles } from '../../testing/fixtures.ts';
import { LAYOUT, workspacePath } from '../../workspace/layout.ts';

test('the facts of the last gate change no check of the next command', async () => {
  const workspace = await seedApp(tinyApp('document.title = 1;'));
  const gate = async () => {
    const { stdout } = await runDrydock(['gate', workspace.root, '--json']);
    return JSON.parse(stdout).checks.map(({ id, verdict, issues }) => ({ id, verdict, issues }));
  };
  await writeFiles(workspace.root, { 'src/same.js': 'undeclared();', 'src/other.js': 'let (' });
  const first = await gate();
  const kept = await listFiles(workspacePath(workspace, LAYOUT.cache, 'analyses'));
  expect(kept.filter((file) => file.endsWith('.bin'))).toHaveLength(1);
  await writeFiles(workspace.root, { 'src/other.js': '\nlet a, a;' });
  const warm = await gate();
  await removeTree(workspacePath(workspace, LAYOUT.cache));
  const cold = await gate();
  expect(warm).toEqual(cold);
  expect(warm).not.toEqual(first);
  expect(JSON.stringify(warm)).toContain('undeclared is not defined');
});
