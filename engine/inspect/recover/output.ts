import { mkdirSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { RECOVERED_FOLDER, RECOVER_FOLDER, type RecoveryManifest } from '../../protocol/recover.ts';
import { DrydockError, codeOf } from '../../support/errors.ts';
import { removeTree, renamePath, unlessMissing } from '../../support/files.ts';
import { sha256 } from '../../support/hash.ts';
import { isInside, resolveInside } from '../../support/paths.ts';
import type { RecoveredSource } from './maps/sources.ts';

const NO_CHECK = '// @ts-nocheck';
const RUNTIME_MODULE = /(?<!\.d)\.([cm]?[jt]s|[jt]sx)$/i;
const FILES_PER_TURN = 8;

export const REPORT_FILES = {
  sourceMapReport: `${RECOVER_FOLDER}/sourcemap-report.json`,
  plan: `${RECOVER_FOLDER}/recovery-plan.json`,
  inline: `${RECOVER_FOLDER}/inline-extraction-report.json`,
  replaySurface: `${RECOVER_FOLDER}/replay-surface.json`,
  manifest: `${RECOVER_FOLDER}/manifest.json`,
} as const;

function refusal(file: string, folder: string): DrydockError {
  return new DrydockError(
    'outside-root',
    `Refusing to write outside ${folder}: ${file} leads elsewhere. If it is a link, remove it.`,
  );
}

export async function checkOutputFolder(root: string): Promise<void> {
  await resolveInside(root, RECOVERED_FOLDER).catch((error: unknown) => {
    throw codeOf(error) === 'outside-root' ? refusal(RECOVERED_FOLDER, root) : error;
  });
}

/** A byte-order mark and a hashbang work only as the very first thing in a file. */
function withNoCheck(content: string): string {
  const [preamble = ''] = /^\uFEFF?(#![^\n]*\n)?/.exec(content) ?? [];
  const code = content.slice(preamble.length);
  if (code.startsWith(NO_CHECK)) return content;
  return `${preamble}${NO_CHECK}${/\r?\n/.exec(content)?.[0] ?? '\n'}${code}`;
}

/** Fills an empty folder. Nothing reads it until `publishRecovered`, so the writes are plain. */
export async function writeRecovered(
  folder: string,
  files: readonly RecoveredSource[],
  { tsNocheck, signal }: { readonly tsNocheck?: boolean; readonly signal?: AbortSignal },
): Promise<RecoveryManifest['files']> {
  await fs.mkdir(folder);
  const made = new Set([folder]);
  const written: RecoveryManifest['files'][number][] = [];
  for (const { relativePath, content } of files) {
    const target = path.join(folder, relativePath);
    if (!isInside(folder, target)) throw refusal(relativePath, RECOVERED_FOLDER);
    const parent = path.dirname(target);
    const bytes = Buffer.from(
      tsNocheck && RUNTIME_MODULE.test(relativePath) ? withNoCheck(content) : content,
    );
    // Blocking calls in short turns: for small files the thread pool costs more than the write.
    if (!made.has(parent)) mkdirSync(parent, { recursive: true });
    made.add(parent);
    writeFileSync(target, bytes, { flag: 'wx' });
    written.push({
      path: `${RECOVERED_FOLDER}/${relativePath}`,
      bytes: bytes.length,
      hash: sha256(bytes),
    });
    if (written.length % FILES_PER_TURN === 0) await yieldToEvents(undefined, { signal });
  }
  return written;
}

/** Puts a finished tree in the place of the last run's, which is moved to `spare` and removed. */
export async function publishRecovered(
  root: string,
  finished: string,
  spare: string,
): Promise<void> {
  const live = path.join(root, RECOVERED_FOLDER);
  await unlessMissing(renamePath(live, spare));
  await renamePath(finished, live);
  await removeTree(spare);
}
