import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';
import { appendEntry } from '../workspace/ledger/append.ts';
import { listFiles, removeTree, writeAtomic } from '../support/files.ts';
import { engineModule } from '../support/installation.ts';
import { writeJson } from '../support/json.ts';
import { runProgram } from '../support/processes.ts';
import { LAYOUT } from '../workspace/layout.ts';
import { openWorkspace } from '../workspace/open.ts';
import { INTEGRITY_VERSION, LAB_VERSION } from '../workspace/schemas.ts';
import { fingerprintOf, hashFiles } from '../workspace/tree.ts';

export type Files = Record<string, string | Uint8Array>;

const folders: string[] = [];
afterAll(() => Promise.all(folders.map(removeTree)));

/** A folder that goes when the test file ends. Its name has a space and an accent on purpose. */
export async function makeFolder(files: Files = {}) {
  const folder = await fs.realpath(await fs.mkdtemp(path.join(os.tmpdir(), 'drydock tést-')));
  folders.push(folder);
  await writeFiles(folder, files);
  return folder;
}

// Tests never touch the settings and keys of the person who runs them.
process.env.DRYDOCK_HOME = await makeFolder();

export async function writeFiles(folder: string, files: Files) {
  for (const [file, content] of Object.entries(files)) {
    await writeAtomic(path.join(folder, file), content);
  }
}

export async function readTree(folder: string) {
  const tree: Record<string, string> = {};
  for (const file of await listFiles(folder)) {
    tree[file] = await fs.readFile(path.join(folder, file), 'latin1');
  }
  return tree;
}

/** The smallest valid workspace: a donor with its hashes, a ledger, and `files` at the root. */
export async function makeWorkspace({ donor = {}, files = {} }: { donor?: Files; files?: Files }) {
  const root = await makeFolder(files);
  const donorRoot = path.join(root, LAYOUT.donor);
  await fs.mkdir(donorRoot, { recursive: true });
  await writeFiles(donorRoot, donor);
  const hashes = await hashFiles(donorRoot, await listFiles(donorRoot));
  const fingerprint = fingerprintOf(hashes);
  await writeJson(path.join(root, LAYOUT.integrity), {
    schemaVersion: INTEGRITY_VERSION,
    fingerprint,
    files: hashes,
  });
  await writeJson(path.join(root, LAYOUT.lab), {
    schemaVersion: LAB_VERSION,
    fingerprints: { asl: fingerprint },
  });
  await appendEntry(root, { kind: 'tool-invocation', phase: 'intake', summary: 'Made for a test' });
  return openWorkspace(root);
}

/** Runs the command line in its own process, under `program` or as `drydock`. */
export function runDrydock(
  args: string[],
  { program = 'drydock', env = {}, cwd }: { program?: string; env?: object; cwd?: string } = {},
) {
  return runProgram(process.execPath, [engineModule('hosts/cli/main'), ...args], {
    cwd,
    env: { ...process.env, ...env, DRYDOCK_PROGRAM: program },
  });
}
