import path from 'node:path';
import { listFiles, readIfExists, readText } from '../../support/files.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { resourcePath } from '../../support/installation.ts';
import { decodeText } from '../../support/text.ts';
import type { Workspace } from '../layout.ts';
import { PLUGIN_FOLDER } from '../tree.ts';

const ENTRY = 'vite.site.js';

/** The hash of each plugin file that a release has written. */
const RELEASED = new Set([
  '857e32e218cad1fa1fe02e0aeafb7c9f36f4298a5d0393076454da6a06640a2c',
  'fed44c3c3e33ca931f8abed3e1d68b117b28117480ea533b74b046e261d75199',
  'e44844490a5843db4eac99506216127445c8aa24cd9dae8a34434980afc57e90',
]);

export function isPluginFile(file: string): boolean {
  return /^vite\.site[\w-]*\.js$/.test(file.replace(`${PLUGIN_FOLDER}/`, ''));
}

/**
 * The edits that bring a released build plugin up to date. Its files work as one, so there are
 * none if the user has changed any.
 */
export async function planPluginUpgrade({ root }: Workspace): Promise<Map<string, string>> {
  const edits = new Map<string, string>();
  for (const file of (await listFiles(resourcePath('project'))).filter(isPluginFile)) {
    const latest = await readText(resourcePath('project', file));
    const bytes = await readIfExists(path.join(root, file));
    // Git may have changed the line ends.
    const text = bytes && decodeText(bytes).text.replaceAll('\r\n', '\n');
    if (text === latest) continue;
    const isReleased = text === undefined ? file !== ENTRY : RELEASED.has(hexOf(sha256(text)));
    if (!isReleased) return new Map();
    edits.set(file, latest);
  }
  return edits;
}

/** Whether the project still builds with the plugin that an earlier release wrote. */
export async function hasReleasedPlugin({ root }: Workspace): Promise<boolean> {
  const bytes = await readIfExists(path.join(root, ENTRY));
  return !!bytes && RELEASED.has(hexOf(sha256(decodeText(bytes).text.replaceAll('\r\n', '\n'))));
}
