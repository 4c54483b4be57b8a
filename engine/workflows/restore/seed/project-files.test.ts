import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../../support/installation.ts';
import { runProgram } from '../../../support/processes.ts';
import { makeFolder } from '../../../testing/fixtures.ts';
import { projectFiles } from './project-files.ts';

// The engine loads a config natively, beside its own packages. A user's Vite bundles it.
test('Vite loads the config quietly, with no package that the project does not name', async () => {
  const root = await makeFolder({
    ...Object.fromEntries(await projectFiles('app')),
    'load.js':
      "import { loadConfigFromFile } from 'vite'; await loadConfigFromFile({ command: 'build' });",
  });
  await fs.mkdir(path.join(root, 'node_modules'));
  const vite = path.join('node_modules', 'vite');
  await fs.symlink(path.join(PACKAGE_ROOT, vite), path.join(root, vite), 'junction');

  const result = await runProgram(process.execPath, ['load.js'], { cwd: root });
  expect(result).toMatchObject({ exitCode: 0, stdout: '', stderr: '' });
});
