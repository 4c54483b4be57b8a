import path from 'node:path';
import { z } from 'zod';
import { listSome } from '../../support/text.ts';
import { walkLedger } from '../../workspace/ledger/read.ts';
import type { HandoffManifestDocument, WrittenManifest } from '../../protocol/merge.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import { hexOf } from '../../support/hash.ts';
import { readJsonIfExists, readJsonIfValid, writeJson } from '../../support/json.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { readOrSetAside } from '../../workspace/set-aside.ts';
import {
  type FileHashes,
  fingerprintOf,
  hashFiles,
  listCandidateFiles,
} from '../../workspace/tree.ts';
import { Refusal } from './refusal.ts';
import { whyNotCandidate } from './roles.ts';

export const MANIFEST_FILE = '.ushman/handoff-manifest.json';

const ADVICE = 'If the candidate is as you want it, run `drydock vendor manifest write`.';

const hashed = z.looseObject({ sha256: z.string() });

/** Other tools list the files in an array, or give each an object. */
const manifestSchema = z.looseObject({
  generatedAt: z.string().default(''),
  files: z.union([
    z.record(z.string(), z.union([z.string(), hashed.transform(({ sha256 }) => sha256)])),
    z
      .array(hashed.extend({ path: z.string() }))
      .transform((files) => Object.fromEntries(files.map((file) => [file.path, file.sha256]))),
  ]),
});

export async function hashTree(workspace: Workspace): Promise<FileHashes> {
  return hashFiles(workspace.candidateRoot, await listCandidateFiles(workspace));
}

function manifestOf(files: FileHashes): HandoffManifestDocument {
  return {
    schemaVersion: 'drydock-handoff-manifest/v1',
    generatedAt: new Date().toISOString(),
    fingerprint: fingerprintOf(files),
    files,
  };
}

/** The manifest of the candidate as it is now. Nothing is written. */
export async function buildWorkspaceManifest(
  workspaceRoot: string,
): Promise<HandoffManifestDocument> {
  return manifestOf(await hashTree(await openWorkspace(workspaceRoot)));
}

const storedSchema = z.looseObject({
  files: z.union([z.record(z.string(), z.unknown()), z.array(hashed.extend({ path: z.string() }))]),
});

/** The hashes in the form that the stored list has, with its other fields and its other files. */
function inStoredForm(files: FileHashes, stored: z.infer<typeof storedSchema>['files']): object {
  const earlier = new Map(
    Array.isArray(stored) ? stored.map((row) => [row.path, row]) : Object.entries(stored),
  );
  const [sample = ''] = earlier.values();
  const isBare = /^[\da-f]{64}$/.test(hashed.safeParse(sample).data?.sha256 ?? String(sample));
  const rows = new Map([...earlier].filter(([file]) => whyNotCandidate(file)));
  for (const [file, hash] of Object.entries(files)) {
    const sha256 = isBare ? hexOf(hash) : hash;
    const row = { ...hashed.safeParse(earlier.get(file)).data, sha256 };
    if (Array.isArray(stored)) rows.set(file, { path: file, ...row });
    else rows.set(file, typeof sample === 'string' ? sha256 : row);
  }
  return Array.isArray(stored) ? [...rows.values()] : Object.fromEntries(rows);
}

export async function saveManifest(root: string, files: FileHashes): Promise<WrittenManifest> {
  const manifestPath = path.join(root, MANIFEST_FILE);
  const { schemaVersion, generatedAt, fingerprint } = manifestOf(files);
  const stored = await readOrSetAside(root, MANIFEST_FILE, storedSchema);
  await writeJson(manifestPath, {
    schemaVersion,
    ...(stored ?? (await readJsonIfValid(manifestPath, z.looseObject({})))),
    generatedAt,
    fingerprint,
    files: inStoredForm(files, stored?.files ?? {}),
  });
  return { manifestPath, fileCount: Object.keys(files).length, fingerprint };
}

export async function writeWorkspaceManifest(workspaceRoot: string): Promise<WrittenManifest> {
  const workspace = await openWorkspace(workspaceRoot);
  return saveManifest(workspace.root, await hashTree(workspace));
}

/** A tree's hashes after some changes, without reading the files that stay. */
export function withChanges(
  hashes: FileHashes,
  changes: readonly { readonly path: string; readonly after: string | null }[],
): FileHashes {
  const next = new Map(Object.entries(hashes));
  for (const { path: file, after } of changes) {
    if (after === null) next.delete(file);
    else if (!whyNotCandidate(file)) next.set(file, after);
  }
  return Object.fromEntries([...next].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Other tools list the donor too, and a return that is put at the root is no edit. */
function isChecked(file: string): boolean {
  return !whyNotCandidate(file) && !/^[^/]+\.zip$/i.test(file);
}

/**
 * Makes the manifest where there is none, and refuses a tree that has left it by other means
 * than the changes in the ledger.
 */
export async function checkManifest(workspace: Workspace, live: FileHashes): Promise<void> {
  const file = workspacePath(workspace, MANIFEST_FILE);
  const manifest = await readJsonIfExists(file, manifestSchema, ADVICE).catch((error: unknown) => {
    throw error instanceof DrydockError ? new Refusal('manifest-stale', messageOf(error)) : error;
  });
  if (!manifest) return void (await saveManifest(workspace.root, live));
  const since = [];
  for await (const { ts, changes = [] } of walkLedger(workspace.root)) {
    if (ts < manifest.generatedAt || !manifest.generatedAt) break;
    since.push(changes);
  }
  const expected = withChanges(manifest.files, since.reverse().flat());
  const differs = (hashes: FileHashes, name: string): boolean =>
    hexOf(hashes[name] ?? '') !== hexOf(live[name] ?? '');
  const stale = Object.keys({ ...expected, ...live }).filter(
    (name) => isChecked(name) && differs(expected, name) && differs(manifest.files, name),
  );
  if (stale.length === 0) return;
  throw new Refusal(
    'manifest-stale',
    `${listSome(stale)} changed since ${MANIFEST_FILE} was written. ${ADVICE}`,
  );
}
