import path from 'node:path';
import { writeAtomic } from '../../engine/support/files.ts';
import { corpusApp } from './corpus.ts';
import { timeDrydock } from './side-by-side.ts';

export async function molstarBundle(): Promise<string> {
  return path.join((await corpusApp('molstar')).folder, 'molstar.js');
}

/** A workspace whose donor and candidate hold one script, `app.js`. */
export async function workspaceOf(folder: string, code: string): Promise<string> {
  await writeAtomic(path.join(folder, 'app', 'index.html'), '<script src="app.js"></script>');
  await writeAtomic(path.join(folder, 'app', 'app.js'), code);
  const workspace = path.join(folder, 'workspace');
  await timeDrydock(['init', path.join(folder, 'app'), workspace]);
  await writeAtomic(path.join(workspace, 'src', 'app.js'), code);
  return workspace;
}
