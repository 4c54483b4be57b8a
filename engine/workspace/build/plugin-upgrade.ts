import path from 'node:path';
import { listFiles, readIfExists, readText } from '../../support/files.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { resourcePath } from '../../support/installation.ts';
import { decodeText } from '../../support/text.ts';
import type { Workspace } from '../layout.ts';
import { withWorkspaceLock } from '../lock.ts';
import { applyChange } from '../transaction.ts';

const ENTRY = 'vite.site.js';

/** The hash of each plugin file that a release has written. */
const RELEASED = new Set([
  '857e32e218cad1fa1fe02e0aeafb7c9f36f4298a5d0393076454da6a06640a2c',
  'fed44c3c3e33ca931f8abed3e1d68b117b28117480ea533b74b046e261d75199',
  'e44844490a5843db4eac99506216127445c8aa24cd9dae8a34434980afc57e90',
]);

export interface PluginUpgrade {
  readonly written: readonly string[];
  /** Plugin files with changes of the user's. The files work as one, so none is then written. */
  readonly edited: readonly string[];
}

/** Brings the project's build plugin up to date, as one change that can be undone. */
export function upgradeBuildPlugin(workspace: Workspace): Promise<PluginUpgrade> {
  return withWorkspaceLock(workspace, async () => {
    const edits = new Map<string, string>();
    const edited: string[] = [];
    for (const file of await listFiles(resourcePath('project'))) {
      if (!file.startsWith('vite.site')) continue;
      const latest = await readText(resourcePath('project', file));
      const bytes = await readIfExists(path.join(workspace.root, file));
      if (!bytes && file === ENTRY) return { written: [], edited: [] };
      // Git may have changed the line ends.
      const text = bytes && decodeText(bytes).text.replaceAll('\r\n', '\n');
      if (text === latest) continue;
      if (text === undefined || RELEASED.has(hexOf(sha256(text)))) edits.set(file, latest);
      else edited.push(file);
    }
    if (edited.length > 0 || edits.size === 0) return { written: [], edited };
    const summary = 'Bring the build plugin up to date';
    const { files } = await applyChange(workspace, { summary, phase: 'migration', edits });
    return { written: files, edited };
  });
}
