// A small seeded app, and returns for it.
import path from 'node:path';
import { HANDOFF_VERSION } from '../workflows/cleanup/handoff.ts';
import {
  type MergeOptions,
  mergeOverlayReturns,
  mergeReturnedCleanupWork,
} from '../workflows/merge/merge.ts';
import { planSeed } from '../workflows/restore/seed/seed.ts';
import { writeZip } from '../support/zip.ts';
import { writeEdits } from '../workspace/edits.ts';
import type { Workspace } from '../workspace/layout.ts';
import { hashFiles, listCandidateFiles } from '../workspace/tree.ts';
import { type Files, makeFolder, makeWorkspace } from './fixtures.ts';

export const MINIFIED = `function a(e, t) {
  return e < t ? e : t;
}

function b(e) {
  return 'Least: ' + e;
}

document.querySelector('p').textContent = b(a(2, 5));
`;

export const NAMED = `function smaller(first, second) {
  return first < second ? first : second;
}

function describe(least) {
  return 'Least: ' + least;
}

document.querySelector('p').textContent = describe(smaller(2, 5));
`;

export const PAGE =
  '<!doctype html><title>App</title><p></p><script type="module" src="app.js"></script>';

export async function makeSeededApp(files: Files = {}) {
  const workspace = await makeWorkspace({ donor: { 'index.html': PAGE, 'app.js': MINIFIED } });
  await writeEdits(
    workspace.root,
    new Map([...(await planSeed(workspace)), ...Object.entries(files)]),
  );
  return workspace;
}

export async function makeZip(entries: Files, name = 'return.zip') {
  const zip = path.join(await makeFolder(), name);
  await writeZip(zip, Object.entries(entries));
  return zip;
}

/** An anchored return with these candidate files, as a person would write one. */
export function makeReturn(
  files: Files,
  { applied = [] as object[], handoff = {}, name = 'return.zip' } = {},
) {
  const entries = Object.entries(files).map(([file, content]) => [`candidate/${file}`, content]);
  return makeZip(
    {
      'HANDOFF.json': JSON.stringify({ schemaVersion: HANDOFF_VERSION, ...handoff }),
      'cleanup-progress.json': JSON.stringify({ applied }),
      ...Object.fromEntries(entries),
    },
    name,
  );
}

export async function candidateHashes(workspace: Workspace) {
  return hashFiles(workspace.root, await listCandidateFiles(workspace));
}

// Both apply, and leave parity out unless asked.
export const anchored = (
  { root }: Workspace,
  zips: string[],
  options: Partial<MergeOptions> = {},
) =>
  mergeReturnedCleanupWork({
    workspaceRoot: root,
    returns: zips,
    apply: true,
    parity: false,
    ...options,
  });
export const overlay = async (
  { root }: Workspace,
  files: Files,
  options: Partial<MergeOptions> = {},
) =>
  mergeOverlayReturns({
    workspaceRoot: root,
    returns: [await makeZip(files)],
    apply: true,
    parity: false,
    ...options,
  });
