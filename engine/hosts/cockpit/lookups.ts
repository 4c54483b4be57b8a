import { isUtf8 } from 'node:buffer';
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { readBlob } from '../../workspace/ledger/blobs.ts';
import type {
  CockpitInfo,
  FolderListing,
  InputDescription,
} from '../../protocol/operations/cockpit.ts';
import { exists, statIfExists } from '../../support/files.ts';
import { PACKAGE_ROOT, VERSION } from '../../support/installation.ts';
import { portableName } from '../../support/paths.ts';
import { decodeText } from '../../support/text.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import { looksLikeWorkspace } from './scan.ts';
import { readSettings, resolveTypedPath } from './user-state.ts';

/** Names that say nothing of the app, so that the folder above names it better. */
const OUTPUT_FOLDERS = new Set(['dist', 'build', 'public', 'out', 'www']);

export async function readCockpitInfo(): Promise<CockpitInfo> {
  const sample = path.join(PACKAGE_ROOT, 'dist', 'sample');
  return {
    version: VERSION,
    platform: process.platform,
    enginePid: process.pid,
    sample: (await exists(sample)) ? sample : null,
    settings: await readSettings(),
  };
}

export async function browseFolder(typed = os.homedir()): Promise<FolderListing> {
  const folder = resolveTypedPath(typed);
  const names = (await fs.readdir(folder)).filter((name) => !name.startsWith('.'));
  const entries = await Promise.all(
    names.map(async (name) => {
      const file = path.join(folder, name);
      const stats = await statIfExists(file).catch(() => undefined);
      return { name, path: file, isFolder: stats?.isDirectory() ?? false };
    }),
  );
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name));
  const parent = path.dirname(folder);
  return { folder, parent: parent === folder ? null : parent, entries };
}

export async function describeInput(input: string): Promise<InputDescription> {
  const url = /^https?:\/\//i.test(input) ? URL.parse(input) : null;
  const location = url ? input : resolveTypedPath(input);
  const suggestedWorkspace = await freeWorkspaceFolder(url ? url.hostname : appNameOf(location));
  if (url) return { kind: 'app', location, suggestedWorkspace };
  if (!(await exists(location))) return { kind: 'missing', location, suggestedWorkspace };
  const kind = (await looksLikeWorkspace(location)) ? 'workspace' : 'app';
  return { kind, location, suggestedWorkspace };
}

function appNameOf(location: string): string {
  const name = path.basename(location).replace(/\.(zip|har)$/i, '');
  return OUTPUT_FOLDERS.has(name) ? path.basename(path.dirname(location)) : name;
}

async function freeWorkspaceFolder(name: string): Promise<string> {
  const first = path.join((await readSettings()).workspacesFolder, portableName(name));
  let folder = first;
  for (let copy = 2; await exists(folder); copy++) folder = `${first}-${copy}`;
  return folder;
}

/** `text` is null for a binary file. */
export async function readBlobText(
  workspaceRoot: string,
  hash: string,
): Promise<{ text: string | null; size: number }> {
  const bytes = await readBlob((await inspectWorkspace(workspaceRoot)).root, hash);
  const { text } = decodeText(bytes);
  const isBinary = !isUtf8(bytes) && text.includes('\0');
  return { text: isBinary ? null : text, size: bytes.length };
}
