import { isUtf8 } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import { type Dirent, type Stats, renameSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { DrydockError, codeOf, isMissingFile } from './errors.ts';
import { decodeText } from './text.ts';

const TEMPORARY_SUFFIX = '.drydock-tmp';
const LONGEST_PAUSE_MS = 2000;

/** Resolves to undefined where a file operation fails only because the path is not there. */
export async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw error;
  }
}

export function statIfExists(file: string): Promise<Stats | undefined> {
  return unlessMissing(fs.stat(file));
}

export async function exists(file: string): Promise<boolean> {
  return (await statIfExists(file)) !== undefined;
}

export function readIfExists(file: string): Promise<Buffer | undefined> {
  return unlessMissing(fs.readFile(file));
}

export async function readText(file: string): Promise<string> {
  return decodeText(await fs.readFile(file)).text;
}

/** For text that must be exact, which a guessed code page would garble. */
export async function readUnicodeText(file: string): Promise<string> {
  const { text, encoding } = decodeText(await fs.readFile(file));
  if (encoding !== 'latin1') return text;
  const line = text.split('\n').findIndex((raw) => !isUtf8(Buffer.from(raw, 'latin1'))) + 1;
  throw new DrydockError(
    'bad-encoding',
    `${file} has a byte on line ${line} that is not UTF-8. Check that line, and save it as UTF-8.`,
  );
}

/** Windows refuses to move or replace what an editor, an indexer or a virus scanner has open. */
function isInUse(error: unknown): boolean {
  return process.platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error) ?? '');
}

/** Renames a file or a folder, and waits a few seconds for a program that has it open. */
export async function renamePath(from: string, to: string): Promise<void> {
  for (let pauseMs = 10; ; pauseMs *= 2) {
    try {
      return await fs.rename(from, to);
    } catch (error) {
      if (!isInUse(error)) throw error;
      if (pauseMs > LONGEST_PAUSE_MS) {
        const held = isAbandonedWrite(from) ? to : `${from} or ${to}`;
        const message =
          `${held} is open in another program, or is read-only. ` +
          'Close that program or make it writable, and run the command again.';
        throw new DrydockError('file-in-use', message, { cause: error });
      }
      await sleep(pauseMs);
    }
  }
}

export interface WriteOptions {
  /** Flush to the disk before returning, so that the file survives a power cut too. */
  readonly durable?: boolean;
  readonly mode?: number;
  /** Runs when the new content is ready to take the file's place. If it throws, the file stays. */
  readonly beforeReplacing?: () => unknown;
}

/** Readers see the old content or the new, never a part. Creates missing folders. */
export async function writeAtomic(
  file: string,
  content: string | Uint8Array,
  { durable = false, mode, beforeReplacing }: WriteOptions = {},
): Promise<void> {
  const folder = path.dirname(file);
  const temporary = temporaryIn(folder);
  const write = (): Promise<void> => fs.writeFile(temporary, content, { flush: durable, mode });
  try {
    await write().catch(async (error: unknown) => {
      if (!isMissingFile(error)) throw error;
      await fs.mkdir(folder, { recursive: true });
      await write();
    });
    await beforeReplacing?.();
    await renamePath(temporary, file);
  } catch (error) {
    await fs.rm(temporary, { force: true }).catch(() => undefined);
    throw error;
  }
  if (durable) await flushFolder(folder);
}

/**
 * As `writeAtomic` for many small files in existing folders, strictly in order. The calls block,
 * because a trip through the thread pool costs more than such a write.
 */
export async function writeEachAtomic(
  files: readonly (readonly [string, string])[],
): Promise<void> {
  const FILES_PER_TURN = 50;
  for (const [index, [file, content]] of files.entries()) {
    const temporary = temporaryIn(path.dirname(file));
    try {
      writeFileSync(temporary, content);
      renameSync(temporary, file);
    } catch (error) {
      await fs.rm(temporary, { force: true }).catch(() => undefined);
      if (!isInUse(error)) throw error;
      await writeAtomic(file, content);
    }
    if (index % FILES_PER_TURN === FILES_PER_TURN - 1) await nextTurn();
  }
}

function temporaryIn(folder: string): string {
  return path.join(folder, `.${randomBytes(6).toString('hex')}${TEMPORARY_SUFFIX}`);
}

/** True for what `writeAtomic` leaves behind when its process is killed. */
export function isAbandonedWrite(name: string): boolean {
  return name.endsWith(TEMPORARY_SUFFIX);
}

async function flushFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and commits renames by itself.
  if (process.platform === 'win32') return;
  const handle = await fs.open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}

export function removeTree(folder: string): Promise<void> {
  return fs.rm(folder, { recursive: true, force: true, maxRetries: 3 });
}

export interface WalkOptions {
  /** Return true to leave out a file, or a folder with all that it holds. */
  readonly skip?: (relativePath: string, entry: Dirent) => boolean;
  /** Links are never followed. This hears of each one. */
  readonly onLink?: (relativePath: string) => void;
}

/** Regular files below `root` as sorted, forward-slash relative paths. Empty if it is missing. */
export async function listFiles(root: string, options: WalkOptions = {}): Promise<string[]> {
  const files: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    const listing = fs.readdir(path.join(root, folder), { withFileTypes: true });
    for (const entry of (await unlessMissing(listing)) ?? []) {
      const relativePath = folder ? `${folder}/${entry.name}` : entry.name;
      if (isAbandonedWrite(entry.name) || options.skip?.(relativePath, entry)) continue;
      if (entry.isSymbolicLink()) options.onLink?.(relativePath);
      else if (entry.isDirectory()) folders.push(relativePath);
      else if (entry.isFile()) files.push(relativePath);
    }
  }
  return files.sort();
}
